namespace BayesGlm.Rows;

/// <summary>Says which rows a sample needs if it is to answer a question as all the rows would.</summary>
/// <param name="Most">How many rows each ranking adds. Rows that tie count as one.</param>
internal abstract record RowSearch(int Most)
{
    /// <summary>For each ranking, a score for every row: the higher, the more it matters; NaN if it does not.</summary>
    public abstract IEnumerable<double[]> Rankings(Batch rows, Execution execution);
}

/// <summary>The rows with the greatest and the least value of each predictor.</summary>
/// <param name="Point">The coefficients of all the predictors in turn.</param>
/// <param name="Most">The rows at each end.</param>
internal sealed record ExtremePredictors(double[] Point, int Most = 1) : RowSearch(Most)
{
    public override IEnumerable<double[]> Rankings(Batch rows, Execution execution)
    {
        int start = 0;
        foreach ((_, WorkingDesign design, double[]? offset, _) in rows.Predictors)
        {
            double[] values = design.Times(Point.AsSpan(start, design.Columns), execution, offset);
            yield return values;
            yield return Array.ConvertAll(values, value => -value);
            start += design.Columns;
        }
    }
}
