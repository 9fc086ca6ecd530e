using BayesGlm.Data.Streaming;

namespace BayesGlm.Model.Streaming;

/// <summary>
/// A <see cref="DataSum"/> over the rows of two models side by side. Both are in memory, or share one reading. If they
/// do not use the same batches, some are passed over.
/// </summary>
internal abstract record PairSum : Job<double[]>
{
    private Side? Larger { get; init; }

    private Side? Smaller { get; init; }

    public virtual BatchContents Reads() => BatchContents.Responses;

    public abstract double[] Of(Likelihood larger, Likelihood smaller, Execution execution);

    /// <summary>The sums over all the rows; none if the models share no batch.</summary>
    public double[] Over(Likelihood larger, Likelihood smaller, Execution execution) =>
        larger.Streamed is StreamedData data
            ? data.Run(this with { Larger = SideOf(larger), Smaller = SideOf(smaller) }, execution)
            : Of(larger, smaller, execution);

    public sealed override double[] Run(HeldPartition partition, Execution execution)
    {
        IEnumerable<Likelihood> Batches(Side side) => EncodedBatches.Of(partition, side.Number)
            .Read(Reads(), execution)
            .Select(batch => side.Regrouping?.Apply(batch.Rows) ?? batch.Rows);
        return Batches(Larger!).Zip(Batches(Smaller!))
            .Where(pair => pair.First.FirstSourceRow == pair.Second.FirstSourceRow)
            .Select(pair => Of(pair.First, pair.Second, execution))
            .Aggregate(Array.Empty<double>(), Merge);
    }

    public sealed override double[] Merge(double[] earlier, double[] later) =>
        earlier is [] ? later : later is [] ? earlier : Joined(earlier, later);

    /// <summary>The sums of some rows and of later ones.</summary>
    protected virtual double[] Joined(double[] sums, double[] later) => [.. sums.Zip(later, (a, b) => a + b)];

    private static Side SideOf(Likelihood model) => new(((StreamedData)model.Streamed!).Number, model.Regrouping);

    private sealed record Side(int Number, Regrouping? Regrouping);
}
