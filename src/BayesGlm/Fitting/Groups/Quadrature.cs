namespace BayesGlm.Fitting.Groups;

/// <summary>
/// What adaptive Gauss–Hermite quadrature adds to Laplace's approximation. Below, h is a level's joint log density, E
/// is the mean over its nodes under their shares of the integral, and a node lies x spreads σ from the mode.
/// </summary>
/// <param name="Values">For each level, the gain in the log integral.</param>
/// <param name="Scores">The gain in the slope in each coefficient and in any log dispersion or size.</param>
/// <param name="ModeSlopes">For each level, E h′: the slope in the place of the nodes.</param>
/// <param name="PivotWeights">For each level, its weight + σ E h′x: how much its log pivot still counts.</param>
/// <param name="Moments">For each level, the gain in the slope in log λ, at a fixed mode.</param>
internal sealed record QuadratureGain(
    double[] Values, double[] Scores, double[] ModeSlopes, double[] PivotWeights, double[] Moments);

/// <summary>
/// Adaptive quadrature (Liu and Pierce, 1994) over one effect for each level, with its exact gradient.
/// </summary>
internal sealed class Quadrature
{
    /// <summary>With less information than this in every level, Laplace's error is below rounding.</summary>
    private const double LeastInformation = 1e-8;

    private readonly GroupedPosterior posterior;
    private readonly GroupedPoint point;
    private readonly SumLayout layout;
    private readonly NodePass pass;
    private readonly int levels;

    /// <summary>The rule, and then the mode itself, from which all is measured.</summary>
    private readonly (double Node, double Weight)[] rule;

    /// <summary>For each node and level: its distance from the mode, and its share in the integral.</summary>
    private readonly double[][] shifts, shares;

    public Quadrature(GroupedPosterior posterior, GroupedPoint point, Execution execution)
    {
        (this.posterior, this.point) = (posterior, point);
        layout = new(posterior.Rows);
        levels = posterior.Groups.Size;
        rule = [.. GaussHermite.Rule(posterior.Nodes), (0, 0)];
        shifts = Array.ConvertAll(rule, _ => new double[levels]);
        shares = Array.ConvertAll(rule, _ => new double[levels]);
        Vectors.Fill(shares[^1], -1);
        pass = new(point, posterior.Density, layout, shifts, execution) { ScratchRows = point.ScratchRows };
    }

    /// <summary>Null where it would add nothing.</summary>
    public QuadratureGain? At(double[] mode, SparseCurvature curvature)
    {
        double[] weights = posterior.Weights, information = [.. curvature.Elements.Zip(weights, (sum, w) => sum / w)];
        if (Vectors.Largest(information) < LeastInformation)
        {
            return null;
        }

        // Rows that curve upwards would spread the nodes far beyond the effect's own distribution.
        double[] spreads = Array.ConvertAll(information, each => 1 / Math.Sqrt(1 + Math.Max(each, 0)));
        for (int n = 0; n < rule.Length; n++)
        {
            TensorPrimitives.Multiply(spreads, rule[n].Node, shifts[n]);
        }

        point.MoveTo(mode);
        Span<double> sums = pass.ByLevel(posterior.Rows);
        var gain = new QuadratureGain(
            new double[levels], new double[layout.Size], new double[levels], [.. weights], new double[levels]);
        for (int level = 0; level < levels; level++)
        {
            Integrate(level, mode[layout.Size + level], sums, gain);
            if (information[level] < 0)
            {
                gain.Values[level] += weights[level] * Special.Log1p(information[level]) / 2;
                gain.PivotWeights[level] = 0;
            }

            // Laplace's slope counts the whole log pivot, so what no longer counts is given back.
            double freedom = information[level] / (1 + information[level]);
            gain.Moments[level] += (weights[level] - gain.PivotWeights[level]) * freedom;
        }

        layout.ReadScores(pass.Scores(posterior.Rows, shares), gain.Scores);
        return gain;
    }

    [MethodImpl(Lanes.Hot)]
    private void Integrate(int level, double mode, ReadOnlySpan<double> sums, QuadratureGain gain)
    {
        int nodes = rule.Length - 1;
        double weight = posterior.Weights[level], atMode = sums[(2 * nodes * levels) + level], total = 0;
        for (int n = 0; n < nodes; n++)
        {
            double shift = shifts[n][level], node = rule[n].Node;
            double fall = ((atMode - sums[(2 * n * levels) + level]) / weight) + (shift * (mode + (shift / 2)));

            // A node at which a mean leaves its range has no density.
            total += shares[n][level] = double.IsNaN(fall) ? 0 : rule[n].Weight * Math.Exp((node * node / 2) - fall);
        }

        gain.Values[level] = weight * Math.Log(total);
        gain.Moments[level] = -weight * mode * mode;
        for (int n = 0; n < nodes; n++)
        {
            double share = shares[n][level] /= total, shift = shifts[n][level];
            double score = share > 0 ? sums[(((2 * n) + 1) * levels) + level] : 0;
            double slope = share * (score - (weight * (mode + shift)));
            gain.ModeSlopes[level] += slope;
            gain.PivotWeights[level] += slope * shift;
            gain.Moments[level] += (share * score * (mode + shift)) - (slope * mode);
        }
    }
}
