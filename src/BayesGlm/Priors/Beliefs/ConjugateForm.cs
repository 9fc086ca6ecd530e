using BayesGlm.Families;
using BayesGlm.Numerics;

namespace BayesGlm.Priors;

/// <summary>
/// The distributions that conjugate priors give the mean under one quadratic variance.
/// They are worked on a scale y that rises with the mean and stretches its range over the whole line.
/// </summary>
/// <remarks>
/// On the standard shape, a total K and a weight L make the mean normal(K/L, 1/L), gamma(K, L), beta(K, L − K),
/// the odds of beta(K, L + 1), K over gamma(L + 1), or of Pearson's type IV.
/// </remarks>
internal sealed class ConjugateForm(VarianceFunction variance)
{
    /// <summary>−1 where the mean lies below the root of the variance, so that the standard mean falls as it rises.</summary>
    private readonly int side = Math.Sign(variance.Unit);

    public VarianceFunction Variance => variance;

    public Interval Range => variance.MeanRange;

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

    /// <summary>The least of the parameters that must be positive for the prior to be proper. At 0 it is a limit of proper priors.</summary>
    public double Margin(ConjugateParameters prior) => variance.Shape is VarianceShape.Normal or VarianceShape.Secant
        ? Standard(prior).B
        : Math.Min(Standard(prior).A, Standard(prior).B);

    /// <summary>The prior whose density on the scale y peaks at the given mean. Every proper prior is one of these.</summary>
    public ConjugateParameters Peaked(double mean, double concentration) => variance.T > 0
        ? new(concentration * mean - variance.T * variance.Origin, concentration - variance.T)
        : ConjugateParameters.FromMean(mean, concentration);

    public TailAreas Areas(double y, ConjugateParameters prior)
    {
        (double a, double b) = Standard(prior);
        double u = side * y;
        return Oriented(variance.Shape switch
        {
            VarianceShape.Normal => new(Tails.NormalLower((u - a / b) * Math.Sqrt(b)), Tails.NormalLower((a / b - u) * Math.Sqrt(b))),
            VarianceShape.Secant => new PearsonFour(a, b).Areas(u),
            VarianceShape.Poisson => IncompleteIntegrals.Gamma(b * Math.Exp(u), a),
            VarianceShape.Gamma => IncompleteIntegrals.Gamma(a * Math.Exp(-u), b).Mirrored,
            _ => IncompleteIntegrals.Beta(Special.Logistic(u), Special.Logistic(-u), a, b),
        });
    }

    /// <summary>The point y that has the given tail areas.</summary>
    public double Quantile(TailAreas areas, ConjugateParameters prior)
    {
        (double a, double b) = Standard(prior);
        areas = Oriented(areas);
        return side * variance.Shape switch
        {
            VarianceShape.Normal => a / b + (areas.Lower < areas.Upper ? Quantiles.Normal(areas.Lower) : Quantiles.NormalUpper(areas.Upper)) / Math.Sqrt(b),
            VarianceShape.Secant => new PearsonFour(a, b).Quantile(areas),
            VarianceShape.Poisson => Quantiles.GammaLog(areas, a) - Math.Log(b),
            VarianceShape.Gamma => Math.Log(a) - Quantiles.GammaLog(areas.Mirrored, b),
            _ => Quantiles.BetaLogit(areas, a, b),
        };
    }

    /// <summary>The two parameters of the standard distribution.</summary>
    private (double A, double B) Standard(ConjugateParameters prior)
    {
        double perUnit = variance.WeightFactor / variance.Unit, weight = variance.WeightFactor * prior.Lambda;
        return (perUnit * (prior.Kappa - prior.Lambda * variance.Origin), variance.Shape switch
        {
            VarianceShape.Normal or VarianceShape.Poisson => weight,
            VarianceShape.Binomial => perUnit * (Range.Upper == 1 ? prior.Failures : prior.Lambda * Range.Upper - prior.Kappa),
            _ => variance.WeightFactor * (prior.Lambda + variance.T),
        });
    }

    private TailAreas Oriented(TailAreas areas) => side > 0 ? areas : areas.Mirrored;
}
