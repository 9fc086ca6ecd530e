namespace BayesGlm.Fitting.Correlated;

/// <summary>
/// One correlation α for all pairs. A cluster of m observations has R⁻¹ = (I − α 11′ / (1 + (m − 1) α)) / (1 − α), so
/// its one link is its sum. A row that stands for n copies has √n times their residual, and so counts √n times.
/// </summary>
internal sealed class ExchangeablePattern : CorrelationPattern
{
    /// <summary>A cluster whose mean has under this share of its independent variance outweighs the rest.</summary>
    private const double LeastVarianceShare = 0.1;

    private readonly Entry[][] sums;
    private readonly double largest, pairs;

    public ExchangeablePattern(Likelihood likelihood)
        : base(likelihood)
    {
        Converter<int, Entry> member = row => new(row, Math.Sqrt(likelihood.Frequencies?[row] ?? 1));
        sums = [.. Enumerable.Range(0, Clusters.Count).Select(each => Array.ConvertAll([.. Clusters[each]], member))];
        largest = Sizes.Max();
        pairs = Sizes.Zip(Weights, (size, weight) => weight * size * (size - 1)).Sum();
    }

    public override Interval Range => new((Margin - 1) / (largest - 1), 1 - Margin);

    public override int Links => sums.Length;

    public override ReadOnlySpan<Entry> Link(int link) => sums[link];

    [MethodImpl(Lanes.Hot)]
    public override void Invert(double parameter, double[] diagonal, double[] factors)
    {
        double odds = parameter / (1 - parameter);
        Vectors.Fill(diagonal, odds);
        for (int cluster = 0; cluster < factors.Length; cluster++)
        {
            factors[cluster] = -odds / (1 + ((Sizes[cluster] - 1) * parameter));
        }
    }

    [MethodImpl(Lanes.Hot)]
    public override double Estimate(double[] residuals, double meanSquare, double? near)
    {
        // The square of a cluster's sum holds its residuals' squares and the products of all its pairs.
        double products = -Vectors.Dot(residuals, residuals);
        foreach (Entry[] members in sums)
        {
            double sum = Entry.Dot(members, residuals);
            products += sum * sum;
        }

        return Math.Clamp(products / (pairs * meanSquare), Range.Lower, Range.Upper);
    }

    public override string? Caution(double parameter) => 1 + ((largest - 1) * parameter) >= LeastVarianceShare
        ? null
        : Invariant($"The correlation {parameter:G3} is near {Range.Lower:G3}, ")
            + Invariant($"the least that a cluster of {largest} rows allows. ")
            + "The largest clusters then outweigh the rest, and if they are few the standard errors are too small. "
            + "Compare the estimates under WorkingCorrelation.Independent.";
}
