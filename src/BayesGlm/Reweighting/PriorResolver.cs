using BayesGlm.Fitting;
using BayesGlm.Fitting.Maximiser;
using BayesGlm.Priors;

namespace BayesGlm.Reweighting;

/// <summary>Resolves a prior against all of a model's rows, as the sampler does.</summary>
internal sealed class PriorResolver(Likelihood likelihood, Prior prior, Execution execution)
{
    public Observations Data => likelihood.Data;

    private ConditionalModes Modes =>
        field ??= new(likelihood, prior.ForSampling(), StoppingRule.DefaultIterations, execution);

    /// <summary>The prior for a family at a known size.</summary>
    public ResolvedPrior At(Family family) => Modes.Resolve(family)!;
}
