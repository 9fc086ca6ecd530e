namespace BayesGlm;

/// <summary>Which residuals are wanted.</summary>
public sealed class ResidualOptions
{
    /// <summary>The kind; deviance residuals by default, as in R.</summary>
    public ResidualKind Kind { get; init; }

    /// <summary>
    /// The category whose counts are checked. A multinomial needs one, as an ordinal does for any but quantile
    /// residuals. No other family takes one.
    /// </summary>
    public string? Category { get; init; }

    /// <summary>The seed that spreads the quantile residuals of counts and of exact zeros; 0 by default.</summary>
    public int Seed { get; init; }
}
