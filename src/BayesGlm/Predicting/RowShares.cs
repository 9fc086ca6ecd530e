namespace BayesGlm.Predicting;

/// <summary>How much each row counts in an average.</summary>
internal static class RowShares
{
    /// <summary>Each row's share: by its frequency or sampling weight, and 0 if it lacks a value.</summary>
    public static double[] Of(ModelSpecification model, Dataset data)
    {
        ArgumentNullException.ThrowIfNull(data);
        NumericVariable? weights = WeightsOf(model, data);
        NumericVariable? exposure = RowAmounts.Read(data, model.Exposure, "exposure");
        var rows = RowSelection.Of(data.RowCount, model.FindIncomplete(data), [weights, exposure], null);
        double[] shares = weights is null ? [.. Enumerable.Repeat(1.0, data.RowCount)] : [.. weights.Values];
        Array.ForEach(rows.Missing, row => shares[row] = 0);
        double total = Vectors.Sum(shares);
        if (!(total > 0))
        {
            throw new GlmException(
                "There are no rows to average: none has a weight and all the values that the model needs.");
        }

        Vectors.Scale(shares, 1 / total);
        return shares;
    }

    /// <summary>
    /// The rows with no share. They may hold a level that the fit never met, since it left them out too.
    /// </summary>
    public static bool[] Absent(double[] shares) => Array.ConvertAll(shares, share => share == 0);

    /// <summary>
    /// A single row needs no weight. Several without one could be meant to count alike, or could have lost their
    /// column.
    /// </summary>
    private static NumericVariable? WeightsOf(ModelSpecification model, Dataset data)
    {
        if (model.Weights is not { Kind: not WeightKind.Precision } weights
            || (data.RowCount <= 1 && !data.Contains(weights.Column)))
        {
            return null;
        }

        return data.Contains(weights.Column)
            ? RowAmounts.Read(data, weights.Column, "weight")
            : throw GlmException.Of(
                $"An average over several rows counts each by the model's {weights},",
                $"but these rows have no such column.",
                $"Add it, with 1 in every row if they are to count alike.");
    }
}
