using BayesGlm.Fitting;
using BayesGlm.Fitting.Groups;
using BayesGlm.Inference.Smooths;

namespace BayesGlm.Inference.Building;

/// <summary>Adds to a fit what it keeps of its smooths.</summary>
internal static class SmoothedFitBuilder
{
    /// <summary>The fit of a model with smooths and no groups, which is a plain one under their prior.</summary>
    public static FitState Build(GroupedMode mode, FitOptions options, Execution execution)
    {
        Mode plain = new Smoothing(mode).PlainMode(options.MaxIterations, execution).Require(options);
        FitState fit = FitBuilder.Build(plain, execution);
        fit = fit with { Warnings = [.. fit.Warnings.Union(GroupWarnings.OfParts(mode))] };
        double[] covariance = plain.Solution.Information?.Inverse() ?? fit.Estimates.Covariance;
        Vectors.Scale(covariance, mode.Dispersion);
        string method = mode.Unweighted.IsRestricted ? "REML" : "maximum likelihood";
        fit = fit.Model.IsDesignBased
            ? fit
            : fit with { CovarianceName = $"Bayesian, at the smoothing that {method} chose" };
        return WithSmooths(fit, mode, covariance, plain.Unmerged.Rows, execution);
    }

    /// <param name="fit">The fit.</param>
    /// <param name="mode">Its smoothing.</param>
    /// <param name="covariance">
    /// That of the working coefficients, at the dispersion that the smoothing was found at.
    /// </param>
    /// <param name="rows">The rows, with any group effects in their offsets.</param>
    /// <param name="execution">Threads and cancellation.</param>
    public static FitState WithSmooths(
        FitState fit, GroupedMode mode, double[] covariance, IRows rows, Execution execution)
    {
        if (fit.Model.Encoding.Smooths.Count == 0)
        {
            return fit;
        }

        double[] precisions = new Smoothing(mode).Precisions;
        fit = fit with
        {
            Smooths = SmoothEstimates.Of(
                fit.Model.Encoding.Smooths, fit.Estimates.Basis, covariance, precisions, mode.Information),
        };

        // The check of k would take what the rows of a cluster share for a pattern.
        IEnumerable<string> warnings = fit.Model.Clusters is { } clusters
            ? [OfClusters(clusters)]
            : BasisCheck.Warnings(mode.Likelihood, fit, rows, execution);
        return fit with { Warnings = [.. fit.Warnings, .. warnings] };
    }

    private static string OfClusters(string column) =>
        $"The smoothing is chosen as if the rows were independent. If those that share {Quoted.Text(column)} are alike "
        + "in a smooth's variable, its curve is too rough and its p-value too small. "
        + $"Use (1 | {TextTable.Clean(column)}) in place of the clusters, or ns(x, df) in place of the smooth.";
}
