using BayesGlm.Families.Curves;

namespace BayesGlm.Families.Moments;

/// <summary>
/// Chains curves from the linear predictor to a mean. A link that already ends on the wanted scale needs none.
/// </summary>
internal static class CurveRoutes
{
    /// <summary>From η to the mean, on the given scale.</summary>
    public static Curve[] ToMean(Link link, VarianceFunction variance, MeanScale target)
    {
        (Curve[] curves, MeanScale scale) = Invert(link, variance);
        return link.Kind == LinkKind.Canonical
            ? [.. curves, .. Rescale(scale, -variance.Origin / variance.Unit, 1 / variance.Unit, target)]
            : [.. curves, .. Convert(scale, target)];
    }

    /// <summary>
    /// From η to the mean of the variance's standard shape, on its scale. Whittemore's corner may be rounded off.
    /// </summary>
    public static Curve[] ToStandardMean(Link link, VarianceFunction variance, double rounding)
    {
        (Curve[] curves, MeanScale scale) = rounding > 0
            ? ([Curve.Of(new RoundedWhittemoreCurve(link.Gamma, rounding))], MeanScale.Logit)
            : Invert(link, variance);
        return link.Kind == LinkKind.Canonical
            ? curves
            : [.. curves, .. Rescale(scale, variance.Origin, variance.Unit, variance.Scale)];
    }

    /// <summary>
    /// The inverse link, on the scale where it is simplest. The canonical link gives the standard shape's mean.
    /// </summary>
    private static (Curve[] Curves, MeanScale Scale) Invert(Link link, VarianceFunction variance) => link.Kind switch
    {
        LinkKind.Identity => ([], MeanScale.Plain),
        LinkKind.Inverse => ([Curve.Of(default(ReciprocalCurve))], MeanScale.Plain),
        LinkKind.Log => ([], MeanScale.Log),
        LinkKind.Sqrt => ([Curve.Of(new LogCurve(0.5))], MeanScale.Log),
        LinkKind.InverseSquare => ([Curve.Of(new LogCurve(-2))], MeanScale.Log),
        LinkKind.Probit => ([Curve.Of(default(ProbitCurve))], MeanScale.Logit),
        LinkKind.CLogLog => ([Curve.Of(default(CLogLogCurve))], MeanScale.Logit),
        LinkKind.Cauchit => ([Curve.Of(default(CauchitCurve))], MeanScale.Logit),
        LinkKind.Whittemore when link.Gamma != 0 => ([Curve.Of(new WhittemoreCurve(link.Gamma))], MeanScale.Logit),
        LinkKind.Logit or LinkKind.Whittemore => ([], MeanScale.Logit),
        _ => ([.. Affine(0, variance.WeightFactor / variance.Unit), .. InvertCanonical(variance)], variance.Scale),
    };

    private static Curve[] InvertCanonical(VarianceFunction variance) => variance.Shape switch
    {
        VarianceShape.Geometric => [Curve.Of(default(LogitOfLogCurve))],
        VarianceShape.Gamma => [.. Affine(0, -1), Curve.Of(new LogCurve(-1))],
        VarianceShape.Power => [.. Affine(0, 1 / (1 - variance.Power)), Curve.Of(new LogCurve(1 - variance.Power))],
        VarianceShape.Secant => [Curve.Of(default(TanCurve))],
        _ => [],
    };

    /// <summary>From a mean m on one scale to (m − origin) / unit on another.</summary>
    private static Curve[] Rescale(MeanScale from, double origin, double unit, MeanScale to)
    {
        if (origin == 0 && unit == 1)
        {
            return Convert(from, to);
        }

        return origin == 0 && unit > 0 && from != MeanScale.Plain
            ? [.. Convert(from, MeanScale.Log), .. Affine(Math.Log(unit), 1), .. Convert(MeanScale.Log, to)]
            : [.. Convert(from, MeanScale.Plain), .. Affine(origin, unit), .. Convert(MeanScale.Plain, to)];
    }

    private static Curve[] Affine(double origin, double unit) =>
        origin == 0 && unit == 1 ? [] : [Curve.Of(new AffineCurve(origin, unit))];

    public static Curve[] Convert(MeanScale from, MeanScale to) => (from, to) switch
    {
        (MeanScale.Plain, MeanScale.Log) => [Curve.Of(new LogCurve(1))],
        (MeanScale.Plain, MeanScale.Logit) => [Curve.Of(default(LogitCurve))],
        (MeanScale.Log, MeanScale.Plain) => [Curve.Of(default(ExpCurve))],
        (MeanScale.Log, MeanScale.Logit) => [Curve.Of(default(LogitOfLogCurve))],
        (MeanScale.Logit, MeanScale.Plain) => [Curve.Of(default(LogisticCurve))],
        (MeanScale.Logit, MeanScale.Log) => [Curve.Of(default(LogLogisticCurve))],
        _ => [],
    };
}
