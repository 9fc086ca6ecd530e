using BayesGlm.Inference;
using BayesGlm.Inference.Checks;
using BayesGlm.Model.Streaming;

namespace BayesGlm;

/// <summary>
/// How well a fit predicts some rows, which are usually ones that it has not seen. It keeps those rows or, if they
/// come from a <see cref="DataSource"/>, a summary of them and the way to read them again.
/// </summary>
public sealed class Assessment
{
    private readonly Family family;

    /// <summary>Null if the family has categories.</summary>
    private readonly Experience? experience;

    private readonly long droppedCount;

    private Assessment(GlmFit fit, Likelihood rows, Misfit misfit, Experience? experience, Execution execution)
    {
        Likelihood likelihood = rows with { Model = fit.State.Model };
        (Deviance, ObservationCount) = (misfit.Deviance, likelihood.ObservationCount);
        (DroppedRows, droppedCount) = (Array.AsReadOnly(likelihood.Dropped.Listed), likelihood.Dropped.Count);

        // The dispersion is the one behind the fit's own log-likelihood.
        double dispersion = fit.State.ResponseDispersion
            ?? (fit.State.Integration is null ? fit.Deviance / fit.ObservationCount : fit.Dispersion);
        bool isUnknown = fit.State.Model.HasResponseDispersion && fit.State.ResponseDispersion is not > 0;
        LogLikelihood = fit.LogLikelihood is double.PositiveInfinity || isUnknown
            ? null
            : likelihood.LogLikelihood(fit.Family, Deviance, dispersion, execution);
        string?[] own = [RuledOut(misfit.RuledOut), experience?.Warning];
        Warnings = [.. fit.Warnings.Union(rows.Warnings()), .. own.OfType<string>()];
        (family, this.experience) = (fit.Family, experience);
    }

    /// <summary>The rows' deviance, with their weights and exposure, as in <see cref="GlmFit.Deviance"/>.</summary>
    public double Deviance { get; }

    /// <summary>
    /// Their log-likelihood; null for a quasi-likelihood, a survey design, counts that are not whole, or an exact fit.
    /// Any group effects are taken as known, and as 0 for a new group.
    /// </summary>
    public double? LogLikelihood { get; }

    /// <summary>The rows in use, each counted by its frequency weight.</summary>
    public double ObservationCount { get; }

    /// <summary>
    /// The rows, counted from 0, that were dropped for a missing value; from a source, the first 10,000.
    /// </summary>
    public IReadOnlyList<int> DroppedRows { get; }

    /// <summary>
    /// Ways in which this result may mislead, in plain words, with those of its fit. The summary prints them too.
    /// </summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>
    /// How well the fit orders the rows: twice the area between the diagonal and the Lorenz curve of the responses
    /// against the exposure, in order of the expected rate. It is null if a response is negative or all are 0, and for
    /// categories, or for a binomial, which has <see cref="Auc"/>.
    /// </summary>
    public double? Gini => experience?.Gini;

    /// <summary>
    /// For a binomial, the area under the ROC curve: the chance that a success has a higher probability than a failure,
    /// a tie counting as half. It is null for other families, and unless both outcomes occur.
    /// </summary>
    public double? Auc => experience?.Auc;

    internal Experience Experience
    {
        get
        {
            family.RequireOneMean("Compare PredictProbabilities with each category.");
            return experience!;
        }
    }

    /// <summary>
    /// Actual against expected in bins of about equal exposure, from the lowest expected rate to the highest. Rows with
    /// the same rate stay together, so there may be fewer bins. For other bins than deciles a source may be read again.
    /// </summary>
    /// <param name="bins">The most bins; deciles by default.</param>
    /// <exception cref="GlmException">The family has categories, or there are no bins.</exception>
    public NamedList<ActualAndExpected> Calibration(int bins = 10) => bins > 0
        ? Experience.Calibration(bins)
        : throw GlmException.Of($"Calibration needs at least one bin, such as 10 for deciles, but got {bins}.");

    /// <summary>
    /// Actual against expected at each level of a column. Numbers with more than 30 values are cut into ten bands of
    /// about equal exposure. Rows that lack the column's value come last, as "(missing)". A source is read again.
    /// </summary>
    /// <param name="column">Any column of the assessed rows, or one of <see cref="GlmFit.Factors"/>.</param>
    /// <exception cref="GlmException">The family has categories, or there is no such column.</exception>
    public NamedList<ActualAndExpected> ActualAgainstExpected(string column) =>
        Experience.By(column ?? throw new ArgumentNullException(nameof(column)));

    /// <summary>The deviance, the log-likelihood and the count, and then any warnings.</summary>
    public override string ToString()
    {
        string logLikelihood = LogLikelihood is { } value ? $", log-likelihood {TextTable.Number(value, 7)}" : "";
        string count = FitSummary.Observations(ObservationCount, droppedCount);
        string line = $"Deviance {TextTable.Number(Deviance, 7)}{logLikelihood}; {count}";
        return string.Join(Environment.NewLine, [line, .. TextTable.Warnings(Warnings)]);
    }

    internal static Assessment Of(GlmFit fit, Dataset data)
    {
        var rows = ObservedRows.Any(fit, data);
        HeldExperience? experience = fit.Family.Definition.HasCategories ? null : new(rows);
        return new(fit, rows.Likelihood, Misfit.Of(rows), experience, Execution.Default);
    }

    internal static Assessment Of(
        GlmFit fit, DataSource source, Execution execution, int mostPools = SourceExperience.UsualPools)
    {
        var known = new KnownSource(fit.State.Model, source) { MayLackDesign = true };
        FitState state = fit.WithoutCovariance().State;
        return known.Read(execution, rows =>
        {
            Misfit misfit = new SumMisfit(state).Over(rows, execution);
            SourceExperience? experience =
                fit.Family.Definition.HasCategories ? null : new(state, known, rows, mostPools, execution);
            return new Assessment(fit, rows, misfit, experience, execution);
        });
    }

    private static string? RuledOut(string? row) => row is null
        ? null
        : $"The deviance is infinite because the fit rules out the response of {row}, "
            + "so it says nothing about the other rows. A prior keeps every response possible.";
}
