using BayesGlm.Fitting;
using BayesGlm.Inference;
using BayesGlm.Numerics;

namespace BayesGlm;

/// <summary>How well a fit predicts some rows, which are usually ones that it has not seen.</summary>
public sealed class Assessment
{
    internal Assessment(GlmFit fit, Dataset data)
    {
        var rows = ObservedRows.Any(fit, data);
        (Deviance, ObservationCount, DroppedRows) = (rows.Deviance, rows.Likelihood.ObservationCount, Array.AsReadOnly(rows.Likelihood.Rows.Missing));

        // The dispersion is the one behind the fit's own log-likelihood, so that the fitted rows give that again.
        double dispersion = fit.State.Model.Dispersion.IsEstimated ? fit.Deviance / fit.ObservationCount : fit.Dispersion;
        LogLikelihood = fit.LogLikelihood is double.PositiveInfinity
            ? null
            : LogLikelihoods.Of(rows.Likelihood with { Model = fit.State.Model }, fit.Family, Deviance, fit.Family.HasUnitDispersion ? fit.State.Model.Dispersion.Value : dispersion);
    }

    /// <summary>The deviance of the rows, with their weights and exposure, and not divided by the dispersion.</summary>
    public double Deviance { get; }

    /// <summary>Their log-likelihood; null for a quasi-likelihood, a survey design, counts that are not whole, or an exact fit.</summary>
    public double? LogLikelihood { get; }

    /// <summary>The rows in use, each counted by its frequency weight.</summary>
    public double ObservationCount { get; }

    /// <summary>The rows, counted from 0, that were dropped for a missing value.</summary>
    public IReadOnlyList<int> DroppedRows { get; }

    /// <summary>The deviance, the log-likelihood and the count.</summary>
    public override string ToString() =>
        $"Deviance {TextTable.Number(Deviance, 7)}{(LogLikelihood is { } value ? $", log-likelihood {TextTable.Number(value, 7)}" : "")}; {FitSummary.Observations(ObservationCount, DroppedRows.Count)}";
}
