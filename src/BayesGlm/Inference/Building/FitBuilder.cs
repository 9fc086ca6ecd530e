using BayesGlm.Fitting;
using BayesGlm.Fitting.Groups;
using BayesGlm.Fitting.Objectives;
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
            NullDeviance = NullDeviance(likelihood, mode.Family, execution),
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

    /// <summary>
    /// The deviance with the offset and the intercept, if there is one, and no prior. NaN if no such model is valid.
    /// </summary>
    public static double NullDeviance(Likelihood likelihood, Family family, Execution execution)
    {
        if (family.HasParts)
        {
            return NullDevianceOfParts(likelihood, execution);
        }

        (DesignMatrix x, _, double[]? offset) = likelihood.Sample.Data;
        bool hasIntercept = likelihood.Model.Encoding.HasIntercept;
        WorkingDesign level = hasIntercept ? WorkingDesign.Ones(x.Rows) : WorkingDesign.Empty(x.Rows);
        level = level.Among([0], level.Basis with { UserColumns = x.Columns });

        // A common mean does not depend on the link, and the identity reaches one that is negative.
        bool hasAnySign = family.VarianceFunction.Scale == MeanScale.Plain;
        Family simplest = hasIntercept && offset is null && hasAnySign ? family.WithLink(Link.Identity) : family;
        try
        {
            return Solver.Solve(new(likelihood.Posed(level), simplest), execution).Deviance;
        }
        catch (ConvergenceException)
        {
            return double.NaN;
        }
    }

    /// <summary>Every predictor keeps its own offset and intercept, and one hill is climbed.</summary>
    private static double NullDevianceOfParts(Likelihood likelihood, Execution execution)
    {
        DesignMatrix x = likelihood.Sample.Data.Design;
        bool[] slopes = [.. Enumerable.Range(0, x.Columns).Select(j => !likelihood.Model.Encoding.IsIntercept(j))];
        IRows rows = likelihood.Posed(WorkingDesign.AsStated(x).Without(slopes));
        var level = new LogPosterior(rows, likelihood.Model.Family);
        try
        {
            Solution? end =
                Solver.From(level, Solver.Start(level, execution), level.SuitableStop(execution), execution);
            return end is { IsMaximum: true } ? end.Deviance : double.NaN;
        }
        catch (ConvergenceException)
        {
            return double.NaN;
        }
    }
}
