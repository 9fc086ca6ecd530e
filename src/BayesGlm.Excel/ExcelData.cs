using System.Text;
using BayesGlm.Data.Csv;
using BayesGlm.Data.Decoding;
using BayesGlm.Excel;
using BayesGlm.Text;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace BayesGlm;

/// <summary>Reads a <see cref="Dataset"/> from a sheet of an Excel workbook: .xlsx, .xlsm or .xls.</summary>
public static class ExcelData
{
    /// <summary>
    /// Reads a sheet by the rules for a CSV file's header, totals and doubtful columns. Digits that are stored as text
    /// stay text.
    /// </summary>
    /// <param name="path">The workbook.</param>
    /// <param name="sheet">
    /// The name of the sheet, in any case. By default it is the first that is visible and not empty.
    /// </param>
    /// <param name="options">
    /// As for a CSV file, a row of the sheet being a line. The separator and encoding play no part.
    /// </param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <exception cref="GlmException">
    /// The file is not a workbook or has no such sheet, or the sheet is not a table.
    /// </exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static Dataset Read(
        string path, string? sheet = null, CsvOptions? options = null, CancellationToken cancellationToken = default)
    {
        // Excel holds a workbook that it has open for writing.
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        return Read(stream, sheet, options, cancellationToken);
    }

    /// <summary>Reads a sheet from a stream, which must be able to seek, and leaves the stream open.</summary>
    /// <inheritdoc cref="Read(string, string?, CsvOptions?, CancellationToken)" path="/exception"/>
    public static Dataset Read(
        Stream stream, string? sheet = null, CsvOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(stream);
        if (!stream.CanSeek)
        {
            throw GlmException.Of(
                $"A workbook is not read from start to end, so the stream must be able to seek.",
                $"Copy it to a file or a MemoryStream.");
        }

        options = (options ?? new()).ForSheet([]);
        var (text, note) = ReadSheet(stream, sheet, options.DecimalMark ?? '.', cancellationToken);
        using var source = new TextSource(text, options, cancellationToken);
        Dataset data = CsvReader.Read(source, options, cancellationToken, isSheet: true);
        return note is null ? data : data.Doubting(note);
    }

    private static bool HasContent(IExcelDataReader sheet) => sheet.VisibleState == "visible" && sheet.FieldCount > 0;

    /// <summary>Null if no later sheet could have been meant.</summary>
    private static string? NoteOnChoice(IExcelDataReader book, CancellationToken cancellation)
    {
        string chosen = book.Name;
        List<string> others = [];
        while (book.NextResult())
        {
            cancellation.ThrowIfCancellationRequested();
            others.AddRange(HasContent(book) ? [book.Name] : []);
        }

        return others is []
            ? null
            : $"Sheet {Quoted.Text(chosen)} is read, but the workbook also has {Quoted.List(others)}. "
                + "Name the sheet that you mean.";
    }

    private static (Stream Text, string? Note) ReadSheet(
        Stream stream, string? sheet, char decimalMark, CancellationToken cancellation)
    {
        // The reader asks for Windows-1252 by its number, whatever the workbook.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            using var book = ExcelReaderFactory.CreateReader(stream, new() { LeaveOpen = true });
            List<string> passed = [];
            for (bool hasSheet = book.ResultsCount > 0; hasSheet; hasSheet = book.NextResult())
            {
                if (sheet?.Equals(book.Name, StringComparison.OrdinalIgnoreCase) ?? HasContent(book))
                {
                    var errors = ErrorCells.Of(stream, book.Name, cancellation);
                    Stream text = SheetText.Of(book, errors, decimalMark, cancellation);
                    return (text, sheet is null ? NoteOnChoice(book, cancellation) : null);
                }

                passed.Add(book.Name);
            }

            throw new GlmException(sheet is null
                ? $"Every sheet of the workbook is empty or hidden: {Quoted.List(passed)}. Name one to read it."
                : $"The workbook has no sheet {Quoted.Text(sheet)}. {NearestName.Hint(sheet, passed, "sheets")}");
        }
        catch (InvalidPasswordException cause)
        {
            throw new GlmException("The workbook has a password. Save a copy without it.", cause);
        }
        catch (Exception cause) when (ShowsDamage(cause))
        {
            throw new GlmException(
                "The file is not an Excel workbook, or is damaged. "
                    + "Save it again; for a text table, use Dataset.ReadCsv.",
                cause);
        }
    }

    /// <summary>The reader meets damage with whatever exception its parsing runs into.</summary>
    private static bool ShowsDamage(Exception cause) => cause is EndOfStreamException
        or not (GlmException or OperationCanceledException or OutOfMemoryException or IOException);
}
