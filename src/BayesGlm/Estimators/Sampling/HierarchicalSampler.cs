using BayesGlm.Draws;
using BayesGlm.Estimators.Hierarchical;
using BayesGlm.Fitting;
using BayesGlm.Fitting.Groups;
using BayesGlm.Fitting.Maximiser;

namespace BayesGlm.Estimators.Sampling;

/// <summary>
/// Samples a posterior in which group effects or coefficients have normal priors with unknown scales.
/// </summary>
internal static class HierarchicalSampler
{
    /// <summary>A size beyond this is too near the Poisson limit to start from.</summary>
    private const double MostSize = 20;

    /// <param name="likelihood">The model, with its groups.</param>
    /// <param name="plain">Its mode without them, under the prior for sampling.</param>
    /// <param name="options">How to run the chains.</param>
    /// <param name="execution">Threads and cancellation.</param>
    public static PosteriorState Run(Likelihood likelihood, Mode plain, SampleOptions options, Execution execution)
    {
        (HierarchicalModel model, GroupedMode? mode) = Pose(likelihood, plain, execution);

        // Threads that the chains leave over share the rows.
        Execution perChain = execution with { Threads = Math.Max(execution.Threads / options.Chains, 1) };
        IMarkovChain CreateChain(RandomStream random) =>
            new GuidedChain(new(model, perChain), random, options.TargetAcceptance, execution.Cancellation);
        string[] names = [.. likelihood.Model.CoefficientNames(), .. model.OtherNames];
        Spread? residual = plain.Prior?.Spreads.Residual;
        string[] treatment = model.HasDispersion ? [SampledPosterior.OfDispersion(residual)]
            : model.HasScalar ? [SampledPosterior.OfSize(residual)]
            : [.. SampledPosterior.HeldValues(plain, plain.WeighingDispersion)];
        return MarkovChains.Run(names, options, CreateChain, likelihood.Model.Groups) with
        {
            Heading = ExactSampler.Heading(likelihood, plain, treatment),
            OtherParameters = model.OtherNames.Length,
            HeldDispersion =
                likelihood.Model.Dispersion.IsEstimated && !model.HasScalar ? plain.WeighingDispersion : null,
            ResponseDispersion = plain.ResponseDispersion(execution),
            Model = model.HasScalar ? likelihood.Model : likelihood.Model with { Family = plain.Family },
            Dependencies = plain.Identification.Dependencies,
            Warnings = [.. likelihood.Warnings(), .. OfPrior(plain, mode, execution)],
        };
    }

    /// <summary>The model for the chains, and its mode if it has groups.</summary>
    public static (HierarchicalModel Model, GroupedMode? Mode) Pose(
        Likelihood likelihood, Mode plain, Execution execution)
    {
        GroupedModeFinder.RequireInside(plain);
        Propriety.RequireOfSpreads(plain);
        GroupedMode? mode = likelihood.Model.Groups is []
            ? null
            : new GroupedModeFinder(likelihood, plain, new(), execution).Find(StoppingRule.DefaultIterations);
        return (mode is null ? WithoutGroups(plain, execution) : WithGroups(mode, execution), mode);
    }

    /// <summary>No diagnostic shows a mode that no chain has visited, so these come from the search.</summary>
    private static IEnumerable<string> OfPrior(Mode plain, GroupedMode? mode, Execution execution)
    {
        const string Unjumped = " The chains start at the higher and do not jump, so they may miss the other.";
        (string? second, string? conflict) = mode is null
            ? (ModeWarnings.OfSecondMaximum(plain), PriorConflict.Of(plain, execution))
            : (GroupWarnings.OfSecondMaximum(mode), GroupWarnings.OfConflict(mode, execution));
        return new[] { second is null ? null : second + Unjumped, conflict }.OfType<string>();
    }

    private static HierarchicalModel WithGroups(GroupedMode mode, Execution execution)
    {
        Propriety.RequireOfGroups(mode);
        double[] start = [.. mode.Coefficients, .. mode.Summit.Point[mode.Unweighted.Coefficients..]];
        return new(mode.Plain, mode.Unweighted.Weighted(mode.Likelihood), start, mode.Summit.Effects, execution);
    }

    private static HierarchicalModel WithoutGroups(Mode plain, Execution execution)
    {
        // Without a likelihood, the dispersion is held at its estimate.
        plain = Smoothing.InSuitableColumns(plain, execution);
        Likelihood likelihood = plain.Likelihood;
        if (!likelihood.Model.HasLikelihood)
        {
            ModelSpecification held = likelihood.Model with { Dispersion = Dispersion.Fixed(plain.WeighingDispersion) };
            likelihood = likelihood with { Model = held };
        }

        var posterior = GroupedPosing.Unweighted(likelihood, plain, new() { Restricted = false }, execution);
        double scalar = posterior.EstimatesSize ? Math.Min(plain.Family.Size!.Value, MostSize) : plain.Dispersion;
        return new(plain, posterior.Weighted(likelihood), [.. plain.Solution.Point, Math.Log(scalar)], null, execution);
    }
}
