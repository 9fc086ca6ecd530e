namespace BayesGlm;

/// <summary>How a sandwich covariance allows for residuals being smaller than errors.</summary>
public enum SandwichKind
{
    /// <summary>Not at all.</summary>
    HC0,

    /// <summary>By the observations over the residual degrees of freedom.</summary>
    HC1,

    /// <summary>Each squared residual is divided by 1 − leverage.</summary>
    HC2,

    /// <summary>Each squared residual is divided by the square of 1 − leverage: the safest in small samples.</summary>
    HC3,
}
