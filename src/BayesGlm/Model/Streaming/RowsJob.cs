using BayesGlm.Data.Streaming;

namespace BayesGlm.Model.Streaming;

/// <summary>Work on a model's rows whose result is more than a <see cref="DataSum"/> can hold.</summary>
internal abstract record RowsJob<TResult> : Job<TResult>
{
    /// <summary>The model's number among those that share the reading.</summary>
    private int Number { get; init; }

    public virtual BatchContents Reads() => BatchContents.Design;

    /// <summary>The result for some batches, of which there may be none. Each lasts until the next is read.</summary>
    public abstract TResult Of(IEnumerable<Likelihood> batches, Execution execution);

    /// <summary>The result for all a model's rows. In memory they are one batch.</summary>
    public TResult Over(Likelihood likelihood, Execution execution) => likelihood.Streamed is StreamedData data
        ? data.Run(this with { Number = data.Number }, execution)
        : Of([likelihood], execution);

    public sealed override TResult Run(HeldPartition partition, Execution execution) =>
        Of(EncodedBatches.Of(partition, Number).Read(Reads(), execution).Select(batch => batch.Rows), execution);
}
