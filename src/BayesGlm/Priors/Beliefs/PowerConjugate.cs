namespace BayesGlm.Priors.Beliefs;

/// <summary>
/// A proper conjugate prior under the variance μᵖ, for p other than 0, 1 and 2. The density of log μ is in proportion
/// to exp(κμ¹⁻ᵖ/(1 − p) − λμ²⁻ᵖ/(2 − p)) μ¹⁻ᵖ, and has one peak. A change of units keeps that form, so the prior is a
/// shape, whose peak is at μ = 1, and a scale.
/// </summary>
/// <remarks>
/// Above p = 2 the cumulant stays finite as μ grows, so the density of μ falls only as μ⁻ᵖ. Then λ may be negative, the
/// mean is not κ/λ, and up to p = 3 the variance is infinite.
/// </remarks>
internal sealed class PowerConjugate
{
    private readonly double power, kappa, lambda, spread;
    private readonly PeakedDensity logMean;

    /// <summary>
    /// A shape, for which κ = λ + p − 1. Both are given, since either may be too small to be had from the other.
    /// </summary>
    private PowerConjugate(double power, double kappa, double lambda)
    {
        this.power = power;
        this.kappa = kappa;
        this.lambda = lambda;
        spread = 1 / Math.Sqrt(lambda + ((power - 1) * (power - 1)));
        logMean = new(LogDensity, spread);
    }

    /// <summary>The log of the shape's mean.</summary>
    public double LogExpectation => power < 2 ? Special.Log1p((power - 1) / lambda) : logMean.LogExpectation(y => y);

    /// <summary>The log of the standard deviation over the mean.</summary>
    public double LogVariation
    {
        get
        {
            if (power < 2 ? lambda == 0 : power <= 3)
            {
                return double.PositiveInfinity;
            }

            // Rounding in the mean would swamp so small a spread about it.
            if (power * spread < ConjugateForm.Narrow)
            {
                return Math.Log(spread);
            }

            double centre = LogExpectation;
            return logMean.LogExpectation(y => 2 * LogOfRelativeGap(y - centre), split: centre) / 2;
        }
    }

    public static bool IsProper(double power, ConjugateParameters prior) => power < 2
        ? prior is { Kappa: > 0, Lambda: >= 0 }
        : prior is { Kappa: > 0 } or { Kappa: 0, Lambda: < 0 };

    /// <summary>The shapes in order, from the widest at 0.</summary>
    public static PowerConjugate OfConcentration(double power, double concentration) => power < 2
        ? new(power, concentration + (power - 1), concentration)
        : new(power, concentration, concentration - (power - 1));

    /// <summary>The shape of a proper prior, and the log of its scale.</summary>
    public static (PowerConjugate Shape, double LogScale) Of(double power, ConjugateParameters prior)
    {
        // At the peak κ = λμ + (p − 1)μᵖ⁻¹. A negative λ changes sides, so that each side has a log.
        double logKappa = Math.Log(prior.Kappa), logLambda = Math.Log(Math.Abs(prior.Lambda));
        double logRise = Math.Log(power - 1);
        double Excess(double y) => prior.Lambda >= 0
            ? PeakedDensity.LogOfSum(logLambda + y, logRise + ((power - 1) * y)) - logKappa
            : logRise + ((power - 1) * y) - PeakedDensity.LogOfSum(logKappa, logLambda + y);

        // A search is exact to a share of its step, so a second with a short one gives the last digits.
        double logScale = RisingRoot.Find(Excess, start: 0, step: 1);
        logScale = RisingRoot.Find(Excess, logScale, step: 1e-6);
        double logConcentration = power < 2
            ? logLambda + ((2 - power) * logScale)
            : logKappa + ((1 - power) * logScale);
        return (OfConcentration(power, Math.Exp(logConcentration)), logScale);
    }

    /// <summary>The log of a quantile of the shape.</summary>
    public double LogQuantile(TailAreas areas) => logMean.Quantile(areas);

    /// <summary>The prior of this shape on a scale; null if its parameters are beyond the range of numbers.</summary>
    public ConjugateParameters? Scaled(double logScale)
    {
        double scaledKappa = Math.Exp(Math.Log(kappa) + ((power - 1) * logScale));
        double scaledLambda = Math.CopySign(Math.Exp(Math.Log(Math.Abs(lambda)) + ((power - 2) * logScale)), lambda);
        return double.IsNormal(scaledKappa) && (lambda == 0 || double.IsNormal(scaledLambda))
            ? new(scaledKappa, scaledLambda)
            : null;
    }

    /// <summary>log |eˣ − 1|.</summary>
    private static double LogOfRelativeGap(double x) => Math.Max(x, 0) + Math.Log(-Special.Expm1(-Math.Abs(x)));

    /// <summary>weight × (exp(rate × y) − 1 − rate × y)/rate, which keeps its digits near y = 0.</summary>
    private static double Term(double weight, double rate, double y)
    {
        double x = rate * y, excess = Math.Abs(x) < 0.01 ? Special.XMinusLog1p(Special.Expm1(x)) : Math.Exp(x) - 1 - x;
        return weight == 0 ? 0 : weight * excess / rate;
    }

    /// <summary>
    /// At the peak the parts that are linear in y cancel. Where both terms overflow, towards μ = 0, the first prevails.
    /// </summary>
    private double LogDensity(double y)
    {
        double value = Term(kappa, 1 - power, y) - Term(lambda, 2 - power, y);
        return value < double.PositiveInfinity ? value : double.NegativeInfinity;
    }
}
