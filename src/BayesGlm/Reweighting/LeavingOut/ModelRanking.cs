using BayesGlm.Reweighting.LeavingOut;

namespace BayesGlm;

/// <summary>Several models of the same data, in order of how well they predict. Each list has the best first.</summary>
public sealed class ModelRanking
{
    internal ModelRanking((string Label, LeaveOneOutScore Score)[] models)
    {
        Check(models);
        models = [.. models.OrderByDescending(model => model.Score.Elpd)];
        (string Name, LeaveOneOutScore Score)[] named =
            Array.ConvertAll(models, model => (Quoted.Text(model.Label), model.Score));
        ElpdDifference FromBest((string Name, LeaveOneOutScore Score) model) =>
            new(model.Score, named[0].Score, ScoreWarnings.OfComparison([.. new[] { model, named[0] }.Distinct()]));

        string[] labels = Array.ConvertAll(models, model => model.Label);
        Scores = new(labels, Array.ConvertAll(models, model => model.Score), "model");
        Differences = new(labels, Array.ConvertAll(named, FromBest), "model");
        double[] weights = Stacking.Weights([.. Scores.Select(score => score.Pointwise)], Scores[0].Data.Counts);
        StackingWeights = new(labels, weights, "model");
        Warnings = Array.AsReadOnly(ScoreWarnings.OfComparison(named));
    }

    /// <summary>Each model's score.</summary>
    public NamedList<LeaveOneOutScore> Scores { get; }

    /// <summary>Each model's elpd less that of the best.</summary>
    public NamedList<ElpdDifference> Differences { get; }

    /// <summary>
    /// Each model's share in the mixture of their predictive distributions that predicts best. It is no probability
    /// that a model is true: a good one gets 0 if a similar one is slightly better.
    /// </summary>
    public NamedList<double> StackingWeights { get; }

    /// <summary>Reasons to distrust the table, in plain words. The summary prints them too.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The table, followed by any warnings.</summary>
    public override string ToString()
    {
        var table = new TextTable("", "elpd", "SE", "Difference", "SE", "Parameters", "Stacking weight");
        foreach ((int k, LeaveOneOutScore score) in Scores.Index())
        {
            ElpdDifference gap = Differences[k];
            double[] numbers =
                [score.Elpd, score.StandardError, gap.Estimate, gap.StandardError, score.EffectiveParameters];
            IEnumerable<string> cells = numbers.Select(number => Invariant($"{number:F2}"));
            table.Add([Scores.Names[k], .. cells, Invariant($"{StackingWeights[k]:F3}")]);
        }

        string heading = $"Leave-one-out comparison, leaving out {Scores[0].Data.Subject}";
        return string.Join(Environment.NewLine, [heading, "", table.ToString(), .. TextTable.Warnings(Warnings)]);
    }

    private static void Check((string Label, LeaveOneOutScore Score)[] models)
    {
        if (models.Length < 2)
        {
            throw GlmException.Of($"A ranking needs at least 2 models, but has {models.Length}. Add more.");
        }

        HashSet<string> seen = [];
        foreach ((string label, LeaveOneOutScore score) in models)
        {
            ArgumentNullException.ThrowIfNull(label, nameof(models));
            ArgumentNullException.ThrowIfNull(score, nameof(models));
            if (!seen.Add(label))
            {
                throw GlmException.Of($"Two models are named {Quoted.Text(label)}. Give each a name of its own.");
            }

            models[0].Score.Data.RequireSame(score.Data, $"{Quoted.Text(models[0].Label)} and {Quoted.Text(label)}");
        }
    }
}
