using BayesGlm.Inference;
using BayesGlm.Inference.Checks;

namespace BayesGlm;

/// <summary>How well a fit predicts some rows, which are usually ones that it has not seen.</summary>
public sealed class Assessment
{
    internal Assessment(GlmFit fit, Dataset data)
    {
        var rows = ObservedRows.Any(fit, data);
        Likelihood likelihood = rows.Likelihood with { Model = fit.State.Model };
        Deviance = rows.Deviance;
        ObservationCount = likelihood.ObservationCount;
        DroppedRows = Array.AsReadOnly(likelihood.Rows.Missing);

        // The dispersion is the one behind the fit's own log-likelihood.
        double dispersion = fit.State.Integration is null ? fit.Deviance / fit.ObservationCount : fit.Dispersion;
        LogLikelihood = fit.LogLikelihood is double.PositiveInfinity
            ? null
            : likelihood.LogLikelihood(fit.Family, Deviance, dispersion);
        Warnings = [.. fit.Warnings.Union(rows.Likelihood.Warnings()), .. RuledOut(rows)];
    }

    /// <summary>The deviance of the rows, with their weights and exposure, and not divided by the dispersion.</summary>
    public double Deviance { get; }

    /// <summary>
    /// Their log-likelihood; null for a quasi-likelihood, a survey design, counts that are not whole, or an exact fit.
    /// Any group effects are taken as known, and as 0 for a new group.
    /// </summary>
    public double? LogLikelihood { get; }

    /// <summary>The rows in use, each counted by its frequency weight.</summary>
    public double ObservationCount { get; }

    /// <summary>The rows, counted from 0, that were dropped for a missing value.</summary>
    public IReadOnlyList<int> DroppedRows { get; }

    /// <summary>
    /// Ways in which this result may mislead, in plain words, with those of its fit. The summary prints them too.
    /// </summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The deviance, the log-likelihood and the count, and then any warnings.</summary>
    public override string ToString()
    {
        string logLikelihood = LogLikelihood is { } value ? $", log-likelihood {TextTable.Number(value, 7)}" : "";
        string count = FitSummary.Observations(ObservationCount, DroppedRows.Count);
        string line = $"Deviance {TextTable.Number(Deviance, 7)}{logLikelihood}; {count}";
        return string.Join(Environment.NewLine, [line, .. TextTable.Warnings(Warnings)]);
    }

    private static IEnumerable<string> RuledOut(ObservedRows rows) => Enumerable.Range(0, rows.Count)
        .Where(row => rows.Parts.Any(part => double.IsInfinity(part.Deviances[row])))
        .Take(1)
        .Select(row => "The deviance is infinite because the fit rules out the response of "
            + $"{rows.Likelihood.Rows.Name(row)}, so it says nothing about the other rows. "
            + "A prior keeps every response possible.");
}
