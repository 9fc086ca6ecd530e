using MathNet.Numerics.Statistics;

namespace BayesGlm.Reweighting.Scaling;

/// <summary>The weights that make a posterior's prior, or its likelihood, a little weaker and stronger.</summary>
internal sealed class ScaledFactor
{
    /// <summary>The factor is raised to this power and to its reciprocal.</summary>
    private const double Power = 1.01;

    private readonly double[][] weights;

    /// <param name="logDensity">The factor in each draw, up to a constant.</param>
    /// <param name="chains">The number of Markov chains.</param>
    public ScaledFactor(double[] logDensity, int chains)
    {
        var smoother = new ParetoSmoother(logDensity.Length, chains);
        double[] powers = [1 / Power, Power];
        weights = [.. powers.Select(power => Array.ConvertAll(logDensity, log => (power - 1) * log))];
        foreach (double[] logs in weights)
        {
            double efficiency = smoother.RelativeEfficiency(logs);
            ParetoK = Math.Max(ParetoK, smoother.Smooth(logs, efficiency));
            Noise = Math.Sqrt(ArrayStatistics.Variance(logDensity) * Math.Log(2) / 8 / (efficiency * logs.Length));
            LogSpace.Exponentiate(logs, LogSpace.Sum(logs), logs);
        }
    }

    /// <summary>The worse of the two sets' shapes.</summary>
    public double ParetoK { get; } = double.NegativeInfinity;

    /// <summary>
    /// About the sensitivity that chance alone gives a symmetric quantity which the factor does not move. Its weighted
    /// distribution function then errs by the spread of the log weights times √(P (1 − P) / effective draws).
    /// </summary>
    public double Noise { get; }

    /// <summary>
    /// The slope of the distance in log₂ of the power. The distance weighs one tail above the other, so it is taken
    /// from whichever end gives more.
    /// </summary>
    /// <param name="sorted">A quantity's draws in ascending order.</param>
    /// <param name="order">Which draw each is.</param>
    public double Sensitivity(double[] sorted, int[] order)
    {
        double[] descending = [.. sorted.Reverse()];
        int[] reversed = [.. order.Reverse()];
        double FromEitherEnd(double[] of) => Math.Max(Distance(sorted, order, of), Distance(descending, reversed, of));
        return weights.Average(FromEitherEnd) / Math.Log2(Power);
    }

    /// <summary>
    /// The cumulative Jensen–Shannon distance (Nguyen and Vreeken, 2015) between the distribution functions P and Q of
    /// the plain and the weighted draws: the root of ∫ P log₂(P/M) + Q log₂(Q/M) over ∫ P + Q, with M their mean.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    private static double Distance(double[] values, int[] order, double[] weights)
    {
        double divergence = 0, bound = 0, weighted = 0;
        for (int i = 0; i < values.Length - 1; i++)
        {
            weighted += weights[order[i]];
            double plain = (i + 1.0) / values.Length, width = Math.Abs(values[i + 1] - values[i]);
            double excess = (plain - weighted) / (plain + weighted);
            double ofWeighted = excess < 1 ? weighted * Special.Log1p(-excess) : 0;
            divergence += width * ((plain * Special.Log1p(excess)) + ofWeighted);
            bound += width * (plain + weighted);
        }

        return bound == 0 ? 0 : Math.Sqrt(Math.Max(divergence, 0) / Math.Log(2) / bound);
    }
}
