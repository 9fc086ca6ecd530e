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

    /// <summary>Reads the rows in order, a batch at a time.</summary>
    public IEnumerable<Dataset> Batches(CancellationToken cancellationToken = default) =>
        Partitions().SelectMany(partition => partition.Read(Options.BatchRows, Execution.Of(1, cancellationToken)));

    internal DataSource HostedBy(Func<DataSource, Execution, IPartitions>? host) =>
        new(partitions, Files) { Options = Options, Host = host };

    internal Partition[] Partitions() => partitions();

    internal SourceReading Open(ColumnChoice columns, Execution execution) =>
        SourceReading.Open(this, columns, execution);
}
