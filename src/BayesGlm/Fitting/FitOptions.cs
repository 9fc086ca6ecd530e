using BayesGlm.Fitting.Maximiser;

namespace BayesGlm;

/// <summary>How to fit, and which unusual results to accept.</summary>
public sealed class FitOptions
{
    /// <summary>The most threads to use; every processor by default. The result does not depend on it.</summary>
    public int? Threads { get; init; }

    /// <summary>
    /// Whether to return the limiting fit, instead of throwing, where the data are separated or the maximum lies on the
    /// boundary of the mean's range. The fit's status then says so.
    /// </summary>
    public bool AllowLimitingFit { get; init; }

    /// <summary>
    /// Whether to return the last point, instead of throwing, where no maximum was reached. The fit's status then says
    /// so.
    /// </summary>
    public bool AllowUnconverged { get; init; }

    /// <summary>The most Newton steps in one climb; 500 by default.</summary>
    public int MaxIterations { get; init; } = StoppingRule.DefaultIterations;
}
