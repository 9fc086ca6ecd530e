namespace BayesGlm.Priors.Beliefs;

/// <summary>
/// The distributions that conjugate priors give the mean under one variance function.
/// They are worked on a scale y that rises with the mean and stretches its range over the whole line.
/// </summary>
/// <remarks>
/// On the standard shape, a total K and a weight L make the mean normal(K/L, 1/L), gamma(K, L), beta(K, L − K),
/// the odds of beta(K, L + 1), K over gamma(L + 1), or of Pearson's type IV. For other powers of the mean see
/// <see cref="PowerConjugate"/>.
/// </remarks>
internal sealed class ConjugateForm(VarianceFunction variance)
{
    /// <summary>
    /// Where y has a smaller standard deviation than this, it is normal to within the rounding of the exact integrals.
    /// </summary>
    public const double Narrow = 1e-6;

    /// <summary>Below this, a gamma or beta tail is its series' first term, whose log does not underflow.</summary>
    private const double Tiny = 1e-300;

    /// <summary>
    /// −1 where the mean lies below the root of the variance, so that the standard mean falls as it rises.
    /// </summary>
    private readonly int side = Math.Sign(variance.Unit);

    public VarianceFunction Variance => variance;

    public Interval Range => variance.MeanRange;

    public bool IsPower => variance.Shape == VarianceShape.Power;

    /// <summary>
    /// Whether the mean ends at 1, so that its distance from there is in <see cref="ConjugateParameters.Failures"/>.
    /// </summary>
    private bool HasFailures => variance.Shape == VarianceShape.Binomial && Range.Upper == 1;

    public double Scale(double mean) => variance.Shape switch
    {
        VarianceShape.Normal => mean,
        VarianceShape.Secant => Math.Asinh((mean - variance.Origin) / variance.Unit),
        VarianceShape.Binomial => Math.Log((mean - Range.Lower) / (Range.Upper - mean)),
        _ => side * Math.Log((mean - variance.Origin) / variance.Unit),
    };

    public double Mean(double y) => variance.Origin + variance.Unit * variance.Shape switch
    {
        VarianceShape.Normal => y,
        VarianceShape.Secant => Math.Sinh(y),
        VarianceShape.Binomial => Special.Logistic(y),
        _ => Math.Exp(side * y),
    };

    /// <summary>The slope of the mean in y.</summary>
    public double Slope(double mean) => variance.Shape switch
    {
        VarianceShape.Normal => 1,
        VarianceShape.Secant => double.Hypot(mean - variance.Origin, variance.Unit),
        VarianceShape.Binomial => (mean - Range.Lower) * (Range.Upper - mean) / variance.Unit,
        _ => Math.Abs(mean - variance.Origin),
    };

    /// <summary>√v(μ) for a quadratic variance, even where its square overflows or underflows.</summary>
    public double RootOfVariance(double mean) =>
        variance.Shape == VarianceShape.Gamma || double.IsInfinity(variance.At(mean))
            ? Math.Sqrt(variance.T) * Math.Abs(mean - variance.Origin)
            : Math.Sqrt(variance.At(mean));

    /// <summary>
    /// Under a quadratic variance, the least of the parameters that must be positive for the prior to be proper.
    /// </summary>
    public double Margin(ConjugateParameters prior) => variance.Shape is VarianceShape.Normal or VarianceShape.Secant
        ? Standard(prior).B
        : Math.Min(Standard(prior).A, Standard(prior).B);

    public bool IsProper(ConjugateParameters prior) =>
        IsPower ? PowerConjugate.IsProper(variance.Power, prior) : Margin(prior) > 0;

    /// <summary>Whether the prior is proper, or a limit of proper priors.</summary>
    public bool Allows(ConjugateParameters prior) =>
        IsPower ? prior.Kappa >= 0 && (prior.Lambda >= 0 || variance.Power > 2) : Margin(prior) >= 0;

    /// <summary>The prior mean; NaN if there is none.</summary>
    public double Expectation(ConjugateParameters prior)
    {
        if (variance.Power > 2 && IsProper(prior))
        {
            (PowerConjugate shape, double logScale) = PowerConjugate.Of(variance.Power, prior);
            return Math.Exp(logScale + shape.LogExpectation);
        }

        return prior.Lambda > 0 ? prior.Kappa / prior.Lambda : double.NaN;
    }

    /// <summary>
    /// The standard deviation of the mean under a proper prior. Under a quadratic variance its square is v(m)/(λ − t).
    /// </summary>
    public double StandardDeviation(ConjugateParameters prior)
    {
        if (IsPower)
        {
            double variation = Math.Exp(PowerConjugate.Of(variance.Power, prior).Shape.LogVariation);
            return double.IsInfinity(variation) ? variation : variation * Expectation(prior);
        }

        if (variance.Shape == VarianceShape.Binomial)
        {
            // A mean near the upper end has lost its distance from it, which the parameters keep.
            (double a, double b) = Standard(prior);
            return variance.Unit * Math.Sqrt(a / (a + b)) * Math.Sqrt(b / (a + b)) / Math.Sqrt(a + b + 1);
        }

        return prior.Lambda > variance.T
            ? RootOfVariance(Expectation(prior)) / Math.Sqrt(prior.Lambda - variance.T)
            : double.PositiveInfinity;
    }

    /// <summary>
    /// The prior whose log density on the scale y has this peak and this curvature there.
    /// Under a quadratic variance every proper prior is one of these.
    /// </summary>
    public ConjugateParameters Peaked(double y, double curvature)
    {
        double u = side * y;
        (double a, double b) = variance.Shape switch
        {
            VarianceShape.Normal => (curvature * u, curvature),
            VarianceShape.Secant => (curvature * Math.Sinh(u), curvature),
            VarianceShape.Poisson => (curvature, curvature * Math.Exp(-u)),
            VarianceShape.Gamma => (curvature * Math.Exp(u), curvature),
            _ => (curvature * (1 + Math.Exp(u)), curvature * (1 + Math.Exp(-u))),
        };

        // This undoes Standard.
        double unitWeight = variance.Unit / variance.WeightFactor;
        double lambda = variance.Shape == VarianceShape.Binomial
            ? (a + b) / variance.WeightFactor
            : (b / variance.WeightFactor) - variance.T;
        var prior = new ConjugateParameters((a * unitWeight) + (lambda * variance.Origin), lambda);
        return HasFailures ? prior with { Failures = b * unitWeight } : prior;
    }

    /// <summary>The tail areas at a point y, under a quadratic variance.</summary>
    public TailAreas Areas(double y, ConjugateParameters prior)
    {
        (double a, double b) = Standard(prior);
        double u = side * y;
        if (AsNormal(a, b) is var (centre, deviation))
        {
            double below = Tails.NormalLower((u - centre) / deviation);
            double above = Tails.NormalLower((centre - u) / deviation);
            return Oriented(new(below, above));
        }

        return Oriented(variance.Shape switch
        {
            VarianceShape.Secant => new PearsonFour(a, b).Areas(u),
            VarianceShape.Poisson => GammaAreas(u, b, a),
            VarianceShape.Gamma => GammaAreas(-u, a, b).Mirrored,
            _ => IncompleteIntegrals.Beta(Special.Logistic(u), Special.Logistic(-u), a, b),
        });
    }

    /// <summary>The point y that has the given tail areas. It stays finite where the mean underflows.</summary>
    public double Quantile(TailAreas areas, ConjugateParameters prior)
    {
        if (IsPower)
        {
            (PowerConjugate shape, double logScale) = PowerConjugate.Of(variance.Power, prior);
            return logScale + shape.LogQuantile(areas);
        }

        (double a, double b) = Standard(prior);
        areas = Oriented(areas);
        if (AsNormal(a, b) is var (centre, deviation))
        {
            double score = areas.Lower < areas.Upper
                ? Quantiles.Normal(areas.Lower)
                : Quantiles.NormalUpper(areas.Upper);
            return side * (centre + (deviation * score));
        }

        return side * variance.Shape switch
        {
            VarianceShape.Secant => new PearsonFour(a, b).Quantile(areas),
            VarianceShape.Poisson => GammaLog(areas, a) - Math.Log(b),
            VarianceShape.Gamma => Math.Log(a) - GammaLog(areas.Mirrored, b),
            _ => BetaLogit(areas, a, b),
        };
    }

    private static double LogLower(TailAreas areas) =>
        areas.Lower < areas.Upper ? Math.Log(areas.Lower) : Special.Log1p(-areas.Upper);

    private static TailAreas GammaAreas(double logValue, double rate, double shape)
    {
        double x = rate * Math.Exp(logValue);
        return x < Tiny
            ? TailAreas.FromLogLower((shape * (logValue + Math.Log(rate))) - Special.LogGammaRatio(1, shape))
            : IncompleteIntegrals.Gamma(x, shape);
    }

    private static double GammaLog(TailAreas areas, double shape) => Quantiles.GammaLog(areas, shape) switch
    {
        double.NegativeInfinity => (LogLower(areas) + Special.LogGammaRatio(1, shape)) / shape,
        var log => log,
    };

    private static double BetaLogit(TailAreas areas, double a, double b) => Quantiles.BetaLogit(areas, a, b) switch
    {
        double.NegativeInfinity => BetaLogitFarBelow(areas, a, b),
        double.PositiveInfinity => -BetaLogitFarBelow(areas.Mirrored, b, a),
        var logit => logit,
    };

    private static double BetaLogitFarBelow(TailAreas areas, double a, double b) =>
        (LogLower(areas) + Special.LogGammaRatio(1, a) - Special.LogGammaRatio(b, a)) / a;

    /// <summary>
    /// The centre and standard deviation of the standard y, if it is normal or so narrow that it may as well be.
    /// </summary>
    private (double Centre, double Deviation)? AsNormal(double a, double b)
    {
        double deviation = Math.Sqrt(variance.Shape switch
        {
            VarianceShape.Poisson => 1 / a,
            VarianceShape.Binomial or VarianceShape.Geometric => (1 / a) + (1 / b),
            _ => 1 / b,
        });
        return variance.Shape switch
        {
            VarianceShape.Normal => (a / b, deviation),
            _ when !(deviation < Narrow / 2) => null,
            VarianceShape.Secant => (Math.Asinh(a / b), deviation),
            _ => (Math.Log(a / b), deviation),
        };
    }

    /// <summary>The two parameters of the standard distribution.</summary>
    private (double A, double B) Standard(ConjugateParameters prior)
    {
        double perUnit = variance.WeightFactor / variance.Unit, weight = variance.WeightFactor * prior.Lambda;
        return (perUnit * (prior.Kappa - prior.Lambda * variance.Origin), variance.Shape switch
        {
            VarianceShape.Normal or VarianceShape.Poisson => weight,
            VarianceShape.Binomial =>
                perUnit * (HasFailures ? prior.Failures : prior.Lambda * Range.Upper - prior.Kappa),
            _ => variance.WeightFactor * (prior.Lambda + variance.T),
        });
    }

    private TailAreas Oriented(TailAreas areas) => side > 0 ? areas : areas.Mirrored;
}
