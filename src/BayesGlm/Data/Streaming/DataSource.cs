using System.Data;
using BayesGlm.Data.Streaming;

namespace BayesGlm;

/// <summary>
/// Rows that are read a batch at a time, so that they need not fit in memory. It holds nothing open, and every call
/// that uses it reads it afresh.
/// </summary>
public sealed class DataSource
{
    private readonly Func<Partition[]> partitions;

    internal DataSource(Func<Partition[]> partitions, FileSet? files = null) =>
        (this.partitions, Files) = (partitions, files);

    internal SourceOptions Options { get; private init; } = new();

    /// <summary>Null for a query or the user's batches, which only this process can read.</summary>
    internal FileSet? Files { get; }

    /// <summary>Where the partitions are held; null for this process.</summary>
    internal Func<DataSource, Execution, IPartitions>? Host { get; init; }

    /// <summary>
    /// The rows of delimited text files, plain or in gzip, read as
    /// <see cref="Dataset.ReadCsv(string, CsvOptions?, CancellationToken)"/> would read them all in one.
    /// </summary>
    /// <param name="pattern">
    /// A path, in which * and ? stand for parts of a name and ** for any folders. Files are taken in ordinal order.
    /// </param>
    /// <param name="options">Applied to each file.</param>
    /// <exception cref="GlmException">An option is out of range.</exception>
    public static DataSource FromCsv(string pattern, CsvOptions? options = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(pattern);
        options?.Validate();
        var files = new FileSet("csv", pattern, options);
        return new(files.Partitions, files);
    }

    /// <summary>The rows of a query, typed as <see cref="Dataset.FromReader"/> would type them.</summary>
    /// <param name="open">
    /// Runs the query, for each reading. It must give the same rows each time, in any order. The reader is disposed.
    /// </param>
    public static DataSource FromReader(Func<IDataReader> open)
    {
        ArgumentNullException.ThrowIfNull(open);
        return new(() => [new QueryPartition(open)]);
    }

    /// <summary>The rows of some data sets, which may be of any sizes but must have the same columns.</summary>
    /// <param name="batches">Called for each reading. It must give the same rows each time.</param>
    public static DataSource FromBatches(Func<IEnumerable<Dataset>> batches)
    {
        ArgumentNullException.ThrowIfNull(batches);
        return new(() => [new BatchPartition(batches)]);
    }

    /// <summary>The same rows, read under other options.</summary>
    /// <exception cref="GlmException">An option is out of range.</exception>
    public DataSource With(SourceOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        options.Validate();
        return new(partitions, Files) { Options = options, Host = Host };
    }

    /// <summary>Reads the rows in order, a batch at a time and with every column.</summary>
    /// <remarks>
    /// Files and queries pass through a temporary file first, since only the last row can settle a column's type. A
    /// column with thousands of different values has only its batch's as levels. The user's own batches come as given.
    /// </remarks>
    /// <exception cref="GlmException">The source cannot be read, or its parts have different columns.</exception>
    public IEnumerable<Dataset> Batches(CancellationToken cancellationToken = default)
    {
        var execution = Execution.Of(null, cancellationToken);
        return Files is null && Partitions() is [BatchPartition own] ? own.Read(execution) : Spooled();

        IEnumerable<Dataset> Spooled()
        {
            ColumnChoice all = ColumnChoice.All with { LevelsMayVary = true };
            using SourceReading reading = HostedBy(null).Open(all, execution);
            foreach (TableBatch batch in reading.Partitions.Local!.SelectMany(held => held.Table.Batches(execution)))
            {
                yield return batch.Rows;
            }
        }
    }

    internal DataSource HostedBy(Func<DataSource, Execution, IPartitions>? host) =>
        new(partitions, Files) { Options = Options, Host = host };

    /// <summary>Whether the two are known to give the same rows, without reading either.</summary>
    internal bool IsSameAs(DataSource other) => partitions == other.partitions || Files?.Equals(other.Files) == true;

    internal Partition[] Partitions() => partitions();

    internal SourceReading Open(ColumnChoice columns, Execution execution) =>
        SourceReading.Open(this, columns, execution);
}
