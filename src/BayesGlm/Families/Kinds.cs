namespace BayesGlm.Families;

internal enum LinkKind
{
    Identity,
    Log,
    Logit,
    Probit,
    CLogLog,
    Cauchit,
    Inverse,
    InverseSquare,
    Sqrt,
    Canonical,
    Whittemore,
}

internal enum FamilyKind
{
    Normal,
    Poisson,
    Binomial,
    Gamma,
    Multinomial,
    QuasiPoisson,
    QuasiBinomial,
    NegativeBinomial,
    Quadratic,
    Tweedie,
    InverseGaussian,
}

/// <summary>The standard variance functions. Every family is one of them after a change of origin and unit.</summary>
internal enum VarianceShape
{
    /// <summary>1.</summary>
    Normal,

    /// <summary>μ.</summary>
    Poisson,

    /// <summary>μ − μ².</summary>
    Binomial,

    /// <summary>μ + μ².</summary>
    Geometric,

    /// <summary>μ².</summary>
    Gamma,

    /// <summary>1 + μ².</summary>
    Secant,

    /// <summary>μ to a power above 1.</summary>
    Power,
}

/// <summary>A way to carry a mean. A likelihood keeps its tails only on the scale that stretches its range to the whole line.</summary>
internal enum MeanScale
{
    Plain,
    Log,
    Logit,
}
