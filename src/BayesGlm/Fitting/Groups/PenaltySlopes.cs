namespace BayesGlm.Fitting.Groups;

/// <summary>
/// How a likelihood depends on the penalties' σ, through the log variance t of each covered coefficient. With u that
/// coefficient over its prior standard deviation and F = I − Var(u | y), the slope in t is (u² − F) / 2. All of these
/// vanish together with a σ, and none is found as a difference of large numbers.
/// </summary>
internal sealed class PenaltySlopes
{
    /// <summary>Beyond this conditional variance, 1 less the variance has lost digits.</summary>
    private const double Uninformed = 0.99;

    private readonly Penalties penalties;
    private readonly SparseCurvature inverse;
    private readonly double[] spreads, roots, standardised, freedom, slopes;
    private readonly double[][] shares;

    /// <param name="penalties">The penalties.</param>
    /// <param name="point">A point of the outer climb.</param>
    /// <param name="effects">The inner climb, at its mode there.</param>
    /// <param name="inverse">The inverse of its curvature.</param>
    /// <param name="drift">That inverse times the slope of the volume in the mode.</param>
    public PenaltySlopes(
        Penalties penalties, double[] point, ConditionalEffects effects, SparseCurvature inverse, double[] drift)
    {
        (this.penalties, this.inverse, int[] covered) = (penalties, inverse, penalties.Covered);
        spreads = [.. Enumerable.Range(0, penalties.Count).Select(k => penalties.Spread(point, k))];
        shares = penalties.Shares(point);
        roots = Array.ConvertAll(covered, j => Math.Sqrt(effects.Precisions[j]));
        standardised = [.. covered.Select((j, a) => roots[a] * effects.Climb.Point[j])];
        freedom = [.. covered.Select((j, a) => Variance(a, a) < Uninformed
            ? 1 - Variance(a, a)
            : Vectors.Dot(effects.Curvature.Column(j), inverse.Column(j)))];
        slopes = [.. covered.Select((j, a) =>
            ((standardised[a] * (standardised[a] + (2 * roots[a] * drift[j]))) - freedom[a]) / 2)];
    }

    /// <summary>What the priors' normalising constants add to the likelihood.</summary>
    public double Volume => roots.Sum(Math.Log);

    public double Slope(int penalty) => Vectors.Dot(Speeds(penalty), slopes);

    /// <summary>The effective degrees of freedom that a penalty governs.</summary>
    public double Freedom(int penalty) => Vectors.Dot(shares[penalty], freedom);

    /// <summary>
    /// How the coefficients would move with a σ if their u stayed, and that move times the precisions.
    /// </summary>
    public (double[] Move, double[] Pull) Moves(int penalty, int length)
    {
        (double[] move, double[] pull, double[] speeds) = (new double[length], new double[length], Speeds(penalty));
        foreach ((int a, int j) in penalties.Covered.Index())
        {
            (move[j], pull[j]) = (speeds[a] * standardised[a] / roots[a], speeds[a] * standardised[a] * roots[a]);
        }

        return (move, pull);
    }

    /// <summary>
    /// Turns the average information among the σ into their observed curvature, which is exact in a linear model, or
    /// into one that is never negative.
    /// </summary>
    public void Complete(ICurvature curvature, bool isObserved, double risingShare)
    {
        for (int k = 0; k < penalties.Count; k++)
        {
            double rise = Slope(k) / spreads[k];
            curvature[penalties.Start + k, penalties.Start + k] +=
                isObserved ? 0 : rise > 0 ? risingShare * rise : -rise;
            for (int l = 0; l <= k && isObserved; l++)
            {
                ref double element = ref curvature[penalties.Start + k, penalties.Start + l];
                element = (2 * element) - Expected(k, l) - Bend(k, l);
            }
        }
    }

    /// <summary>The slope of each t in a σ.</summary>
    private double[] Speeds(int penalty) => Array.ConvertAll(shares[penalty], share => 2 * share / spreads[penalty]);

    private double Variance(int a, int b) => roots[a] * roots[b] * inverse[penalties.Covered[a], penalties.Covered[b]];

    private double Expected(int k, int l)
    {
        (double[] first, double[] second, double sum) = (Speeds(k), Speeds(l), 0);
        for (int a = 0; a < first.Length; a++)
        {
            for (int b = 0; b < second.Length && first[a] != 0; b++)
            {
                double element = a == b ? freedom[a] : Variance(a, b);
                sum += first[a] * second[b] * element * element;
            }
        }

        return sum / 2;
    }

    /// <summary>The slope in each variance, times the curvature of that variance in two σ.</summary>
    private double Bend(int k, int l) =>
        slopes.Select((slope, a) => slope * shares[k][a] * ((8 * shares[l][a]) - (k == l ? 6 : 0))).Sum()
        / (spreads[k] * spreads[l]);
}
