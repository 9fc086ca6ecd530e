using BayesGlm.Estimators.Bootstrap;

namespace BayesGlm;

public sealed partial class Glm
{
    /// <summary>
    /// Draws from the Bayesian bootstrap posterior, which does not assume that the family's variance is right. Each
    /// draw is the mode under Dirichlet weights that follow the model's weights, clusters and strata. An informative
    /// prior is redrawn for each draw, so that its own uncertainty is in them. With nested group effects, whole
    /// top-level groups are reweighted by default, and each draw refits the variances too.
    /// </summary>
    /// <param name="options">The number of draws, the seed and the unit that was sampled.</param>
    /// <param name="cancellationToken">Stops the work within one pass over the data.</param>
    /// <exception cref="SeparationException">The data alone are separated.</exception>
    /// <exception cref="ConvergenceException">The full fit or a draw reached no maximum.</exception>
    /// <exception cref="GlmException">
    /// The intervals would be falsely narrow, or the options do not suit the model.
    /// </exception>
    public Posterior Bootstrap(BootstrapOptions? options = null, CancellationToken cancellationToken = default)
    {
        options ??= new();
        if (Source is null)
        {
            options = DrawHost?.Sharing(Likelihood, Prior, options, cancellationToken) ?? options;
        }
        else
        {
            SourceChecks.RequireSuitable(Source, Prior, options);
        }

        return new(WithRows(
            Execution.Of(options.Threads, cancellationToken),
            rows => BayesianBootstrap.Run(rows, Prior, options, options.Seed, options.Progress, cancellationToken)));
    }

    /// <summary>
    /// Drops, one at a time, the column or term whose bootstrap mean is fewest SDs from 0, until all that remain pass a
    /// threshold.
    /// </summary>
    /// <param name="options">The threshold, whether to drop whole terms, and the bootstrap of each step.</param>
    /// <param name="cancellationToken">Stops the work within one pass over the data.</param>
    /// <exception cref="GlmException">The model cannot be bootstrapped, or the threshold is negative.</exception>
    public Elimination EliminateBackward(
        EliminationOptions? options = null, CancellationToken cancellationToken = default) =>
        BackwardElimination.Run(
            InMemory("Backward elimination", "Use Compare."), Prior, options ?? new(), cancellationToken);
}
