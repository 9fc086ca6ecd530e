namespace BayesGlm.Data.Streaming;

/// <summary>All the state of one partition, wherever it lies.</summary>
internal sealed class HeldPartition : IDisposable
{
    private readonly bool ownsFile;

    /// <summary>A partition with a temporary file of its own, in the given folder or else the system's.</summary>
    public HeldPartition(int index, Partition source, string? temporaryFolder)
        : this(index, source, new(temporaryFolder), new(null)) => ownsFile = true;

    /// <summary>A partition that shares a file, and leaves it open.</summary>
    public HeldPartition(int index, Partition source, ArrayFile file, ReadingProgress progress) =>
        (Index, Source, File, Progress) = (index, source, file, progress);

    public int Index { get; }

    public Partition Source { get; }

    public string Name => Source.Name;

    public ArrayFile File { get; }

    public ReadingProgress Progress { get; }

    /// <summary>The rows as they were read, until the source's schema is agreed.</summary>
    public TableSpool? Spool { get; set; }

    public SpooledTable Table
    {
        get => field ?? throw new InvalidOperationException("The partition has not been read.");
        set;
    }

    /// <summary>The rows as a model has encoded them.</summary>
    public object? Encoded { get; set; }

    public void Dispose()
    {
        (Encoded as IDisposable)?.Dispose();
        (Spool, Table, Encoded) = (null, null!, null);
        if (ownsFile)
        {
            File.Dispose();
        }
    }
}
