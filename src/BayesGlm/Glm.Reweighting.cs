using BayesGlm.Reweighting.LeavingOut;
using BayesGlm.Reweighting.Scaling;

namespace BayesGlm;

public sealed partial class Glm
{
    /// <summary>
    /// Measures how well the model predicts each row, or each group, from the rest of the data. It reweights the draws
    /// by Pareto-smoothed importance sampling, and samples the model anew without those rows for which that fails.
    /// </summary>
    /// <param name="draws">What <see cref="Sample"/> gave for this model, with this prior. They may be loaded.</param>
    /// <param name="options">Groups to leave out, the refits, threads and progress.</param>
    /// <param name="cancellationToken">Stops the work within one row, or one pass of a refit.</param>
    /// <exception cref="GlmException">
    /// The draws are not this model's posterior, or the family has no full likelihood.
    /// </exception>
    public LeaveOneOutScore LeaveOneOut(
        Posterior draws, LeaveOneOutOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(draws);
        InMemory("Leave-one-out", "Use Assess on rows that were held out.");
        Likelihood.Model.RequireIndependence("Leave-one-out", "Use Assess on clusters that were held out.");
        options ??= new();
        return CrossValidator.Run(Likelihood, Prior, draws, options, Execution.Of(options.Threads, cancellationToken));
    }

    /// <summary>
    /// Finds which parameters depend on the prior, and where it conflicts with the data, by raising the prior and the
    /// likelihood to powers near 1. It reweights the draws, and refits nothing.
    /// </summary>
    /// <param name="draws">What <see cref="Sample"/> gave for this model, with this prior. They may be loaded.</param>
    /// <param name="options">The threshold of the diagnoses, threads and progress.</param>
    /// <param name="cancellationToken">Stops the work within one row.</param>
    /// <exception cref="GlmException">
    /// The draws are not this model's posterior, or the family has no full likelihood.
    /// </exception>
    public PowerScaling PowerScale(
        Posterior draws, PowerScaleOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(draws);
        InMemory("Power-scaling", "Use Sensitivity.");
        Likelihood.Model.RequireIndependence("Power-scaling", "Use Sensitivity.");
        options ??= new();
        return PowerScaler.Run(Likelihood, Prior, draws, options, Execution.Of(options.Threads, cancellationToken));
    }
}
