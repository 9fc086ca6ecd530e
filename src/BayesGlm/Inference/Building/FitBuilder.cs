using BayesGlm.Fitting;
using BayesGlm.Fitting.Groups;
using BayesGlm.Fitting.Search;
using BayesGlm.Inference.Sandwiches;

namespace BayesGlm.Inference.Building;

/// <summary>Draws from a mode all that a fit keeps.</summary>
internal static class FitBuilder
{
    /// <summary>The fit of any model, if it is of a kind that the options accept.</summary>
    public static FitState Fit(Likelihood likelihood, Prior? prior, FitOptions options, Execution execution)
    {
        if (prior is { HasPenalty: true })
        {
            return likelihood.Streamed is null
                ? PenalisedFitBuilder.Fit(likelihood, prior, options, execution)
                : throw Likelihood.NeedsMemory($"The prior {prior}", "Use Prior.Normal.");
        }

        if (likelihood.Model.IsCorrelated)
        {
            return CorrelatedFitBuilder.Fit(likelihood, prior, options, execution);
        }

        if (!likelihood.Model.HasSpreads)
        {
            return Build(
                ModeFinder.Find(likelihood, prior, execution, options.MaxIterations).Require(options), execution);
        }

        GroupedMode mode = GroupedModeFinder.Find(likelihood, prior, options, execution);
        return likelihood.Model.Groups is []
            ? SmoothedFitBuilder.Build(mode, options, execution)
            : GroupedFitBuilder.Build(mode, execution);
    }

    public static FitState Build(Mode mode, Execution execution) =>
        DesignCovariance.Apply(ModelBased(mode, mode.Warnings(execution), execution), mode, execution);

    /// <summary>The fit with the covariance that the model itself implies.</summary>
    public static FitState ModelBased(Mode mode, string[] warnings, Execution execution)
    {
        (Likelihood likelihood, Solution solution) = (mode.Likelihood, mode.Solution);
        Estimates estimates = EstimatesOf(mode, Covariance(mode));
        (double? logLikelihood, double? responseDispersion) =
            likelihood.AtBestDispersion(mode.Family, solution.Deviance, execution);
        return new(likelihood.Model with { Family = mode.Family }, estimates, solution.Status)
        {
            Prior = mode.Prior?.Description,
            CovarianceName = (mode.Family.HasParts ? "observed information" : "Fisher information")
                + (mode.Prior is null or { Terms.HasCurvature: false } ? "" : " and the prior's curvature"),
            Deviance = solution.Deviance,
            NullDeviance = NullModel.Deviance(likelihood, mode.Family, execution),
            Pearson = solution.Pearson,
            Dispersion = mode.Dispersion,
            ResponseDispersion = responseDispersion,
            ObservationCount = likelihood.ObservationCount,
            Rank = mode.DataRank,
            LogLikelihood = logLikelihood,
            Dropped = likelihood.Dropped,
            BoundaryRows = mode.BoundaryRows,
            Iterations = solution.Iterations,
            Warnings = warnings,
        };
    }

    public static Estimates EstimatesOf(Mode mode, double[] covariance)
    {
        (Solution solution, var separation) = (mode.Solution, mode.Solution.Separation);
        return new(solution.Posterior.Basis, solution.Point, covariance, mode.Identification.Aliased)
        {
            Dependencies = mode.Identification.Dependencies,
            Recession = separation is null
                ? null
                : new(separation.Direction, separation.Tie, separation.Signs) { Level = separation.Level },
            DegreesOfFreedom = mode.TestDegreesOfFreedom,
        };
    }

    private static double[] Covariance(Mode mode)
    {
        int size = mode.Solution.Point.Length;
        double[] covariance = mode.Solution.Information?.Inverse() ?? [.. Enumerable.Repeat(double.NaN, size * size)];
        Vectors.Scale(covariance, mode.Dispersion);
        return covariance;
    }
}
