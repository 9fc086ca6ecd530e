using System.Globalization;
using BayesGlm.Data.Columns;
using BayesGlm.Text;
using ExcelDataReader;

namespace BayesGlm.Excel;

/// <summary>
/// Writes a sheet as text between tabs, with a line for each row, so that one reader judges both. Only text is quoted.
/// </summary>
internal static class SheetText
{
    private const long MostCells = 200_000_000;
    private const long MostBytes = 1_000_000_000;

    public static Stream Of(
        IExcelDataReader sheet,
        Dictionary<(int Row, int Column), string> errors,
        char decimalMark,
        CancellationToken cancellation)
    {
        if ((long)sheet.RowCount * sheet.FieldCount > MostCells)
        {
            throw GlmException.Of(
                $"Sheet {Quoted.Text(sheet.Name)} spans {sheet.RowCount:N0} rows and {sheet.FieldCount:N0} columns,",
                $"past the limit of {MostCells:N0} cells. Delete the rows and columns beyond the table.");
        }

        // A value merged over several rows belongs to each of them.
        var merges = (sheet.MergeCells ?? [])
            .Where(range => range.ToRow > range.FromRow && range.FromColumn == range.ToColumn)
            .ToLookup(range => range.FromRow);
        int[] mergedUntil = [.. Enumerable.Repeat(-1, sheet.FieldCount)];
        string[] cells = new string[sheet.FieldCount];

        var text = new MemoryStream();
        using var writer = new StreamWriter(text, leaveOpen: true);
        for (int row = 0; sheet.Read(); row++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int column = 0; column < cells.Length; column++)
            {
                if (row > mergedUntil[column])
                {
                    object? value = sheet.GetValue(column) ?? errors.GetValueOrDefault((row, column));
                    cells[column] = Cell(value, decimalMark);
                }
            }

            foreach (var range in merges[row].Where(range => range.FromColumn < cells.Length))
            {
                mergedUntil[range.FromColumn] = range.ToRow;
            }

            writer.WriteLine(Array.TrueForAll(cells, cell => cell.Length == 0) ? "" : string.Join('\t', cells));
            if (text.Length > MostBytes)
            {
                throw GlmException.Of(
                    $"Sheet {Quoted.Text(sheet.Name)} is past the limit of 1 GB of text. Save it as CSV.");
            }
        }

        writer.Flush();
        text.Position = 0;
        return text;
    }

    private static string Cell(object? value, char decimalMark) => value switch
    {
        string text => $"\"{text.ReplaceLineEndings(" ").Replace("\"", "\"\"", StringComparison.Ordinal)}\"",

        // Excel's days start in 1900, so an earlier one is a time of day.
        DateTime { Year: < 1900 } time => time.TimeOfDay.ToString(),
        DateTime date => DateColumn.Label(date),
        double number => Number(number).Replace('.', decimalMark),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    /// <summary>A fourth decimal keeps 1.234 from reading as a thousand.</summary>
    private static string Number(double number)
    {
        string text = number.ToString(CultureInfo.InvariantCulture);
        return text is [.., '.', _, _, _] ? text + "0" : text;
    }
}
