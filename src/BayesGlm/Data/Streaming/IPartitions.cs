namespace BayesGlm.Data.Streaming;

/// <summary>The partitions of one reading, wherever they are held.</summary>
internal interface IPartitions : IDisposable
{
    /// <summary>Null if they lie on other machines.</summary>
    IReadOnlyList<HeldPartition>? Local { get; }

    /// <summary>Runs a job on every partition, and merges the results from the first to the last.</summary>
    TResult Run<TResult>(Job<TResult> job, Execution execution);
}
