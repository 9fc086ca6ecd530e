using BayesGlm.Inference.Groups;

namespace BayesGlm.Inference;

/// <summary>The printed summary of a fit, laid out as R's, and the parts that other summaries share.</summary>
internal static class FitSummary
{
    public static string Of(GlmFit fit)
    {
        FitState state = fit.State;
        string[] lines =
        [
            .. Heading(state.Model, state.Prior).Select(TextTable.Clean),
            "",
            state.IsPenalised
                ? SparseTable(fit.Coefficients)
                : Table([.. fit.Coefficients.Where((_, j) => !state.IsOfSmooth(j))], state.HasOwnFreedoms),
            "",
            .. OfSmooths(fit),
            .. OfGroups(fit),
            .. Measures(fit).Select(TextTable.Clean),
            .. TextTable.Warnings(fit.Warnings),
        ];
        return string.Join(Environment.NewLine, lines);
    }

    /// <summary>The lines that say what the model is. They hold the user's text as it is.</summary>
    public static IEnumerable<string> Heading(ModelSpecification model, string? prior)
    {
        string[] baselines = [.. model.Encoding.Baselines.Select(baseline => $"{baseline.Factor} = {baseline.Level}")];
        string?[] rows =
        [
            model.Weights?.ToString(),
            .. model.GroupWeights.Select(each => Role($"weights of {each.Key}", each.Value)),
            Role("exposure", model.Exposure),
            Role("clusters", model.Clusters),
            Role("strata", model.Strata),
            model.IsCorrelated ? $"{model.WorkingCorrelation.Name()} working correlation" : null,
            Role("times", model.Times),
        ];
        string? outcome = model.Family.Definition.IsOrdered ? string.Join(" < ", model.Categories)
            : model.Categories is [string first, .. var others] ? $"{string.Join(", ", others)} against {first}"
            : null;
        IEnumerable<(string, string?)> parts = model.Family.Definition.Parts
            .Where(part => part.Formula != Families.FamilyPart.Constant)
            .Select(part => (char.ToUpperInvariant(part.Name[0]) + part.Name[1..], (string?)part.Formula.Trim()));
        (string Label, string? Text)[] lines =
        [
            ("Formula", model.Encoding.FormulaText),
            .. parts,
            ("Family", model.Family.ToString()),
            ("Outcome", outcome),
            ("Rows", string.Join(", ", rows.OfType<string>())),
            ("Prior", prior),
            ("Baselines", string.Join(", ", baselines)),
        ];
        return Labelled(lines);

        static string? Role(string role, string? column) => column is null ? null : $"{role} {Quoted.Text(column)}";
    }

    /// <summary>The lines of a heading that have any text.</summary>
    public static IEnumerable<string> Labelled((string Label, string? Text)[] lines) => lines
        .Where(line => !string.IsNullOrEmpty(line.Text))
        .Select(line => $"{line.Label + ":",-10} {line.Text}");

    public static string Table(IReadOnlyList<Coefficient> coefficients, bool showsFreedom = false)
    {
        string letter = showsFreedom || coefficients.Any(row => double.IsFinite(row.DegreesOfFreedom)) ? "t" : "z";
        string[] ofTest = [$"{letter} value", $"Pr(>|{letter}|)"];
        var table = new TextTable(["", "Estimate", "Std. Error", .. showsFreedom ? ["df", .. ofTest] : ofTest]);
        foreach (Coefficient row in coefficients)
        {
            string estimate = row.IsAliased ? row.Absence : TextTable.Number(row.Estimate, 10);
            string[] freedom = showsFreedom ? [TextTable.Number(row.DegreesOfFreedom, 4)] : [];
            string[] test =
            [
                TextTable.Number(row.StandardError, 6),
                .. freedom,
                TextTable.Number(row.Statistic, 4),
                PValue(row.PValue),
            ];
            table.Add([row.Name, estimate, .. row.IsAliased || double.IsNaN(row.StandardError) ? [] : test]);
        }

        return table.ToString();
    }

    public static string PValue(double p) => p < 2e-16 ? "<2e-16" : TextTable.Number(p, 3);

    /// <summary>The count of observations, and of the rows dropped for missing values if there are any.</summary>
    public static string Observations(double count, long dropped) => Invariant($"{count:G10} observations")
        + (dropped == 0 ? "" : Invariant($"; {dropped} {(dropped == 1 ? "row" : "rows")} dropped for missing values"));

    /// <summary>The estimates that are not 0, and a count of the others.</summary>
    private static string SparseTable(NamedList<Coefficient> coefficients)
    {
        var table = new TextTable("", "Estimate");
        foreach (Coefficient row in coefficients.Where(row => row.Estimate != 0))
        {
            table.Add(row.Name, row.IsAliased ? row.Absence : TextTable.Number(row.Estimate, 10));
        }

        int zeros = coefficients.Count(row => row.Estimate == 0);
        return table + Environment.NewLine + Invariant($"Exactly 0: {zeros} of {coefficients.Count} coefficients");
    }

    private static string[] OfSmooths(GlmFit fit)
    {
        bool hasTests = fit.State.StandardErrorsAlone is null && !fit.State.Estimates.Covariance.Any(double.IsNaN);
        var table = new TextTable(["Smooths", "edf", "Ref. df", "Chi-square", "p-value"]);
        foreach (SmoothEffect smooth in fit.Smooths)
        {
            string[] test = hasTests && smooth.Test is var (statistic, rank, p)
                ? [Invariant($"{rank:F3}"), TextTable.Number(statistic, 4), PValue(p)]
                : [];
            table.Add([smooth.Name, Invariant($"{smooth.EffectiveDegreesOfFreedom:F3}"), .. test]);
        }

        return fit.Smooths.Count == 0 ? [] : [table.ToString(), ""];
    }

    private static string[] OfGroups(GlmFit fit)
    {
        if (fit.Groups.Count == 0)
        {
            return fit.State.Integration is null ? [] : ["The group effects are left out: they are all 0.", ""];
        }

        bool hasSigma = fit.Family.Definition.Variance.Shape == VarianceShape.Normal && !double.IsNaN(fit.Dispersion);
        double? residual = hasSigma ? Math.Sqrt(fit.Dispersion) : null;
        return [GroupSummary.Table(fit.Groups, residual), .. GroupSummary.Notes(fit.Groups), ""];
    }

    private static IEnumerable<string> Measures(GlmFit fit)
    {
        (Integration? integration, Dispersion dispersion) = (fit.State.Integration, fit.State.Model.Dispersion);
        if (integration is not null)
        {
            yield return $"Method: {integration.Describe(fit.Family)}";
        }

        string origin = fit.Family.HasParts && !fit.State.Model.HasSpreads ? $"{Dispersion.MaximumLikelihood}"
            : fit.Family.HasParts || (integration is not null && dispersion.IsEstimated) ? "estimated with the spreads"
            : $"{dispersion}";
        if (!fit.Family.HasParts || fit.Dispersion is > 0 and not 1)
        {
            yield return $"Dispersion: {TextTable.Number(fit.Dispersion, 7)} ({origin})";
        }

        if (fit.State.ResponseDispersion is { } ofResponses)
        {
            yield return $"Dispersion of responses: {TextTable.Number(ofResponses, 7)} "
                + "(maximum likelihood; for their intervals, quantile residuals and likelihood)";
        }

        if (fit.State.Model.Family.Power is null && fit.Family.Power is { } power)
        {
            yield return $"Power: {TextTable.Number(power, 7)} ({Dispersion.MaximumLikelihood})";
        }

        if (fit.ClusterCorrelation is { } correlation)
        {
            string pattern = fit.State.Model.WorkingCorrelation.Name();
            yield return $"Correlation: {TextTable.Number(correlation, 7)} ({pattern})";
        }

        if (fit.Family.Size is { } size)
        {
            string estimated = double.IsFinite(size)
                ? "estimated"
                : "estimated: the counts vary no more than Poisson ones";
            bool isFixed = !fit.Family.EstimatesSize && fit.State.Model.Family.Size is not null;
            yield return $"Size: {TextTable.Number(size, 7)} ({(isFixed ? "fixed" : estimated)})";
        }

        if (integration is null)
        {
            yield return DevianceLine("Null", fit.NullDeviance, fit.NullDegreesOfFreedom);
            yield return DevianceLine("Residual", fit.Deviance, fit.ResidualDegreesOfFreedom);
        }

        if (fit.LogLikelihood is { } logLikelihood)
        {
            string name = fit.Smooths.Count > 0 ? "Log-likelihood given the smooths"
                : integration is { IsRestricted: true } ? "Restricted log-likelihood"
                : "Log-likelihood";
            yield return $"{name}: {TextTable.Number(logLikelihood, 7)}"
                + (fit.Aic is { } aic ? $", AIC: {TextTable.Number(aic, 7)}" : "");
        }

        yield return $"Covariance: {fit.State.CovarianceName}";
        yield return Observations(fit.ObservationCount, fit.State.Dropped.Count);
    }

    private static string DevianceLine(string model, double deviance, double freedom) =>
        $"{model} deviance: {TextTable.Number(deviance, 7)} on "
        + Invariant($"{Math.Round(freedom, 3):G10} degrees of freedom");

    public static IEnumerable<string> StatusWarnings(FitState state)
    {
        if (state is { Estimates.Recession: not null, Status: not FitStatus.Converged })
        {
            yield return "The data are separated: this is the limit, with infinite coefficients.";
        }

        if (state is { Model.HasResponseDispersion: true, ResponseDispersion: null })
        {
            yield return "This fit was saved without the likelihood's dispersion, as release 1.0 saved all. "
                + $"Its intervals for new responses and its quantile residuals rest on the {state.Model.Dispersion}, "
                + "which can put the chance of a zero far too high. Its means and their errors are sound. "
                + "Fit and save it again.";
        }

        if (state.Status == FitStatus.OnBoundary)
        {
            string first = state.BoundaryRows.Length == 0 ? "" : $", first in {Quoted.Row(state.BoundaryRows[0])}";
            yield return $"The maximum lies on the boundary of the mean's range{first}, "
                + "so there are no standard errors.";
        }

        if (state.Status == FitStatus.Unconverged)
        {
            yield return Invariant($"The fit did not converge in {state.Iterations} steps. ")
                + "These are not the estimates.";
        }
    }
}
