namespace BayesGlm;

/// <summary>A way to measure how far a response lies from its mean.</summary>
public enum ResidualKind
{
    /// <summary>The signed root of the observation's share in the deviance.</summary>
    Deviance,

    /// <summary>The response less the mean, over its standard deviation at unit dispersion.</summary>
    Pearson,

    /// <summary>The response less the mean.</summary>
    Response,

    /// <summary>The deviance residual over √(φ (1 − leverage)). Only the fitted rows have one.</summary>
    StandardisedDeviance,

    /// <summary>The Pearson residual over √(φ (1 − leverage)). Only the fitted rows have one.</summary>
    StandardisedPearson,

    /// <summary>The randomised quantile residual of Dunn and Smyth (1996), which is standard normal under a true model, even for counts.</summary>
    Quantile,
}

/// <summary>Which residuals are wanted.</summary>
public sealed class ResidualOptions
{
    /// <summary>The kind; deviance residuals by default, as in R.</summary>
    public ResidualKind Kind { get; init; }

    /// <summary>The category whose counts are checked. A multinomial needs one, and no other family takes one.</summary>
    public string? Category { get; init; }

    /// <summary>The seed that spreads the quantile residuals of counts and of exact zeros; 0 by default.</summary>
    public int Seed { get; init; }
}
