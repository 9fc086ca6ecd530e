namespace BayesGlm.Estimators.Paths;

/// <summary>The rows of a model, dealt at random into folds.</summary>
internal static class Folds
{
    /// <summary>Each row's fold. The folds get equal numbers of clusters, or else of rows, to within one.</summary>
    public static int[] Deal(Likelihood likelihood, int folds, int seed)
    {
        int[]? clusters = likelihood.Clusters?.Codes;
        var units = Grouping.By(likelihood.Data.Rows, row => clusters?[row] ?? row);
        if (folds > units.Count)
        {
            string have = likelihood.Model.Clusters is { } column
                ? Invariant($"{Quoted.Text(column)} has only {units.Count} clusters, and a fold keeps each whole")
                : Invariant($"the model has only {units.Count} rows");
            throw GlmException.Of($"Folds is {folds}, but {have}. Use fewer folds, or 0 for no cross-validation.");
        }

        int[] dealt = [.. Enumerable.Range(0, units.Count).Select(unit => unit % folds)];
        new RandomStream(seed, 0).Shuffle(dealt);
        return Array.ConvertAll(units.Numbers, unit => dealt[unit]);
    }
}
