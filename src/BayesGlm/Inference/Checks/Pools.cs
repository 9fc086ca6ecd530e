namespace BayesGlm.Inference.Checks;

/// <summary>Assessed rows by a key, such as their expected rate: each alone, or pooled with its neighbours.</summary>
/// <param name="Lows">The least key of each pool; NaN for rows that have none.</param>
/// <param name="Highs">The greatest. No two pools overlap.</param>
/// <param name="Amounts">Their rows, observations, exposures, actual and expected totals, and variances.</param>
/// <param name="Tolerance">Keys that differ by a smaller share are tied.</param>
internal sealed record Pools(double[] Lows, double[] Highs, double[][] Amounts, double Tolerance)
{
    public const int AmountCount = 6;

    public int Count => Lows.Length;

    public double[] Rows => Amounts[0];

    public double[] Observations => Amounts[1];

    public double[] Exposures => Amounts[2];

    public double[] Actual => Amounts[3];

    public double[] Expected => Amounts[4];

    public double[] Variances => Amounts[5];

    [field: NonSerialized]
    public Ranking Ranking => field ??= new(Lows, Highs, Tolerance);

    /// <summary>Whether a pool may hide an order among its rows.</summary>
    public bool IsWide(int pool) =>
        Highs[pool] > Lows[pool] && !(Highs[pool] - Lows[pool] <= Tolerance * Math.Abs(Lows[pool]));

    /// <summary>What the actual totals are ranked against: the failures, or else the exposures.</summary>
    public double[] Rivals(bool hasTrials) => hasTrials ? [.. Exposures.Zip(Actual, (n, y) => n - y)] : Exposures;

    public double? ChanceAbove(bool hasTrials) => Ranking.ChanceAbove(Actual, Rivals(hasTrials));

    public Pools Take(int[] pools) => new(
        DesignMatrix.Gather(Lows, pools),
        DesignMatrix.Gather(Highs, pools),
        Array.ConvertAll(Amounts, amounts => DesignMatrix.Gather(amounts, pools)),
        Tolerance);

    public Pools Append(Pools more) => new(
        [.. Lows, .. more.Lows],
        [.. Highs, .. more.Highs],
        [.. Amounts.Zip(more.Amounts, double[] (own, theirs) => [.. own, .. theirs])],
        Tolerance);
}
