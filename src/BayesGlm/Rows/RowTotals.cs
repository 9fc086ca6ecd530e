namespace BayesGlm.Rows;

/// <summary>
/// Responses as a quasi-likelihood sees them: row i adds Totals·θ − Weights·b(θ). Totals, unlike means, simply add up,
/// so a conjugate prior is more of the same, and may have a total and no weight.
/// </summary>
/// <param name="Totals">
/// Weight × response. A binomial has two arrays, successes then failures, so that neither is lost to rounding;
/// a multinomial has one for each category, the baseline first.
/// </param>
/// <param name="Weights">The user's weight, times the trials of a binomial or multinomial.</param>
internal sealed record RowTotals(double[][] Totals, double[] Weights)
{
    /// <summary>For a pass that reads no response.</summary>
    public static RowTotals None { get; } = new([], []);

    public int Rows => Weights.Length;

    /// <summary>What a formula for one predictor takes beside the first total.</summary>
    public double[] FailuresOrWeights => Totals.Length == 2 ? Totals[1] : Weights;

    /// <summary>These rows plus a multiple of others. Rows that only the others have are appended.</summary>
    public RowTotals Plus(RowTotals other, double multiple = 1) => new(
        [.. Totals.Select((totals, h) => Sum(totals, other.Totals[h], multiple))],
        Sum(Weights, other.Weights, multiple));

    /// <summary>The same change to each array of totals and to the weights.</summary>
    public RowTotals Select(Converter<double[], double[]> change) =>
        new(Array.ConvertAll(Totals, change), change(Weights));

    /// <summary>As many rows, all empty.</summary>
    public RowTotals Zeros() => Select(_ => new double[Rows]);

    /// <summary>One row for each group of rows.</summary>
    public RowTotals SumBy(Grouping groups) => Select(values => groups.Sum(row => values[row]));

    private static double[] Sum(double[] own, double[] other, double multiple)
    {
        double[] sum = GC.AllocateUninitializedArray<double>(other.Length);
        TensorPrimitives.MultiplyAdd(other.AsSpan(0, own.Length), multiple, own, sum);
        TensorPrimitives.Multiply(other.AsSpan(own.Length), multiple, sum.AsSpan(own.Length));
        return sum;
    }
}
