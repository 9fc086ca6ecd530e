namespace BayesGlm.Estimators.EmpiricalBayes;

/// <summary>
/// The posterior of log λ on an even grid, on which the trapezoid rule converges fast for so smooth a density.
/// At each point the regression is integrated out by Laplace's method.
/// </summary>
internal sealed class PrecisionQuadrature
{
    /// <summary>
    /// A unit's shrinkage changes on a scale of 1 in log λ. At this spacing its average is good to about three digits.
    /// </summary>
    private const double WidestSpacing = 0.5;

    /// <summary>The grid ends where the log density has fallen by this much.</summary>
    private const double Depth = 9;

    /// <summary>A likelihood peak this far below the highest is negligible, even if it is far wider.</summary>
    private const double NegligiblePeak = 25;

    private readonly MarginalClimber climber;
    private readonly PrecisionSearch search;
    private readonly PrecisionPrior prior;
    private readonly double origin, spacing;
    private readonly SortedDictionary<int, GridPoint> grid = [];
    private double highest = double.NegativeInfinity;

    /// <param name="climber">Climbs on the marginal likelihood.</param>
    /// <param name="search">The finished search for its maximum.</param>
    /// <param name="prior">The prior of λ.</param>
    /// <param name="best">That maximum.</param>
    /// <param name="standardError">That of its log λ; 0 if λ is infinite.</param>
    public PrecisionQuadrature(
        MarginalClimber climber, PrecisionSearch search, PrecisionPrior prior, ProfilePoint best, double standardError)
    {
        (this.climber, this.search, this.prior) = (climber, search, prior);
        origin = StartOf(best);
        spacing = standardError > 0 ? Math.Min(standardError, WidestSpacing) : WidestSpacing;
        double logVolume = LogVolume(climber.FactorGivenPrecision(best.Point, Derivatives.Fisher)) ?? 0;
        double lowestPeak = best.Value - NegligiblePeak;
        foreach (ProfilePoint peak in search.Peaks.Where(peak => peak.Value > lowestPeak).Prepend(best))
        {
            int start = (int)Math.Round((StartOf(peak) - origin) / spacing);
            if (!grid.ContainsKey(start))
            {
                Add(start, new(0, peak.Point, logVolume, null));
                Walk(start, direction: -1);
                Walk(start, direction: 1);
            }
        }

        GridPoint[] kept = [.. grid.Values.Where(point => point.LogDensity > highest - Depth)];
        double Mass(GridPoint point) => Math.Exp(point.LogDensity - highest);
        GridPoint[] usable = Array.FindAll(kept, point => point.Node is not null);
        double usableMass = usable.Sum(Mass);
        Nodes = [.. usable.Select(point => point.Node! with { Weight = Mass(point) / usableMass })];
        LostShare = 1 - (usableMass / kept.Sum(Mass));
    }

    public PrecisionNode[] Nodes { get; }

    /// <summary>
    /// The posterior probability of the values of λ at which the regression has no inner maximum, and which are left
    /// out.
    /// </summary>
    public double LostShare { get; }

    private static double? LogVolume(IFactor? curvature) => -curvature?.LogDeterminant / 2;

    /// <summary>
    /// The prior leaves nothing at infinity, so the walk from a peak there starts where the rows are all but pooled.
    /// </summary>
    private double StartOf(ProfilePoint peak) => peak.LogPrecision < search.Infinity ? peak.LogPrecision : search.Top;

    /// <summary>Goes on until the density is both negligible and falling.</summary>
    private void Walk(int start, int direction)
    {
        for (int index = start + direction; !grid.ContainsKey(index); index += direction)
        {
            double logPrecision = origin + (index * spacing);
            if (logPrecision < search.Lowest || logPrecision > search.Infinity)
            {
                return;
            }

            GridPoint previous = grid[index - direction];
            double logDensity = Add(index, previous);
            if (!(logDensity > highest - Depth || logDensity > previous.LogDensity))
            {
                return;
            }
        }
    }

    private double Add(int index, GridPoint neighbour)
    {
        double logPrecision = origin + (index * spacing);
        ProfilePoint maximum = climber.Hold(logPrecision, neighbour.Start, isRough: false);

        // The observed curvature jumps wherever a row crosses a corner.
        Derivatives kind = climber.Likelihood.MayHaveCorner ? Derivatives.Fisher : Derivatives.Observed;
        IFactor? curvature = maximum.IsMaximum ? climber.FactorGivenPrecision(maximum.Point, kind) : null;
        double logVolume = LogVolume(curvature) ?? neighbour.LogVolume;
        double logPrior = prior.LogDensity(logPrecision, maximum.Point.AsSpan(0, climber.Likelihood.Precision));
        double logDensity = maximum.Value + logVolume + logPrior;
        grid[index] = curvature is null
            ? new(logDensity, neighbour.Start, logVolume, null)
            : new(logDensity, maximum.Point, logVolume, NodeAt(maximum, curvature));
        highest = Math.Max(highest, logDensity);
        return logDensity;
    }

    private PrecisionNode NodeAt(ProfilePoint maximum, IFactor curvature)
    {
        int size = maximum.Point.Length;
        int[] others = [.. Enumerable.Range(0, size).Where(j => j != climber.Likelihood.Precision)];
        double[] covariance = curvature.Inverse();
        return new(
            Weight: 1,
            Math.Exp(maximum.LogPrecision),
            Array.ConvertAll(others, j => maximum.Point[j]),
            [.. others.SelectMany(j => others.Select(k => covariance[(j * size) + k]))]);
    }

    /// <param name="LogDensity">The log posterior density, up to a constant.</param>
    /// <param name="Start">Where the next climb starts.</param>
    /// <param name="LogVolume">The log of Laplace's factor.</param>
    /// <param name="Node">The regression here; null if it has no inner maximum.</param>
    private sealed record GridPoint(double LogDensity, double[] Start, double LogVolume, PrecisionNode? Node);
}
