namespace BayesGlm.Rank;

/// <summary>
/// Reduces a design with far more columns than rows. No more columns than rows can be independent, so each batch of
/// columns is set against just those that were kept before it, and the work grows with the columns and not with their
/// cube.
/// </summary>
internal static class WideReduction
{
    private const int LeastBatch = 64;

    public static bool Suits(DesignMatrix x) => x.Columns > x.Rows + BatchOf(x);

    /// <summary>See <see cref="Orthogonaliser.Reduce"/>.</summary>
    public static (WorkingDesign Design, bool[] Dependent) Reduce(DesignMatrix x, Execution execution)
    {
        var madeOf = new Entry[x.Columns][];
        bool[] dependent = new bool[x.Columns];
        int[] columns = [];
        WorkingDesign? last = null;
        foreach (int[] batch in Enumerable.Range(0, x.Columns).Chunk(BatchOf(x)))
        {
            columns = [.. columns.Where(column => !dependent[column]), .. batch];
            (last, bool[] found) = Orthogonaliser.ReduceAtOnce(x.WithColumns(columns), execution);
            foreach ((int j, int column) in columns.Index())
            {
                dependent[column] = found[j];
                Entry[] inBatch = last.Basis.Vectors[j];
                madeOf[column] = Array.ConvertAll(inBatch, entry => entry with { Index = columns[entry.Index] });
            }
        }

        // The last batch's design holds every column that was kept.
        return (last!.Among(columns, new(madeOf, x.Columns)), dependent);
    }

    private static int BatchOf(DesignMatrix x) => Math.Max(x.Rows, LeastBatch);
}
