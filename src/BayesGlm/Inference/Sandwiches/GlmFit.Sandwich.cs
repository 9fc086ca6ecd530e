using BayesGlm.Inference.Sandwiches;

namespace BayesGlm;

public sealed partial class GlmFit
{
    /// <summary>
    /// The same estimates with a sandwich covariance, which holds even if the family's variance is wrong. Every test,
    /// interval and prediction of the result uses it, with t and F on the residual degrees of freedom.
    /// </summary>
    /// <param name="data">The fitted data.</param>
    /// <param name="kind">The correction for small samples.</param>
    /// <exception cref="GlmException">
    /// These are other data, the fit is design-based or on the boundary, or HC2 or HC3 meets a leverage of 1.
    /// </exception>
    public GlmFit WithSandwich(Dataset data, SandwichKind kind) => new(RobustCovariance.Of(this, data, kind));

    /// <summary>The same from a source, which is read once, a batch at a time.</summary>
    /// <param name="source">The fitted data, in any order and any files.</param>
    /// <param name="kind">The correction for small samples.</param>
    /// <param name="cancellationToken">Stops the work within one batch.</param>
    /// <exception cref="GlmException">
    /// These are other data, the fit is design-based or on the boundary, or HC2 or HC3 meets a leverage of 1.
    /// </exception>
    public GlmFit WithSandwich(DataSource source, SandwichKind kind, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(source);
        return new(RobustCovariance.Of(this, source, kind, Execution.Of(null, cancellationToken)));
    }
}
