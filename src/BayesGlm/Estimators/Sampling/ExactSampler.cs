using BayesGlm.Draws;
using BayesGlm.Estimators.Hamiltonian;
using BayesGlm.Families;
using BayesGlm.Fitting;
using BayesGlm.Inference;
using BayesGlm.Model;
using BayesGlm.Numerics;

namespace BayesGlm.Estimators.Sampling;

/// <summary>Samples a model's exact posterior, by Hamiltonian chains that start from its normal approximation.</summary>
internal static class ExactSampler
{
    public static PosteriorState Run(Likelihood likelihood, Prior? prior, SampleOptions options, CancellationToken cancellation)
    {
        options.Check();
        if (likelihood.Model.IsDesignBased)
        {
            throw new GlmException("Sample needs a likelihood, and rows with sampling weights, clusters or strata have none. Use Bootstrap, which follows the design.");
        }

        var execution = Execution.Of(options.Threads, cancellation);
        Mode mode = ModeFinder.Find(likelihood, prior, execution);
        Propriety.Require(mode);
        mode.Solution.Problem.Design.KeepPacked();
        InliningScheduler.ServeMathNet();
        var target = SamplingTarget.Of(mode, execution);

        // Threads that the chains leave over share the rows.
        Execution perChain = execution with { Threads = Math.Max(execution.Threads / options.Chains, 1) };
        ModelDensity first = target.CreateDensity(execution);
        Peak[] peaks = new Peaks(target, first, execution).Find();
        string[] others = first.OtherName is { } other ? [other] : [];
        PosteriorState draws = MarkovChains.Run([.. likelihood.Model.CoefficientNames(), .. others], options, random =>
            JumpingChain.Over(target.CreateDensity(perChain), peaks, random, options.TargetAcceptance, cancellation));
        string[] modes = peaks.Length == 1 ? [] : [FormattableString.Invariant($"Modes: {peaks.Length}, between which each chain jumps")];
        return draws with
        {
            Heading =
            [
                $"No-U-Turn sampler on the {(HasLikelihood(mode) ? "exact posterior" : "quasi-posterior")}",
                .. FitSummary.Heading(likelihood.Model, mode.Prior?.Description ?? "flat"),
                .. first.Treatment,
                .. modes,
                FitSummary.Observations(likelihood.ObservationCount, likelihood.Rows.Missing.Length),
            ],
            OtherParameters = others.Length,
            Model = first is SizeDensity ? likelihood.Model : likelihood.Model with { Family = mode.Family },
            Dependencies = mode.Identification.Dependencies,
            Warnings = [.. mode.Warnings(execution), .. Warnings(mode, peaks, first, draws.Draws[^1])],
        };
    }

    private static IEnumerable<string> Warnings(Mode mode, Peak[] peaks, ModelDensity density, double[] lastDraws)
    {
        // A sampled dispersion can give the posterior a mode that a fit at the data's own dispersion never meets.
        double[] masses = peaks.Length == 1 ? [] : [.. peaks.Select(peak => peak.LogMass).OrderDescending()];
        if (masses is [double greatest, double next, ..] && greatest - next < ModeWarnings.NegligibleFall && ModeWarnings.OfSecondMaximum(mode) is null)
        {
            yield return "The posterior has a second mode. The draws weigh both, but no one mean and SD describes them: "
                + "look for outliers, or for a prior that conflicts with the data.";
        }

        if (density is DispersionDensity { Ceiling: var ceiling } && lastDraws.Count(dispersion => dispersion > 0.8 * ceiling) > 0.01 * lastDraws.Length)
        {
            yield return "The draws depend on where the dispersion is cut off. " + Propriety.AtLargeDispersions;
        }
    }

    private static bool HasLikelihood(Mode mode) => mode.Family.HasUnitDispersion
        ? mode.Likelihood.Model.Dispersion.Value == 1
        : mode.Family.Kind is FamilyKind.Normal or FamilyKind.Gamma or FamilyKind.InverseGaussian;
}
