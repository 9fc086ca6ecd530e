using BayesGlm.Families.Curves;

namespace BayesGlm.Families.Moments;

/// <summary>
/// A link within a family: the way from the linear predictor η to the mean and back, and where it is open.
/// </summary>
internal sealed class MeanFunction : IOutcomes
{
    public const double InfinityStandIn = Curve.InfinityStandIn;

    private readonly Link link;
    private readonly VarianceFunction variance;
    private readonly Curve[] toMean, toLocation;

    public MeanFunction(Link link, VarianceFunction variance, double rounding = 0)
    {
        this.link = link;
        this.variance = variance;
        toMean = CurveRoutes.ToMean(link, variance, MeanScale.Plain);
        toLocation = CurveRoutes.ToMean(link, variance, variance.Scale);
        ToStandardMean = CurveRoutes.ToStandardMean(link, variance, rounding);

        Interval reach = Reach(link), allowed = variance.MeanRange;
        MeanRange = new(Math.Max(reach.Lower, allowed.Lower), Math.Min(reach.Upper, allowed.Upper));
        if (MeanRange.Lower >= MeanRange.Upper)
        {
            throw GlmException.Of(
                $"The {link} link gives means in {reach}, but the variance is positive only in {allowed}.",
                $"Choose another link.");
        }

        PredictorRange = RangeOfPredictor();
    }

    public Link Link => link;

    public VarianceFunction Variance => variance;

    public int Count => 1;

    /// <summary>The open range of the means that the link gives and the family allows.</summary>
    public Interval MeanRange { get; }

    /// <summary>The open range of η that gives those means.</summary>
    public Interval PredictorRange { get; }

    public bool IsBounded => double.IsFinite(PredictorRange.Lower) || double.IsFinite(PredictorRange.Upper);

    /// <summary>Whether the mean falls as η rises.</summary>
    public bool IsDecreasing => link.Kind is LinkKind.Inverse or LinkKind.InverseSquare;

    /// <summary>The inverse link gives means of both signs, with a pole between them at η = 0.</summary>
    public bool CrossesPole =>
        link.Kind == LinkKind.Inverse && double.IsInfinity(MeanRange.Lower) && double.IsInfinity(MeanRange.Upper);

    /// <summary>Whether η is a pure number, so that 1 is its natural scale whatever the response's units.</summary>
    public bool IsDimensionless => link.Kind == LinkKind.Canonical
        ? variance.Shape is VarianceShape.Poisson or VarianceShape.Binomial
        : link.Kind is not (LinkKind.Identity or LinkKind.Inverse or LinkKind.InverseSquare or LinkKind.Sqrt);

    /// <summary>The curves from η to the mean as the family's kernel takes it.</summary>
    public Curve[] ToStandardMean { get; }

    /// <summary>The link itself. Means at the ends of the range give the ends of η's.</summary>
    public double Predictor(double mean) => link.Kind switch
    {
        LinkKind.Identity => mean,
        LinkKind.Log => Math.Log(mean),
        LinkKind.Logit => Math.Log(mean / (1 - mean)),
        LinkKind.Probit => MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, mean),
        LinkKind.CLogLog => Math.Log(-Special.Log1p(-mean)),
        LinkKind.Cauchit => mean <= 0.5 ? -1 / double.TanPi(mean) : 1 / double.TanPi(1 - mean),
        LinkKind.Inverse => 1 / mean,
        LinkKind.InverseSquare => 1 / (mean * mean),
        LinkKind.Sqrt => Math.Sqrt(mean),
        LinkKind.Whittemore => Math.Log(Math.Max(0, (mean / (1 - mean)) + link.Gamma)),
        _ => variance.NaturalParameter(mean),
    };

    public double Mean(double predictor) => At(predictor).Value;

    /// <summary>The mean and its first two derivatives in η. An infinite η gives the limit.</summary>
    public Jet<double> At(double predictor)
    {
        Jet<double> mean = Through(toMean, Math.Clamp(predictor, -InfinityStandIn, InfinityStandIn));
        return double.IsInfinity(predictor) ? mean with { Value = Limit(Math.Sign(predictor)) } : mean;
    }

    /// <summary>The mean as the family's kernel takes it, with its first two derivatives in a finite η.</summary>
    public Jet<double> StandardAt(double predictor) => Through(ToStandardMean, predictor);

    public double MeanAt(int mean, Span<double> linear) => Mean(linear[0]);

    public MeanFunction ScaleOf(int mean) => this;

    /// <summary>The mean, or its limit where η is at or past an end of its range.</summary>
    public double MeanOrLimit(double predictor) => predictor switch
    {
        _ when predictor <= PredictorRange.Lower => Limit(-1),
        _ when predictor >= PredictorRange.Upper => Limit(1),
        _ => Mean(predictor),
    };

    /// <summary>Replaces each η by its mean.</summary>
    public void ToMeans(Span<double> linear) => Evaluate(linear, linear, [], []);

    public void ToMeans(double[][] linear) => ToMeans(linear[0]);

    /// <summary>
    /// Replaces each η by its mean on the scale that keeps the tails: the log, the logit, or the mean itself. That is
    /// NaN where the mean is out of range.
    /// </summary>
    public void ToLocations(Span<double> linear)
    {
        const int Width = 16 * Lanes.Widest;
        Span<double> value = stackalloc double[Width], first = stackalloc double[Width];
        Span<double> second = stackalloc double[Width];
        for (int start = 0; start < linear.Length && toLocation.Length > 0; start += Width)
        {
            Span<double> part = linear.Slice(start, Math.Min(Width, linear.Length - start));
            part.CopyTo(value);
            Curve.Compose(toLocation, value, value, first, second);
            for (int i = 0; i < part.Length; i++)
            {
                part[i] = part[i] > PredictorRange.Lower && part[i] < PredictorRange.Upper ? value[i]
                    : part[i] == PredictorRange.Lower ? LocationOf(Limit(-1))
                    : part[i] == PredictorRange.Upper ? LocationOf(Limit(1))
                    : double.NaN;
            }
        }

        double LocationOf(double mean) => variance.Scale switch
        {
            MeanScale.Plain => mean,
            MeanScale.Log => Math.Log(mean),
            _ => Math.Log(mean / (1 - mean)),
        };
    }

    public double[] LevelPredictors(double[] totals, Func<double> commonMean) => [Predictor(commonMean())];

    public void MarkEmpty(RowTotals responses, int outcome, Span<bool> isEmpty)
    {
        int direction = outcome == 0 ? 1 : -1;
        bool isOpen = IsOpen(direction);
        for (int i = 0; i < isEmpty.Length; i++)
        {
            isEmpty[i] = isOpen && LiesAtLimit(responses, i, direction);
        }
    }

    public RowQuantity PredictorOf(int mean, double[][] linear) => new(linear[0], (_, slopes) => slopes[0] = 1);

    public RowQuantity LinkOf(int mean, double[][] linear) => PredictorOf(mean, linear);

    public bool Differentiate(int mean, double[][] linear, double[] means, double[][]? speeds)
    {
        bool areAtLimit = Array.TrueForAll(linear[0], double.IsInfinity);
        Evaluate(linear[0], means, linear[0], speeds?[0]);
        return areAtLimit;
    }

    /// <summary>The mean at the upper (+1) or lower (−1) end of η's range.</summary>
    public double Limit(int direction)
    {
        double end = (direction > 0) != IsDecreasing ? MeanRange.Upper : MeanRange.Lower;
        return CrossesPole ? 0 : end;
    }

    /// <summary>Whether η can run to infinity this way while the mean settles at an end of its range.</summary>
    public bool IsOpen(int direction) =>
        double.IsInfinity(direction > 0 ? PredictorRange.Upper : PredictorRange.Lower)
        && double.IsFinite(Limit(direction))
        && (Limit(direction) == MeanRange.Lower || Limit(direction) == MeanRange.Upper);

    /// <summary>
    /// Whether a row's response is at or past the mean's limit at the upper (+1) or lower (−1) end of η's range.
    /// </summary>
    public bool LiesAtLimit(RowTotals responses, int row, int direction)
    {
        double limit = Limit(direction);
        if (limit == 1 && responses.Totals is [_, double[] failures])
        {
            return failures[row] <= 0;
        }

        double excess = responses.Totals[0][row] - (limit * responses.Weights[row]);
        return excess * (IsDecreasing ? -direction : direction) >= 0;
    }

    /// <summary>
    /// Whether a row's likelihood meets a wall, or falls faster than any power of η, towards that end.
    /// </summary>
    public bool FallsFast(int direction)
    {
        if (link.Kind == LinkKind.Canonical
            || double.IsFinite(direction > 0 ? PredictorRange.Upper : PredictorRange.Lower))
        {
            return true;
        }

        double limit = Limit(direction);
        bool stopsInside = limit > variance.MeanRange.Lower && limit < variance.MeanRange.Upper;
        bool levelsOff = stopsInside || link.Gamma != 0 || (double.IsInfinity(limit) && variance.Power > 2);
        bool fallsAsPowerOfMean = double.IsInfinity(limit)
            ? variance.Shape is VarianceShape.Normal or VarianceShape.Poisson or VarianceShape.Power
            : variance.Shape is VarianceShape.Gamma or VarianceShape.Power;

        // Otherwise the log-likelihood falls as the log of the mean does, and the link decides.
        bool hasLightTails =
            link.Kind is LinkKind.Log or LinkKind.Logit or LinkKind.Probit or LinkKind.CLogLog or LinkKind.Whittemore;
        return !levelsOff && (fallsAsPowerOfMean || hasLightTails);
    }

    /// <summary>
    /// Writes the means and, given room, their slopes. Any speeds are multiplied by the second derivatives.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    private void Evaluate(ReadOnlySpan<double> predictors, Span<double> means, Span<double> slopes, Span<double> speeds)
    {
        const int Width = 16 * Lanes.Widest;
        Span<double> linear = stackalloc double[Width], value = stackalloc double[Width];
        Span<double> first = stackalloc double[Width], second = stackalloc double[Width];
        for (int start = 0; start < predictors.Length; start += Width)
        {
            int count = Math.Min(Width, predictors.Length - start), padded = Lanes.Pad(count);
            predictors.Slice(start, count).CopyTo(linear);
            Curve.Compose(toMean, linear[..padded], value[..padded], first[..padded], second[..padded]);
            if (slopes.IsEmpty)
            {
                for (int i = 0; i < count; i++)
                {
                    means[start + i] = double.IsInfinity(linear[i]) ? Limit(Math.Sign(linear[i])) : value[i];
                }

                continue;
            }

            for (int i = 0; i < count; i++)
            {
                if (Math.Abs(linear[i]) >= InfinityStandIn)
                {
                    (value[i], first[i], second[i]) = FarOut(linear[i]);
                }
            }

            value[..count].CopyTo(means[start..]);
            first[..count].CopyTo(slopes[start..]);
            if (!speeds.IsEmpty)
            {
                TensorPrimitives.Multiply(speeds.Slice(start, count), second[..count], speeds[start..]);
            }
        }
    }

    /// <summary>A mean that has reached a finite limit has no slope.</summary>
    private Jet<double> FarOut(double predictor)
    {
        Jet<double> mean = At(predictor);
        return double.IsInfinity(predictor) && double.IsFinite(mean.Value) ? new(mean.Value, 0, 0) : mean;
    }

    private static Jet<double> Through(Curve[] curves, double predictor)
    {
        const int Width = Lanes.Widest;
        Span<double> work = stackalloc double[4 * Width];
        Span<double> predictors = work[..Width], values = work.Slice(Width, Width);
        Span<double> slopes = work.Slice(2 * Width, Width), secondDerivatives = work[(3 * Width)..];
        predictors.Fill(predictor);
        Curve.Compose(curves, predictors, values, slopes, secondDerivatives);
        return new(values[0], slopes[0], secondDerivatives[0]);
    }

    private static Interval Reach(Link link) => link.Kind switch
    {
        LinkKind.Identity or LinkKind.Inverse or LinkKind.Canonical =>
            new(double.NegativeInfinity, double.PositiveInfinity),
        LinkKind.Log or LinkKind.Sqrt or LinkKind.InverseSquare => new(0, double.PositiveInfinity),
        _ => new(link.Gamma < 0 ? -link.Gamma / (1 - link.Gamma) : 0, 1),
    };

    private Interval RangeOfPredictor()
    {
        // Means of both signs come from the two ends of η, so no one interval holds them; the likelihood then guards
        // itself.
        if (link.Kind == LinkKind.Inverse && MeanRange.Lower < 0 && MeanRange.Upper > 0)
        {
            return new(double.NegativeInfinity, double.PositiveInfinity);
        }

        double atLower = link.Kind == LinkKind.Whittemore && MeanRange.Lower == Reach(link).Lower
            ? double.NegativeInfinity
            : Predictor(MeanRange.Lower);
        double atUpper = Predictor(MeanRange.Upper == 0 ? -0.0 : MeanRange.Upper);
        return IsDecreasing ? new(atUpper, atLower) : new(atLower, atUpper);
    }
}
