using BayesGlm.Draws;
using BayesGlm.Estimators.Hamiltonian;
using BayesGlm.Fitting;
using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Inference;
using BayesGlm.Priors;

namespace BayesGlm.Estimators.Sampling;

/// <summary>Samples a model's exact posterior, by Hamiltonian chains started from its normal approximation.</summary>
internal static class ExactSampler
{
    public static PosteriorState Run(
        Likelihood likelihood, Prior? prior, SampleOptions options, CancellationToken cancellation)
    {
        options.Check();
        if (likelihood.Model.IsDesignBased)
        {
            throw GlmException.Of(
                $"Sample needs a likelihood, and rows with sampling weights, clusters or strata have none.",
                $"Use Bootstrap, which follows the design.");
        }

        var execution = Execution.Of(options.Threads, cancellation);
        bool hasScales = likelihood.Model.HasSpreads || prior is { HasMode: false };
        prior = hasScales || likelihood.Model.Family.HasParts ? (prior ?? Prior.Flat).ForSampling() : prior;
        bool hasNeck = likelihood.Model.Family.Definition.Parts.Any(part => part.DispersionPower != 0)
            && likelihood.Model.CanFitAll(likelihood.ObservationCount);
        Mode mode = hasNeck
            ? AboveNeck(likelihood, prior!, execution)
            : ModeFinder.WithoutGroups(likelihood, prior, execution);
        Propriety.Require(mode);
        InliningScheduler.ServeMathNet();
        return hasScales || hasNeck || IsSaturated(mode)
            ? HierarchicalSampler.Run(likelihood, mode, options, execution)
            : FromPeaks(mode, options, execution);
    }

    /// <summary>The lines that head the summary, around those that say what became of each part.</summary>
    public static string[] Heading(Likelihood likelihood, Mode mode, IEnumerable<string> treatment) =>
    [
        $"No-U-Turn sampler on the {(likelihood.Model.HasLikelihood ? "exact posterior" : "quasi-posterior")}",
        .. FitSummary.Heading(likelihood.Model, mode.Prior?.Description ?? "flat"),
        .. SampledPosterior.OfSmooths(likelihood.Model),
        .. treatment,
        FitSummary.Observations(likelihood.ObservationCount, likelihood.Rows.Missing.Length),
    ];

    /// <summary>
    /// Whether there are more coefficients than rows, so that a prior has the rest to itself. A dispersion can then
    /// range down to 0, and makes the same funnel as any unknown scale.
    /// </summary>
    private static bool IsSaturated(Mode mode) =>
        mode is { Prior: { PseudoData: null, Terms.Confined: not [] }, Family.Predictors: 1 }
        && mode.Solution.Status == FitStatus.Converged
        && mode.Likelihood.Data.Rows <= mode.DataRank
        && (mode.Solution.Point.Length > mode.DataRank || mode.Balance is not null);

    /// <summary>
    /// A start in the bulk, where the mean can fit every row. The true mode then has next to no spread, and no mass.
    /// </summary>
    private static Mode AboveNeck(Likelihood likelihood, Prior prior, Execution execution)
    {
        Mode held = ModeFinder.WithoutGroups(likelihood, prior.WithDispersionHeld(), execution);
        ResolvedPrior own =
            new ConditionalModes(likelihood, prior, StoppingRule.DefaultIterations, execution).Resolve(held.Family)!;
        LogPosterior posterior = held.Solution.Posterior with { Prior = own.Terms };
        return held with { Prior = own, Solution = held.Solution with { Posterior = posterior } };
    }

    private static PosteriorState FromPeaks(Mode mode, SampleOptions options, Execution execution)
    {
        (Likelihood likelihood, CancellationToken cancellation) = (mode.Likelihood, execution.Cancellation);
        Array.ForEach(mode.Solution.Posterior.Whole.Predictors, predictor => predictor.Design.KeepPacked());
        var target = SamplingTarget.Of(mode, execution);
        var posterior = new SampledPosterior(target, execution);
        Peak[] peaks = new Peaks(target, posterior, execution).Find();

        // Threads that the chains leave over share the rows.
        Execution perChain = execution with { Threads = Math.Max(execution.Threads / options.Chains, 1) };
        string[] others = posterior.Other is { } other ? [other.Name] : [];
        IMarkovChain CreateChain(RandomStream random) =>
            JumpingChain.Over(posterior.CreateDensity(perChain), peaks, random, options.TargetAcceptance, cancellation);

        string[] names = [.. likelihood.Model.CoefficientNames(), .. others];
        PosteriorState draws = MarkovChains.Run(names, options, CreateChain);

        string[] modes = peaks.Length == 1 ? [] : [Invariant($"Modes: {peaks.Length}, between which each chain jumps")];
        return draws with
        {
            Heading = Heading(likelihood, mode, [.. posterior.Treatment, .. modes]),
            OtherParameters = others.Length,
            HeldDispersion = likelihood.Model.Dispersion.IsEstimated && others is [] ? target.Dispersion : null,
            ResponseDispersion = mode.ResponseDispersion(execution),
            Model = others is [FreeSize.Name] ? likelihood.Model : likelihood.Model with { Family = mode.Family },
            Dependencies = mode.Identification.Dependencies,
            Warnings =
                [.. mode.Warnings(execution), .. Warnings(mode, peaks, posterior.FreeDispersion, draws.Draws[^1])],
        };
    }

    private static IEnumerable<string> Warnings(Mode mode, Peak[] peaks, FreeDispersion? dispersion, double[] lastDraws)
    {
        // A sampled dispersion can give the posterior a mode that a fit at the data's own dispersion never meets.
        double[] masses = peaks.Length == 1 ? [] : [.. peaks.Select(peak => peak.LogMass).OrderDescending()];
        bool hasSecondMode = masses.Length > 1 && masses[0] - masses[1] < ModeWarnings.NegligibleFall;
        if (hasSecondMode && ModeWarnings.OfSecondMaximum(mode) is null)
        {
            yield return "The posterior has a second mode. "
                + "The draws weigh both, but no one mean and SD describes them: "
                + "look for outliers, or for a prior that conflicts with the data.";
        }

        int nearCeiling = dispersion is null ? 0 : lastDraws.Count(draw => draw > 0.8 * dispersion.Ceiling);
        if (nearCeiling > 0.01 * lastDraws.Length)
        {
            yield return "The draws depend on where the dispersion is cut off. " + Propriety.AtLargeDispersions;
        }
    }
}
