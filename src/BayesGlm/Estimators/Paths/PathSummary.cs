using BayesGlm.Inference;

namespace BayesGlm.Estimators.Paths;

/// <summary>The printed summary of a path, and the warnings of its cross-validation.</summary>
internal static class PathSummary
{
    /// <summary>About so many fits are listed, beside the chosen ones.</summary>
    private const int Listed = 10;

    private static readonly string[] Marks = ["best", "one SE"];

    public static string Of(PenaltyPath path)
    {
        GlmFit first = path.Fits[0];
        string whole = first.State.Model.Clusters is { } column ? $" of whole clusters {Quoted.Text(column)}" : "";
        string[] lines =
        [
            .. FitSummary.Heading(first.State.Model, first.State.Prior).Select(TextTable.Clean),
            Invariant($"Path:      {path.Fits.Count} values of lambda, from that down to {path.Lambdas[^1]:G6}"),
            "",
            Table(path),
            "",
            path.Folds == 0
                ? "Cross-validation: none"
                : TextTable.Clean(Invariant($"Cross-validation: {path.Folds} folds{whole}, seed {path.Seed}")),
            $"Covariance: {first.State.CovarianceName}",
            FitSummary.Observations(first.ObservationCount, first.DroppedRows.Count),
            .. TextTable.Warnings(path.Warnings),
        ];
        return string.Join(Environment.NewLine, lines);
    }

    public static IEnumerable<string> Warnings(PenaltyPath path, int best)
    {
        if (path.Deviances.Count(double.IsNaN) is > 0 and int unknown)
        {
            yield return Invariant($"At {unknown} values of lambda the fit without some fold did not converge, ")
                + "so they have no cross-validated deviance and cannot be chosen.";
        }

        if (path.Deviances.Count(double.IsInfinity) is > 0 and int infinite)
        {
            yield return Invariant($"At {infinite} values of lambda a held-out row has an infinite deviance, ")
                + "so they cannot be chosen. Use a link that keeps the mean within its range.";
        }

        if (best > 0 && best == path.Fits.Count - 1)
        {
            yield return "The cross-validated deviance is least at the last lambda, so a smaller one may be better. "
                + "Lower SmallestRatio, or give smaller Lambdas.";
        }
    }

    private static string Table(PenaltyPath path)
    {
        string[] ofFolds = path.Folds == 0 ? [] : ["CV deviance", "Std. Error", ""];
        var table = new TextTable(["Fit", "Lambda", "Not 0", "Explained", .. ofFolds]);
        int last = path.Fits.Count - 1;
        int[] chosen = path.Choices is var (best, sparser) ? [best, sparser] : [];
        foreach (int step in Enumerable.Range(0, Listed).Select(k => k * last / (Listed - 1)).Union(chosen).Order())
        {
            GlmFit fit = path.Fits[step];
            string note = string.Join(", ", Marks.Where((_, k) => chosen is not [] && chosen[k] == step));
            string[] validated = path.Folds == 0
                ? []
                : [
                    TextTable.Number(path.Deviances[step], 6),
                    TextTable.Number(path.DevianceStandardErrors[step], 3),
                    note,
                ];
            string explained = Invariant($"{Math.Round(100 * (1 - (fit.Deviance / fit.NullDeviance)), 1) + 0:F1}%");
            string lambda = TextTable.Number(path.Lambdas[step], 4);
            table.Add([Invariant($"{step}"), lambda, Invariant($"{fit.Rank}"), explained, .. validated]);
        }

        return table.ToString();
    }
}
