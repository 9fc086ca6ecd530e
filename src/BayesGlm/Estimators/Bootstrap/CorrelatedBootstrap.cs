using BayesGlm.Fitting.Correlated;

namespace BayesGlm.Estimators.Bootstrap;

/// <summary>
/// What a working correlation changes in the bootstrap. A draw reweights each cluster's share in the estimating
/// equations, and solves them at the full fit's correlation, whose own error has no effect to first order.
/// </summary>
internal static class CorrelatedBootstrap
{
    /// <summary>Null if the model has no working correlation.</summary>
    public static CorrelatedMode? FullFit(
        Likelihood likelihood, Prior? prior, BootstrapOptions options, Execution execution)
    {
        if (options.ClusterScheme is { } scheme and not ClusterScheme.Whole)
        {
            likelihood.Model.RequireIndependence($"The cluster scheme {scheme}", "Use ClusterScheme.Whole.");
        }

        return likelihood.Model.IsCorrelated ? CorrelatedModeFinder.Find(likelihood, prior, new(), execution) : null;
    }

    public static string? Remark(CorrelatedMode? fit) =>
        fit is null ? null : $"The correlation is held at its estimate, {TextTable.Number(fit.Correlation)}.";

    public static ConvergenceException Unsolved(int draw) => DrawTable.Failure(
        draw,
        "Under its weights the estimating equations have no solution near the fit's.",
        "Use Fit, Prior.Normal, or WorkingCorrelation.Independent.");
}
