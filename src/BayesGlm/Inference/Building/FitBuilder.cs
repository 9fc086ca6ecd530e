using BayesGlm.Fitting;
using BayesGlm.Fitting.Search;
using BayesGlm.Inference.Sandwiches;

namespace BayesGlm.Inference.Building;

/// <summary>Draws from a mode all that a fit keeps.</summary>
internal static class FitBuilder
{
    public static FitState Build(Mode mode, Execution execution)
    {
        (Likelihood likelihood, Solution solution) = (mode.Likelihood, mode.Solution);
        var separation = solution.Separation;
        bool[] aliased = mode.Identification.Aliased;
        var estimates = new Estimates(solution.Posterior.Basis, solution.Point, Covariance(mode), aliased)
        {
            Dependencies = mode.Identification.Dependencies,
            Recession = separation is null ? null : new(separation.Direction, separation.Tie, separation.Signs),
            DegreesOfFreedom = mode.TestDegreesOfFreedom,
        };
        var fit = new FitState(likelihood.Model with { Family = mode.Family }, estimates, solution.Status)
        {
            Prior = mode.Prior?.Description,
            CovarianceName = mode.Prior is null or { Terms.HasCurvature: false }
                ? "Fisher information"
                : "Fisher information and the prior's curvature",
            Deviance = solution.Deviance,
            NullDeviance = NullDeviance(likelihood, mode.Family, execution),
            Pearson = solution.Pearson,
            Dispersion = mode.Dispersion,
            ObservationCount = likelihood.ObservationCount,
            Rank = mode.DataRank,
            LogLikelihood = likelihood.LogLikelihood(mode.Family, solution.Deviance),
            DroppedRows = likelihood.Rows.Missing,
            BoundaryRows = mode.BoundaryRows,
            Iterations = solution.Iterations,
            Warnings = mode.Warnings(execution),
        };
        return DesignCovariance.Apply(fit, mode, execution);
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
    private static double NullDeviance(Likelihood likelihood, Family family, Execution execution)
    {
        (DesignMatrix x, RowTotals responses, double[]? offset) = likelihood.Data;
        bool hasIntercept = likelihood.Model.Encoding.HasIntercept;
        WorkingDesign level = hasIntercept ? WorkingDesign.Ones(x.Rows) : WorkingDesign.Empty(x.Rows);

        // A common mean does not depend on the link, and the identity reaches one that is negative.
        bool hasAnySign = family.VarianceFunction.Scale == MeanScale.Plain;
        Family simplest = hasIntercept && offset is null && hasAnySign ? family.WithLink(Link.Identity) : family;
        try
        {
            var rows = new Batch(level, offset, responses, family.Predictors);
            return Solver.Solve(new(rows, simplest), execution).Deviance;
        }
        catch (ConvergenceException)
        {
            return double.NaN;
        }
    }
}
