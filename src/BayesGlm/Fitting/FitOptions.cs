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

    /// <summary>
    /// With group effects, whether to estimate their spread with the coefficients integrated out (REML). By default
    /// that is done for a normal response with the identity link, unless the model has a survey design.
    /// </summary>
    public bool? Restricted { get; init; }

    /// <summary>
    /// With one group effect for each level of one factor, the points of adaptive Gauss–Hermite quadrature, up to 100.
    /// The default of 1 is Laplace's approximation, which is exact for a linear model.
    /// </summary>
    public int QuadraturePoints { get; init; } = 1;

    internal FitOptions AllowingLimits() => new()
    {
        Threads = Threads,
        AllowLimitingFit = true,
        AllowUnconverged = AllowUnconverged,
        MaxIterations = MaxIterations,
        Restricted = Restricted,
        QuadraturePoints = QuadraturePoints,
    };
}
