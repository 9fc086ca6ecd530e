namespace BayesGlm.Estimators.EmpiricalBayes;

/// <summary>
/// Finds the best prior precision λ. The likelihood levels off as λ grows, and may peak both at infinity and lower
/// down, so one climb will not do. The search walks down the profile in log λ, climbs wherever its slope changes sign,
/// and keeps the highest point.
/// </summary>
internal sealed class PrecisionSearch
{
    /// <summary>
    /// The walk's usual step. A row's weight on the regression takes about three of them to go from 0.1 to 0.9.
    /// </summary>
    private const double Spacing = 1.5;

    /// <summary>Over a wider range of precisions the steps grow, so that large counts cost no more.</summary>
    private const int MostStops = 10;

    /// <summary>
    /// Up to so many rows, the walk takes steps a third as long. Few rows can make close peaks, and cost little.
    /// </summary>
    private const int FewRows = 2000;

    /// <summary>This far above the rows' log precisions, the marginal is the plain likelihood to every digit.</summary>
    private const double Endless = 100;

    /// <summary>A gamma prior's mean grows without end as λ falls to 0. At this log λ it counts as gone.</summary>
    private const double LeastForGamma = -14;

    /// <summary>A peak that rises less than this above the limit at infinity is rounding error.</summary>
    private const double LeastGain = 1e-14;

    private const int MostNarrowings = 16;

    private readonly MarginalClimber climber;
    private readonly double bottom, firstSpacing;

    public PrecisionSearch(MarginalClimber climber, MarginalRows rows)
    {
        this.climber = climber;
        (double least, double most) = OwnPrecisions(rows);
        Lowest = rows.Mixture == Mixture.Gamma ? LeastForGamma : Math.Log(least) - (2 * Endless);
        if (rows.Mixture == Mixture.NegativeBinomial)
        {
            // The prior's tail is heavy until λ passes 1 / size. A free size may grow until λ is near size / mean.
            double size = climber.Likelihood.Posterior.Family.Size!.Value;
            least *= climber.Likelihood.Size is { } free ? Math.Min(size, 1) / free.TypicalCount : 1;
            most = Math.Max(most, 1 / size);
            double heavyBelow = climber.Likelihood.Size is null ? Math.Min(least, 1 / size) : least;
            Lowest = Math.Max(Lowest, LeastForGamma + Math.Log(heavyBelow));
        }

        bottom = Math.Max(Math.Log(least) - Spacing, Lowest);
        Top = Math.Max(Math.Log(most), bottom) + Spacing;
        firstSpacing = Math.Max(Spacing, (Top - bottom) / MostStops) / (rows.Totals.Length <= FewRows ? 3 : 1);
    }

    /// <summary>The maxima that the search met, the highest first.</summary>
    public ProfilePoint[] Peaks { get; private set; } = [];

    /// <summary>A log λ at which the regression outweighs every row.</summary>
    public double Top { get; }

    /// <summary>The log λ that stands for infinity.</summary>
    public double Infinity => Top + Endless;

    /// <summary>The log λ that stands for 0.</summary>
    public double Lowest { get; }

    /// <summary>The maximum at a fixed λ.</summary>
    public ProfilePoint At(double precision)
    {
        if (Math.Log(precision) >= Infinity)
        {
            return climber.AtLimit(Infinity);
        }

        ProfilePoint Hold(double[] start) => climber.Hold(Math.Log(precision), start, isRough: false);
        return Highest([Hold(climber.Start), .. climber.OtherStarts.Select(Hold).Where(point => point.IsMaximum)])!;
    }

    /// <summary>The highest point found, which may be no maximum. A known good point is climbed from too.</summary>
    public ProfilePoint Best(ProfilePoint? known = null)
    {
        ProfilePoint limit = climber.AtLimit(Infinity);
        List<ProfilePoint> found = Walk(limit);
        if (known is not null && known.LogPrecision < Infinity)
        {
            found.AddRange(MaximumFrom(known.LogPrecision, known.Point));
        }

        // The walk follows one hill in the coefficients. Others are tried where the regression counts much, and little.
        double[] stops = [Top - Spacing, Math.Min(Highest(found)?.LogPrecision ?? bottom, bottom + Spacing)];
        foreach (double stop in stops)
        {
            foreach (double[] start in climber.OtherStarts)
            {
                found.AddRange(MaximumFrom(stop, climber.Hold(stop, start, isRough: true).Point));
            }
        }

        if (climber.Likelihood.Size is { } size)
        {
            found.AddRange([.. found.Append(limit).Distinct().SelectMany(point => TwinOf(point, size))]);
        }

        Peaks = [.. found.Where(point => point.IsMaximum).OrderByDescending(point => point.Value)];
        return Highest(found) ?? limit with { IsMaximum = false };
    }

    /// <summary>
    /// A point that is no maximum wins only if it is clearly higher, for then no maximum found is the highest.
    /// </summary>
    private static ProfilePoint? Highest(List<ProfilePoint> found) =>
        found.MaxBy(point => point.Value - (point.IsMaximum ? 0 : 1e-9 * (1 + Math.Abs(point.Value))));

    private ProfilePoint[] MaximumFrom(double logPrecision, double[] start) =>
        climber.Release(logPrecision, start) is { IsMaximum: true } point && point.LogPrecision < Infinity
            ? [point]
            : [];

    /// <summary>The peak where the size and λ exchange roles, or the end of a climb from there to λ = 0.</summary>
    private ProfilePoint[] TwinOf(ProfilePoint point, SizeParameter size)
    {
        double[] start = size.Exchanged(point.Point, climber.Likelihood.Precision);
        ProfilePoint? twin = start[climber.Likelihood.Precision] < Infinity ? climber.FromSize(start) : null;
        return twin?.LogPrecision < Infinity && (twin.IsMaximum || climber.Likelihood.LacksMean(twin.Point))
            ? [twin]
            : [];
    }

    /// <summary>The peaks of the profile, and the points of it where a climb failed.</summary>
    private List<ProfilePoint> Walk(ProfilePoint limit)
    {
        ProfilePoint upper = limit;
        List<ProfilePoint> found = [];
        double spacing = firstSpacing;
        for (double stop = Top; ; stop = Math.Max(stop - spacing, Lowest))
        {
            ProfilePoint lower = climber.Hold(stop, upper.IsMaximum ? upper.Point : climber.Start, isRough: true);
            bool enclosesPeak = lower.Slope > 0 && upper.Slope <= 0;
            if (enclosesPeak && (upper != limit || GainBelowLimit(lower, limit) > LeastGain))
            {
                found.Add(Between(lower, upper));
            }
            else if (upper == limit && (limit.Slope >= 0 || lower.Slope > 0))
            {
                found.Add(limit);
            }

            if (!lower.IsMaximum || stop == Lowest)
            {
                found.Add(lower with { IsMaximum = false });
            }

            // Below every row's own precision the profile has one peak at most.
            if (stop == Lowest || (stop <= bottom && !(lower.Slope <= 0)))
            {
                break;
            }

            upper = lower;
            spacing = stop <= bottom ? Math.Min(2 * spacing, 8) : spacing;
        }

        return found;
    }

    /// <summary>The range of the values of λ at which a row and the regression get equal weights.</summary>
    private static (double Least, double Most) OwnPrecisions(MarginalRows rows)
    {
        if (rows.Mixture is Mixture.PoissonAllAlike or Mixture.PoissonByExpectedCount)
        {
            return (1, rows.Mixture == Mixture.PoissonAllAlike ? 1 : Math.Max(1, TensorPrimitives.Max(rows.Totals)));
        }

        (double least, double most) = (double.PositiveInfinity, 0);
        for (int i = 0; i < rows.Totals.Length; i++)
        {
            (least, most) = (Math.Min(least, rows.Precision(i)), Math.Max(most, rows.Precision(i)));
        }

        return (least, most);
    }

    /// <summary>
    /// Near infinity the profile is a parabola in 1 / λ. This is what its first slope alone would gain by the lower
    /// point, so the peak lies at the share rise / (rise + the lower point's slope) of the way.
    /// </summary>
    private static double Rise(ProfilePoint lower, ProfilePoint limit) =>
        -limit.Slope * Math.Exp(limit.LogPrecision - lower.LogPrecision);

    private static double GainBelowLimit(ProfilePoint lower, ProfilePoint limit) =>
        Rise(lower, limit) / 2 / (1 + (lower.Slope / Rise(lower, limit)));

    /// <summary>
    /// The peak between a point where the profile rises and one where it falls. A climb that strays narrows the
    /// bracket.
    /// </summary>
    private ProfilePoint Between(ProfilePoint lower, ProfilePoint upper)
    {
        for (int narrowings = 0; narrowings < (lower.IsMaximum || upper.IsMaximum ? MostNarrowings : 2); narrowings++)
        {
            (double low, double high) = (lower.LogPrecision, upper.LogPrecision);
            bool isOpen = high == Infinity;
            double share = isOpen ? 0 : lower.Slope / (lower.Slope - upper.Slope);
            double guess = isOpen
                ? low + Math.Log(1 + (lower.Slope / Rise(lower, upper)))
                : low + (share * (high - low));
            if ((lower.IsMaximum || upper.IsMaximum) && (isOpen || high - low <= 2 * Spacing))
            {
                double[] start = lower.IsMaximum && upper.IsMaximum
                    ? [.. lower.Point.Zip(upper.Point, (from, to) => from + (share * (to - from)))]
                    : (lower.IsMaximum ? lower : upper).Point;
                ProfilePoint peak = climber.Release(guess, start);
                bool isNear = peak.LogPrecision > low - 1 && peak.LogPrecision < Math.Min(high, guess + 10) + 1;
                if (peak.IsMaximum && isNear)
                {
                    return peak;
                }
            }

            double next = isOpen ? Math.Min(guess + 0.5, (low + high) / 2) : (low + high) / 2;
            ProfilePoint middle = climber.Hold(next, lower.IsMaximum ? lower.Point : climber.Start, isRough: false);
            (lower, upper) = middle.Slope > 0 ? (middle, upper) : (lower, middle);
        }

        return (lower.Value > upper.Value ? lower : upper) with { IsMaximum = false };
    }
}
