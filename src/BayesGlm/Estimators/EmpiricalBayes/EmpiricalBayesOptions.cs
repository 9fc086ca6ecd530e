namespace BayesGlm;

/// <summary>What empirical Bayes estimates, and how it shrinks.</summary>
public sealed class EmpiricalBayesOptions
{
    /// <summary>Fixes the prior precision λ, above 0 and perhaps infinite. By default it is estimated.</summary>
    public double? PriorPrecision { get; init; }

    /// <summary>
    /// Whether to average each unit's posterior over that of λ, in place of taking λ at its estimate as Piegorsch and
    /// Casella (1990) do. Intervals then keep their level with few units, and where the estimate of λ is infinite.
    /// </summary>
    public bool IntegratePriorPrecision { get; init; }

    /// <summary>
    /// What decides how far a Poisson count is shrunk. By default that is its exposure or precision weight, and without
    /// either all are shrunk alike. A model with an <c>offset()</c> in their place must say.
    /// </summary>
    public PoissonShrinkage? PoissonShrinkage { get; init; }

    /// <summary>
    /// Whether to estimate the γ of Whittemore's link too, and test it against the logit. The model must be binomial,
    /// with the logit or Whittemore's link; the search starts from the logit either way.
    /// </summary>
    public bool EstimateLinkGamma { get; init; }

    /// <summary>
    /// Whether the rows' variances take λ and γ as known and allow only for doubt about the coefficients, as the tables
    /// of Piegorsch and Casella (1990) do. By default they allow for every estimated parameter.
    /// </summary>
    public bool VarianceFromCoefficientsOnly { get; init; }

    /// <summary>The most threads to use; every processor by default. The result does not depend on it.</summary>
    public int? Threads { get; init; }
}

/// <summary>
/// How the true rates behind Poisson counts vary. Below, t is a row's exposure and M its expected count.
/// </summary>
public enum PoissonShrinkage
{
    /// <summary>
    /// The regression gets the weight λ / (λ + t), so λ has the units of the exposure. A count's variance is M (1 + t /
    /// λ).
    /// </summary>
    ByExposure,

    /// <summary>
    /// The regression gets the weight λ / (λ + M), as in disease mapping and road safety. A count's variance is M (1 +
    /// M / λ): NB2.
    /// </summary>
    ByExpectedCount,

    /// <summary>
    /// The regression gets the weight λ / (λ + 1) in every row. A count's variance is M (1 + 1 / λ): NB1.
    /// </summary>
    AllAlike,
}

/// <summary>Where the prior precision of an empirical Bayes fit came from.</summary>
public enum PriorPrecisionStatus
{
    /// <summary>It is a finite maximum of the marginal likelihood.</summary>
    Estimated,

    /// <summary>
    /// The marginal likelihood is greatest at infinity: the units vary no more than chance explains.
    /// Unless λ is integrated out, each gets the regression's mean.
    /// </summary>
    Infinite,

    /// <summary>The options fixed it.</summary>
    Fixed,
}
