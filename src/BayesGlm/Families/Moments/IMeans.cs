namespace BayesGlm.Families.Moments;

/// <summary>A quantity in each row, and a function that writes one row's slopes of it in the predictors.</summary>
internal readonly record struct RowQuantity(double[] Values, Action<int, Span<double>> WriteSlopes);

/// <summary>
/// How a row's linear predictors give its means. There is a linear value for each mean, and the predictors are the last
/// of them. Any before those is a baseline: 0, unless the limit of separated data takes it to −∞.
/// </summary>
internal interface IMeans
{
    /// <summary>The number of means of a row.</summary>
    int Count { get; }

    /// <summary>The way to one mean from the scale of <see cref="LinkOf"/>.</summary>
    MeanFunction ScaleOf(int mean);

    /// <summary>Replaces one row's linear values by its means.</summary>
    void ToMeans(Span<double> linear);

    /// <summary>One of them. The linear values may be used up.</summary>
    double MeanAt(int mean, Span<double> linear)
    {
        ToMeans(linear);
        return linear[mean];
    }

    /// <summary>The same for many rows or draws, given an array for each linear value.</summary>
    void ToMeans(double[][] linear);

    /// <summary>The linear predictor that belongs to one mean.</summary>
    RowQuantity PredictorOf(int mean, double[][] linear);

    /// <summary>One mean on the scale on which its intervals are made.</summary>
    RowQuantity LinkOf(int mean, double[][] linear);

    /// <summary>
    /// Writes one mean of each row, and replaces each predictor by that mean's slope in it. Given speeds of the
    /// predictors, it replaces them by how fast the slopes then change. It returns whether every mean is at a limit of
    /// its range.
    /// </summary>
    bool Differentiate(int mean, double[][] linear, double[] means, double[][]? speeds);
}

/// <summary>The means of a family whose predictors all move outcomes against a baseline.</summary>
internal interface IOutcomes : IMeans
{
    /// <summary>
    /// The predictors of a row like the sum of all rows, given its totals and a way to a mean within the range.
    /// </summary>
    double[] LevelPredictors(double[] totals, Func<double> commonMean);

    /// <summary>
    /// Marks the rows in which an outcome can fall behind the others for ever at no cost. Outcome 0 is the baseline,
    /// and each other moves with its predictor.
    /// </summary>
    void MarkEmpty(RowTotals responses, int outcome, Span<bool> isEmpty);
}
