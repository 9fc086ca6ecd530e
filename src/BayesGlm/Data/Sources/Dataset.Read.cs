using System.Data;
using System.Diagnostics.CodeAnalysis;
using BayesGlm.Data.Columns;
using BayesGlm.Data.Csv;
using BayesGlm.Data.Decoding;
using BayesGlm.Data.Sources;
using BayesGlm.Data.Tables;
using BayesGlm.Data.Totals;

namespace BayesGlm;

public sealed partial class Dataset
{
    /// <summary>
    /// Reads a delimited text file, plain or in gzip, working out its encoding, separator, header and decimal mark
    /// unless the options give them.
    /// </summary>
    /// <exception cref="GlmException">
    /// The text is not a table. A fault within one column is reported when that column is used.
    /// </exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static Dataset ReadCsv(
        string path, CsvOptions? options = null, CancellationToken cancellationToken = default)
    {
        // A spreadsheet that has the file open holds it for writing.
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        return ReadCsv(stream, options, cancellationToken);
    }

    /// <summary>Reads delimited text from the stream's position to its end, and leaves the stream open.</summary>
    /// <inheritdoc cref="ReadCsv(string, CsvOptions?, CancellationToken)" path="/exception"/>
    public static Dataset ReadCsv(
        Stream stream, CsvOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(stream);
        using var source = new TextSource(stream, options ??= new(), cancellationToken);
        return CsvReader.Read(source, options, cancellationToken);
    }

    /// <summary>Reads delimited text to its end, and leaves the reader open.</summary>
    /// <inheritdoc cref="ReadCsv(string, CsvOptions?, CancellationToken)" path="/exception"/>
    public static Dataset ReadCsv(
        TextReader reader, CsvOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(reader);
        using var source = new TextSource(reader, options ??= new(), cancellationToken);
        return CsvReader.Read(source, options, cancellationToken);
    }

    /// <summary>
    /// Makes a row of each record, and a column of each public property and field of <typeparamref name="T"/>, or of
    /// each key of dictionaries.
    /// </summary>
    /// <exception cref="GlmException">A record is null, or the type has no public properties or fields.</exception>
    public static Dataset FromRecords<[DynamicallyAccessedMembers(RecordMembers.Needed)] T>(IEnumerable<T> records)
    {
        ArgumentNullException.ThrowIfNull(records);
        return FromTyped(RecordTable.Read(records), notes: []);
    }

    /// <summary>
    /// Reads the remaining rows of a reader's current result, and leaves the reader open. <see cref="DBNull"/> is a
    /// missing value.
    /// </summary>
    /// <remarks>A value that the provider cannot convert is reported when its column is used.</remarks>
    public static Dataset FromReader(IDataReader reader)
    {
        ArgumentNullException.ThrowIfNull(reader);
        List<string> notes = [];
        string[] given = [.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetName)];
        string[] names = ColumnNaming.Distinct(given, notes);
        QueryColumn[] columns = [.. names.Select((name, position) => new QueryColumn(reader, position, name))];
        while (reader.Read())
        {
            Array.ForEach(columns, column => column.ReadValue());
        }

        return FromTyped(columns.Select(column => column.TakeColumn()), notes);
    }

    /// <summary>
    /// A table from a source that declares its rows and types. A row that adds up the others, as ROLLUP gives, stays
    /// with a warning.
    /// </summary>
    internal static Dataset FromTyped(IEnumerable<StoredColumn> source, List<string> notes)
    {
        StoredColumn[] columns = [.. source];
        var found = SummaryRows.Find(columns);
        RowNote[] rowNotes = found.Rows(verdict => verdict >= Verdict.Doubtful) is [_, ..] totals
            ? [new($"{found.Name(totals)} of the source: {SummaryRows.KeptRemark}", totals)]
            : [];
        return new(columns, ReadingRecord.Of(notes, rowNotes, columns));
    }
}
