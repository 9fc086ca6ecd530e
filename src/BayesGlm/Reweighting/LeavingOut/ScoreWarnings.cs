namespace BayesGlm.Reweighting.LeavingOut;

/// <summary>Why a leave-one-out score, or a comparison of several, may mislead.</summary>
internal static class ScoreWarnings
{
    private const int MostNamed = 6;

    /// <summary>An error in a log density that a Monte Carlo error would no longer hide.</summary>
    private const double RoughIntegral = 0.02;

    public static IEnumerable<string> Of(
        IReadOnlyList<LeftOutRow> rows, FoldScore[] scores, string noun, double threshold)
    {
        LeftOutRow[] Where(Func<FoldScore, bool> holds) =>
            [.. rows.Where((_, fold) => holds(scores[fold])).OrderByDescending(row => row.ParetoK)];

        if (Where(score => score is { IsUnreliable: true, Trouble: null }) is [_, ..] left)
        {
            int tried = scores.Count(score => score.IsRefitted || score.Trouble is not null);
            string cause = Array.TrueForAll(left, row => row.ParetoK > threshold)
                ? Invariant($"Pareto k is above {threshold:G2}")
                : Invariant($"Pareto k is above {threshold:G2}, or a whole level of a predictor is left out,");
            yield return $"{cause} for {Names(left)}. Without a refit the elpd of such a {noun} is likely too high. "
                + Invariant($"Raise MaxRefits to {tried + left.Length}.");
        }

        foreach (string trouble in scores.Select(score => score.Trouble).OfType<string>().Distinct())
        {
            yield return $"Without {Names(Where(score => score.Trouble == trouble), "or")}, {trouble}";
        }

        if (Where(score => !(score.IntegralError < RoughIntegral)) is [_, ..] rough)
        {
            yield return $"The effects of {Names(rough)} could be integrated out only roughly, so the elpd may be off. "
                + "Give a group fewer effects, leave out smaller groups, or use a link that keeps every mean in range.";
        }
    }

    public static string[] OfComparison((string Name, LeaveOneOutScore Score)[] models)
    {
        string[] mixed = models.DistinctBy(model => model.Score.Data.IsDiscrete).Count() == 1 ? [] :
        [
            "A model of counts is compared with one of amounts. A density stands in for the probability of a count "
                + "only where the counts are large, so do not rely on the difference unless they are.",
        ];
        return [.. mixed, .. models.SelectMany(model => model.Score.Warnings.Select(text => $"{model.Name}: {text}"))];
    }

    private static string Names(LeftOutRow[] rows, string conjunction = "and")
    {
        string[] names = [.. rows.Take(MostNamed).Select(row => row.Name)];
        string[] all = rows.Length > MostNamed ? [.. names, Invariant($"{rows.Length - MostNamed} more")] : names;
        return all is [string only] ? only : $"{string.Join(", ", all[..^1])} {conjunction} {all[^1]}";
    }
}
