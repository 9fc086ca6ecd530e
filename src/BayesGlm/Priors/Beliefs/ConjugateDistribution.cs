using BayesGlm.Priors.Beliefs;

namespace BayesGlm;

/// <summary>The distribution of a mean whose natural parameter θ has the density exp(κθ − λb(θ)).</summary>
public sealed class ConjugateDistribution
{
    private readonly ConjugateForm form;
    private readonly ConjugateParameters parameters;

    internal ConjugateDistribution(ConjugateForm form, ConjugateParameters parameters) =>
        (this.form, this.parameters) = (form, parameters);

    /// <summary>κ, the prior total.</summary>
    public double Kappa => parameters.Kappa;

    /// <summary>λ, the prior weight: the number of trials or observations that the prior is worth.</summary>
    public double Lambda => parameters.Lambda;

    /// <summary>
    /// Whether the density has a finite integral. An improper prior can be used in a fit, but has no quantiles.
    /// </summary>
    public bool IsProper => form.IsProper(parameters);

    /// <summary>
    /// The prior mean κ/λ. It is NaN when λ is not positive, for then there is none. Under a power of μ above 2, such
    /// as the inverse Gaussian's, every proper prior has a mean, which is found by quadrature and is below κ/λ.
    /// </summary>
    public double Mean => form.Expectation(parameters);

    /// <summary>
    /// The prior standard deviation. It is infinite where the tails are too heavy, and NaN for an improper prior.
    /// </summary>
    public double StandardDeviation => IsProper ? form.StandardDeviation(parameters) : double.NaN;

    /// <summary>The value that the mean lies below with the given probability.</summary>
    /// <param name="probability">A probability, from 0 to 1.</param>
    /// <exception cref="GlmException">The prior is improper.</exception>
    public double Quantile(double probability) => probability is >= 0 and <= 1
        ? At(TailAreas.FromLower(probability))
        : throw GlmException.Of($"The probability of a quantile must be from 0 to 1, but it is {probability}.");

    /// <summary>The central interval that holds the mean with the given probability.</summary>
    /// <param name="level">The probability, such as 0.95.</param>
    /// <exception cref="GlmException">The prior is improper.</exception>
    public Interval Interval(double level = 0.95)
    {
        double tail = BayesGlm.Interval.TailOf(level);
        return new(At(TailAreas.FromLower(tail)), At(TailAreas.FromUpper(tail)));
    }

    /// <summary>The parameters, the mean and the standard deviation.</summary>
    public override string ToString() => $"kappa {TextTable.Number(Kappa)}, lambda {TextTable.Number(Lambda)}, "
        + $"mean {TextTable.Number(Mean)}, standard deviation {TextTable.Number(StandardDeviation)}";

    private double At(TailAreas areas) => IsProper
        ? form.Mean(form.Quantile(areas, parameters))
        : throw GlmException.Of(
            $"The prior with kappa {Kappa} and lambda {Lambda} is improper, so it has no quantiles.",
            $"State a positive size and a mean inside the family's range.");
}
