namespace BayesGlm.Inference.Comparison;

/// <summary>
/// Gauss–Jordan elimination, on each row's largest element. Unlike a rotation it keeps sparse rows sparse, as those of
/// a wide factor are.
/// </summary>
internal static class GaussJordan
{
    /// <summary>A row of which no more than this share is left follows from the earlier ones.</summary>
    private const double Negligible = 1e-9;

    /// <summary>
    /// Reduces independent rows in place, so that each is 1 at its pivot and 0 at the others', and returns the pivots.
    /// </summary>
    public static int[] Reduce(double[][] rows, Execution execution) =>
        Array.ConvertAll(rows, row => Eliminate(row, rows, execution));

    /// <summary>Independent vectors that span all that are at right angles to the given ones.</summary>
    public static double[][] NullSpace(IEnumerable<double[]> vectors, int size, Execution execution)
    {
        double[][] rows = [.. vectors];
        double[] sizes = Array.ConvertAll(rows, row => Vectors.Largest(row));
        Dictionary<int, double[]> byPivot = [];
        foreach (double[] row in rows.Where((row, i) => Vectors.Largest(row) > Negligible * sizes[i]))
        {
            byPivot[Eliminate(row, rows, execution)] = row;
        }

        return [.. Enumerable.Range(0, size).Where(j => !byPivot.ContainsKey(j)).Select(j =>
        {
            double[] vector = new double[size];
            vector[j] = 1;
            foreach ((int pivot, double[] row) in byPivot)
            {
                vector[pivot] = -row[j];
            }

            return vector;
        })];
    }

    private static int Eliminate(double[] row, double[][] rows, Execution execution)
    {
        execution.Cancellation.ThrowIfCancellationRequested();
        int pivot = TensorPrimitives.IndexOfMaxMagnitude(row);
        Vectors.Scale(row, 1 / row[pivot]);
        foreach (double[] other in rows.Where(other => other != row && other[pivot] != 0))
        {
            Vectors.AddScaled(other, -other[pivot], row);
            other[pivot] = 0;
        }

        return pivot;
    }
}
