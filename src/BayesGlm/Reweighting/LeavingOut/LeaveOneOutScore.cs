using BayesGlm.Inference;
using BayesGlm.Reweighting;
using BayesGlm.Reweighting.LeavingOut;

namespace BayesGlm;

/// <summary>How well a model predicts each row, or each group, from the rest of the data.</summary>
public sealed class LeaveOneOutScore
{
    private readonly string[] heading;

    internal LeaveOneOutScore(Likelihood likelihood, Folds folds, FoldScore[] scores, int draws, string[] inherited)
    {
        LeftOutRow RowOf(FoldScore score, int fold) => new(
            likelihood.Rows.SourceIndex(folds.RowsOf(fold)[0]), folds.LabelOf(fold), score.Elpd, score.ParetoK,
            score.IsRefitted);

        Rows = [.. scores.Select(RowOf)];
        Data = new(likelihood, folds);
        Pointwise = Array.ConvertAll(scores, score => score.Elpd);
        (Elpd, StandardError) = Data.Total(Pointwise);
        EffectiveParameters = Data.Total(Array.ConvertAll(scores, score => score.Fitted - score.Elpd)).Sum;
        ParetoThreshold = ParetoSmoother.Threshold(draws);
        Warnings = [.. inherited, .. ScoreWarnings.Of(Rows, scores, folds.Noun, ParetoThreshold)];
        heading =
        [
            Invariant($"Leave-one-out cross-validation of {folds.Counts.Sum()} {Data.Subject}, from {draws} draws"),
            .. FitSummary.Heading(likelihood.Model, prior: null),
        ];
    }

    /// <summary>The expected log predictive density, summed over observations or groups. Higher is better.</summary>
    public double Elpd { get; }

    /// <summary>How much <see cref="Elpd"/> would vary between data sets of this size.</summary>
    public double StandardError { get; }

    /// <summary>
    /// How much better the data are predicted when they are not left out. It is near the number of parameters in a
    /// model that suits them, less what priors hold back.
    /// </summary>
    public double EffectiveParameters { get; }

    /// <summary>Each row that the model uses, or each group, in the order of the data.</summary>
    public IReadOnlyList<LeftOutRow> Rows { get; }

    /// <summary>Reasons to distrust the score, in plain words. The summary prints them too.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The Pareto k above which importance sampling is unreliable with this many draws.</summary>
    internal double ParetoThreshold { get; }

    internal ScoredData Data { get; }

    internal double[] Pointwise { get; }

    /// <summary>Several models in one table, the best first, with their differences and stacking weights.</summary>
    /// <param name="models">Two or more scores of the same data, each with its name.</param>
    /// <exception cref="GlmException">The rows, responses or groups differ, or a name is used twice.</exception>
    public static ModelRanking Rank(params IEnumerable<(string Label, LeaveOneOutScore Score)> models)
    {
        ArgumentNullException.ThrowIfNull(models);
        return new([.. models]);
    }

    /// <summary>This model's elpd less another's, row by row. It is positive if this one predicts better.</summary>
    /// <param name="other">A score of the same data.</param>
    /// <exception cref="GlmException">The rows, responses or groups differ.</exception>
    public ElpdDifference Compare(LeaveOneOutScore other)
    {
        ArgumentNullException.ThrowIfNull(other);
        Data.RequireSame(other.Data, "The two models");
        return new(this, other, ScoreWarnings.OfComparison([("This model", this), ("The other model", other)]));
    }

    /// <summary>The estimates and a count of the Pareto k, followed by any warnings.</summary>
    public override string ToString()
    {
        var table = new TextTable("", "Estimate", "SE");
        table.Add("elpd", Invariant($"{Elpd:F2}"), Invariant($"{StandardError:F2}"));
        table.Add("Effective parameters", Invariant($"{EffectiveParameters:F2}"));
        string largest = TextTable.Number(Rows.Max(row => row.ParetoK), 2);
        int high = Rows.Count(row => row.ParetoK > ParetoThreshold), refitted = Rows.Count(row => row.IsRefitted);
        string shapes =
            Invariant($"Pareto k: at most {largest}; {high} above {ParetoThreshold:G2}; {refitted} refitted");
        string[] lines = [.. heading.Select(TextTable.Clean), "", table.ToString(), "", shapes];
        return string.Join(Environment.NewLine, [.. lines, .. TextTable.Warnings(Warnings)]);
    }
}
