using BayesGlm.Fitting;
using BayesGlm.Inference;
using BayesGlm.Model;
using BayesGlm.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Sampling;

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
        var target = SamplingTarget.Of(mode, execution);

        // Threads that the chains leave over share the rows.
        Execution perChain = execution with { Threads = Math.Max(execution.Threads / options.Chains, 1) };
        ModelDensity first = target.CreateDensity(execution);
        (double[] centre, Matrix<double> root) = target.Whitening(first);
        string[] others = first.OtherName is { } other ? [other] : [];
        PosteriorState draws = MarkovChains.Run([.. likelihood.Model.CoefficientNames(), .. others], options, random =>
            new HamiltonianChain(new(target.CreateDensity(perChain), centre, root, cancellation), random, options.TargetAcceptance));
        return draws with
        {
            Heading =
            [
                "No-U-Turn sampler on the exact posterior",
                .. FitSummary.Heading(likelihood.Model, mode.Prior?.Description ?? "flat"),
                .. first.Treatment,
                FitSummary.Observations(likelihood.ObservationCount, likelihood.Rows.Missing.Length),
            ],
            OtherParameters = others.Length,
            Model = first is SizeDensity ? likelihood.Model : likelihood.Model with { Family = mode.Family },
            Dependencies = mode.Identification.Dependencies,
        };
    }
}
