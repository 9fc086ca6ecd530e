using System.Runtime.CompilerServices;
using BayesGlm.Families.Curves;
using BayesGlm.Numerics;

namespace BayesGlm.Families;

/// <summary>A link within a family: the way from the linear predictor η to the mean and back, and where it is open.</summary>
internal sealed class MeanFunction
{
    /// <summary>Stands for an infinite η or logit: every curve has reached its limit here, and none overflows.</summary>
    public const double InfinityStandIn = 1e100;

    private readonly Link link;
    private readonly VarianceFunction variance;
    private readonly Curve[] toMean;

    public MeanFunction(Link link, VarianceFunction variance, double rounding = 0)
    {
        this.link = link;
        this.variance = variance;
        toMean = CurveRoutes.ToMean(link, variance, MeanScale.Plain);
        ToStandardMean = CurveRoutes.ToStandardMean(link, variance, rounding);

        Interval reach = Reach(link), allowed = variance.MeanRange;
        MeanRange = new(Math.Max(reach.Lower, allowed.Lower), Math.Min(reach.Upper, allowed.Upper));
        if (MeanRange.Lower >= MeanRange.Upper)
        {
            throw GlmException.Of($"The {link} link gives means in {reach}, but the variance is positive only in {allowed}. Choose another link.");
        }

        PredictorRange = RangeOfPredictor();
    }

    /// <summary>The open range of the means that the link gives and the family allows.</summary>
    public Interval MeanRange { get; }

    /// <summary>The open range of η that gives those means.</summary>
    public Interval PredictorRange { get; }

    public bool IsBounded => double.IsFinite(PredictorRange.Lower) || double.IsFinite(PredictorRange.Upper);

    /// <summary>Whether the mean falls as η rises.</summary>
    public bool IsDecreasing => link.Kind is LinkKind.Inverse or LinkKind.InverseSquare;

    /// <summary>Whether η is a pure number, so that 1 is its natural scale whatever the units of the response.</summary>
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
        const int Width = Lanes.Widest;
        Span<double> work = stackalloc double[4 * Width];
        work[..Width].Fill(Math.Clamp(predictor, -InfinityStandIn, InfinityStandIn));
        Curve.Compose(toMean, work[..Width], work[Width..(2 * Width)], work[(2 * Width)..(3 * Width)], work[(3 * Width)..]);
        return new(double.IsInfinity(predictor) ? Limit(Math.Sign(predictor)) : work[Width], work[2 * Width], work[3 * Width]);
    }

    /// <summary>Replaces each η by its mean.</summary>
    [MethodImpl(Lanes.Hot)]
    public void ToMeans(Span<double> values)
    {
        const int Width = 16 * Lanes.Widest;
        Span<double> predictors = stackalloc double[Width], means = stackalloc double[Width];
        Span<double> slopes = stackalloc double[Width], secondDerivatives = stackalloc double[Width];
        for (int start = 0; start < values.Length; start += Width)
        {
            Span<double> part = values.Slice(start, Math.Min(Width, values.Length - start));
            int padded = Lanes.Pad(part.Length);
            part.CopyTo(predictors);
            Curve.Compose(toMean, predictors[..padded], means[..padded], slopes[..padded], secondDerivatives[..padded]);
            for (int i = 0; i < part.Length; i++)
            {
                part[i] = double.IsInfinity(part[i]) ? Limit(Math.Sign(part[i])) : means[i];
            }
        }
    }

    /// <summary>The mean at the upper (+1) or lower (−1) end of η's range.</summary>
    public double Limit(int direction) =>
        CrossesPole ? 0 : (direction > 0) != IsDecreasing ? MeanRange.Upper : MeanRange.Lower;

    /// <summary>The inverse link gives means of both signs, with a pole between them at η = 0.</summary>
    public bool CrossesPole => link.Kind == LinkKind.Inverse && double.IsInfinity(MeanRange.Lower) && double.IsInfinity(MeanRange.Upper);

    private static Interval Reach(Link link) => link.Kind switch
    {
        LinkKind.Identity or LinkKind.Inverse or LinkKind.Canonical => new(double.NegativeInfinity, double.PositiveInfinity),
        LinkKind.Log or LinkKind.Sqrt or LinkKind.InverseSquare => new(0, double.PositiveInfinity),
        _ => new(link.Gamma < 0 ? -link.Gamma / (1 - link.Gamma) : 0, 1),
    };

    private Interval RangeOfPredictor()
    {
        // Means of both signs come from the two ends of η, so no one interval holds them; the likelihood then guards itself.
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
