namespace BayesGlm;

/// <summary>What kind of point a fit is.</summary>
public enum FitStatus
{
    /// <summary>A maximum inside the mean's range.</summary>
    Converged,

    /// <summary>The limit that the likelihood approaches as some coefficients become infinite.</summary>
    Separated,

    /// <summary>A maximum at which some means lie at an end of their range. It has no standard errors.</summary>
    OnBoundary,

    /// <summary>The last point of a search that reached no maximum.</summary>
    Unconverged,
}
