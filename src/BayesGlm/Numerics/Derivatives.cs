namespace BayesGlm.Numerics;

/// <summary>Which derivatives are wanted with a value.</summary>
internal enum Derivatives
{
    /// <summary>The gradient alone.</summary>
    Gradient,

    /// <summary>The gradient, and minus the Hessian: the observed information.</summary>
    Observed,

    /// <summary>The gradient, and the expected information, which is never indefinite.</summary>
    Fisher,
}
