namespace BayesGlm.Data.Streaming;

/// <summary>Partitions that are held in this process, and share one temporary file.</summary>
internal sealed class LocalPartitions : IPartitions
{
    /// <summary>Each partition at work holds a batch, so memory must not follow the number of cores.</summary>
    private const int MostAtOnce = 4;

    private readonly ArrayFile file;
    private readonly HeldPartition[] held;

    public LocalPartitions(DataSource source)
    {
        Partition[] partitions = source.Partitions();
        var progress = new ReadingProgress(source.Options.Progress);
        file = new(source.Options.TemporaryFolder, source.Options.DiskBytes);
        held = [.. partitions.Select((partition, index) => new HeldPartition(index, partition, file, progress))];
    }

    public IReadOnlyList<HeldPartition> Local => held;

    public TResult Run<TResult>(Job<TResult> job, Execution execution)
    {
        int atOnce = Math.Min(Math.Min(execution.Threads, MostAtOnce), held.Length), merged = 0;
        Execution each = execution with { Threads = execution.Threads / atOnce };
        Dictionary<int, TResult> waiting = [];
        TResult total = default!;
        (execution with { Threads = atOnce }).ForEach(held.Length, (_, index) =>
        {
            TResult result = job.Run(held[index], each);
            lock (waiting)
            {
                for (waiting[index] = result; waiting.Remove(merged, out TResult? next); merged++)
                {
                    total = merged == 0 ? next : job.Merge(total, next);
                }
            }
        });
        return total;
    }

    public void Dispose()
    {
        Array.ForEach(held, partition => partition.Dispose());
        file.Dispose();
    }
}
