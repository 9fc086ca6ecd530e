using BayesGlm.Estimators.Sampling;
using BayesGlm.Reweighting;

namespace BayesGlm;

public sealed partial class Glm
{
    /// <summary>
    /// Draws from the exact posterior by Markov chain Monte Carlo. With no prior, the coefficients have a flat one. A
    /// normal, gamma or inverse Gaussian dispersion and a negative binomial size are drawn too, unless they are given.
    /// So are group effects and their spreads, whose default prior is a half-t.
    /// </summary>
    /// <param name="options">The number of draws and chains, the seed, threads and progress.</param>
    /// <param name="cancellationToken">Stops the work within one pass over the data.</param>
    /// <exception cref="SeparationException">
    /// The data are separated in a direction in which the prior is flat.
    /// </exception>
    /// <exception cref="GlmException">
    /// The posterior is improper in another way, or the model has a survey design.
    /// </exception>
    public Posterior Sample(SampleOptions? options = null, CancellationToken cancellationToken = default)
    {
        InMemory("Sampling", "With so many rows, Fit or Bootstrap gives much the same posterior.");
        Likelihood.Model.RequireIndependence("Sampling", "Use Bootstrap, or a group effect for the clusters.");
        options ??= new();
        options = DrawHost?.Sharing(Likelihood, Prior, options, cancellationToken) ?? options;
        var draws = ExactSampler.Run(Likelihood, Prior, options, cancellationToken);
        var execution = Execution.Of(options.Threads, cancellationToken);
        return new(draws with { Origin = Origin.Of(Likelihood, Prior, execution) });
    }

    /// <summary>
    /// Draws from the prior alone, in the form that <see cref="Sample"/> gives, to see what it predicts. The data serve
    /// only to name the coefficients and the levels, and to scale a prior that is scaled to them.
    /// </summary>
    /// <param name="options">The number of draws, the seed, threads and progress.</param>
    /// <param name="cancellationToken">Stops the work within one draw.</param>
    /// <exception cref="GlmException">The prior of some coefficient or spread is improper.</exception>
    public Posterior SamplePrior(SampleOptions? options = null, CancellationToken cancellationToken = default)
    {
        InMemory("Sampling a prior");
        Likelihood.Model.RequireIndependence("Sampling a prior", "Leave it out, for the prior stays the same.");
        return new(PriorSampler.Run(Likelihood, Prior, options ?? new(), cancellationToken));
    }
}
