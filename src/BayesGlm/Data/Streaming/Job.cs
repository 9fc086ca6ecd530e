namespace BayesGlm.Data.Streaming;

/// <summary>Work on each partition. It and its result are plain data, so that they can cross a network.</summary>
internal abstract record Job<TResult>
{
    /// <summary>Such jobs are run again, in order, on a partition that moves to another machine.</summary>
    public virtual bool ChangesPartition => false;

    public abstract TResult Run(HeldPartition partition, Execution execution);

    /// <summary>Joins the result for the partitions so far and that for the next one. It may change either.</summary>
    public abstract TResult Merge(TResult earlier, TResult later);
}
