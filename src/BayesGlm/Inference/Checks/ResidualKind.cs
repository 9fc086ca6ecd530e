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

    /// <summary>
    /// The randomised quantile residual of Dunn and Smyth (1996): standard normal under a true model, even for counts.
    /// </summary>
    Quantile,
}
