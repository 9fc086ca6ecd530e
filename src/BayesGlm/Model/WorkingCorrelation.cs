namespace BayesGlm;

/// <summary>
/// How the rows of a cluster are taken to vary together. The right choice makes the estimates more precise, and the
/// standard errors hold under any.
/// </summary>
public enum WorkingCorrelation
{
    /// <summary>Not at all: the estimates are those of independent rows.</summary>
    Independent,

    /// <summary>Any two rows of a cluster have the same correlation α.</summary>
    Exchangeable,

    /// <summary>
    /// AR(1): rows that lie t apart in <see cref="ModelOptions.Times"/>, or else in their cluster's order, have the
    /// correlation α to the power t.
    /// </summary>
    Autoregressive,
}
