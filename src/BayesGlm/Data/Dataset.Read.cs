using System.Data;
using System.Diagnostics.CodeAnalysis;
using BayesGlm.Data;
using BayesGlm.Data.Csv;

namespace BayesGlm;

public sealed partial class Dataset
{
    /// <summary>Reads a delimited text file, working out its encoding, separator, header and decimal mark unless the options give them.</summary>
    /// <exception cref="GlmException">The text is not a table. A fault within one column is reported when that column is used.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static Dataset ReadCsv(string path, CsvOptions? options = null, CancellationToken cancellationToken = default)
    {
        // A spreadsheet that has the file open holds it for writing.
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        return ReadCsv(stream, options, cancellationToken);
    }

    /// <summary>Reads delimited text from the stream's position to its end, and leaves the stream open.</summary>
    /// <inheritdoc cref="ReadCsv(string, CsvOptions?, CancellationToken)" path="/exception"/>
    public static Dataset ReadCsv(Stream stream, CsvOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return CsvReader.Read(TextSource.Of(stream, options?.Encoding, cancellationToken), options ?? new(), cancellationToken);
    }

    /// <summary>Reads delimited text to its end, and leaves the reader open.</summary>
    /// <inheritdoc cref="ReadCsv(string, CsvOptions?, CancellationToken)" path="/exception"/>
    public static Dataset ReadCsv(TextReader reader, CsvOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(reader);
        return CsvReader.Read(TextSource.Of(reader, cancellationToken), options ?? new(), cancellationToken);
    }

    /// <summary>Makes a row of each record, and a column of each public property and field of <typeparamref name="T"/>.</summary>
    /// <exception cref="GlmException">A record is null, or the type has no public properties or fields.</exception>
    public static Dataset FromRecords<[DynamicallyAccessedMembers(RecordMembers.Needed)] T>(IEnumerable<T> records)
    {
        ArgumentNullException.ThrowIfNull(records);
        var members = RecordMembers.Find(typeof(T));
        var readers = Array.ConvertAll(members, RecordMembers.Reader);
        var collectors = Array.ConvertAll(members, member => new ValueCollector(member.Name));
        foreach (var (row, record) in records.Index())
        {
            object boxed = record ?? throw GlmException.Of($"The record for {RowName(row)} is null. Leave it out.");
            for (int column = 0; column < members.Length; column++)
            {
                collectors[column].Add(readers[column](boxed));
            }
        }

        return From(collectors);
    }

    /// <summary>Reads the remaining rows of a reader's current result, and leaves the reader open. <see cref="DBNull"/> is a missing value.</summary>
    /// <exception cref="GlmException">Two columns have the same name.</exception>
    public static Dataset FromReader(IDataReader reader)
    {
        ArgumentNullException.ThrowIfNull(reader);
        ValueCollector[] collectors =
            [.. Enumerable.Range(0, reader.FieldCount).Select(column => new ValueCollector(NameOrPosition(reader.GetName(column), column)))];
        while (reader.Read())
        {
            for (int column = 0; column < collectors.Length; column++)
            {
                collectors[column].Add(reader.GetValue(column));
            }
        }

        return From(collectors);
    }

    internal static Dataset From(IEnumerable<ValueCollector> collectors) => new(collectors.Select(collector => collector.ToColumn()));

    /// <summary>Columns with no name are V1, V2 and so on, as in R.</summary>
    internal static string NameOrPosition(string? name, int column) =>
        string.IsNullOrEmpty(name) ? FormattableString.Invariant($"V{column + 1}") : name;
}
