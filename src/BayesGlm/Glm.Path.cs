using BayesGlm.Estimators.Paths;

namespace BayesGlm;

public sealed partial class Glm
{
    /// <summary>
    /// Fits the lasso or an elastic net at falling values of λ, and chooses among them by cross-validation. A term that
    /// the model's prior names with <c>For</c> keeps its own prior, as in <c>Prior.Flat.For("age", Prior.Flat)</c>.
    /// </summary>
    /// <param name="options">The mix α, the values of λ, and the folds.</param>
    /// <param name="cancellationToken">Stops the work within one pass over the data.</param>
    /// <exception cref="SeparationException">The unpenalised terms separate the data.</exception>
    /// <exception cref="GlmException">
    /// The model has group effects, its prior leaves no room for a penalty, or it has fewer clusters than folds.
    /// </exception>
    public PenaltyPath FitPath(PenaltyPathOptions? options = null, CancellationToken cancellationToken = default)
    {
        options ??= new();
        Likelihood rows = InMemory("A path of the elastic net", "Use Fit with Prior.Normal.");
        return PathEstimator.Run(rows, Prior, options, Execution.Of(options.Threads, cancellationToken));
    }
}
