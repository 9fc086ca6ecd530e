namespace BayesGlm;

/// <summary>How <see cref="Glm.FromFit"/> takes an earlier fit as a prior.</summary>
public sealed class FitUpdateOptions
{
    /// <summary>
    /// The factor on the earlier fit's information, above 0 and at most 1. At 0.5, an earlier row counts as half a new
    /// one. The default is 1.
    /// </summary>
    public double Weight { get; init; } = 1;

    /// <summary>
    /// How to get the new rows' dispersion; by default, as the earlier fit got its own. With few rows, fix it at the
    /// earlier estimate.
    /// </summary>
    public Dispersion? Dispersion { get; init; }
}
