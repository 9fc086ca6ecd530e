namespace BayesGlm.Rows;

/// <summary>Which rows of a data set a model uses.</summary>
/// <param name="Kept">The source index of each row in use; null when all are.</param>
/// <param name="Missing">
/// The source rows dropped for a missing value. Any others that are not kept have no weight.
/// </param>
/// <param name="Count">The number of rows in use.</param>
internal sealed record RowSelection(int[]? Kept, int[] Missing, int Count)
{
    public static RowSelection Of(
        int rows, bool[]? incomplete, IEnumerable<Variable?> alsoNeeded, Func<int, bool>? hasNoWeight)
    {
        Variable[] withGaps = [.. alsoNeeded.OfType<Variable>().Where(column => column.HasMissing)];
        if (incomplete is null && withGaps.Length == 0 && hasNoWeight is null)
        {
            return new(null, [], rows);
        }

        List<int> kept = new(rows), missing = [];
        for (int row = 0; row < rows; row++)
        {
            if (incomplete?[row] == true || HasGap(withGaps, row))
            {
                missing.Add(row);
            }
            else if (hasNoWeight?.Invoke(row) != true)
            {
                kept.Add(row);
            }
        }

        return new(kept.Count == rows ? null : [.. kept], [.. missing], kept.Count);
    }

    public int SourceIndex(int row) => Kept?[row] ?? row;

    /// <summary>Marks the source rows that are not in use; null if all are.</summary>
    public bool[]? Unused(int sourceRows)
    {
        bool[]? isUnused = Kept is null ? null : [.. Enumerable.Repeat(true, sourceRows)];
        Array.ForEach(Kept ?? [], row => isUnused![row] = false);
        return isUnused;
    }

    /// <summary>How messages name a row in use.</summary>
    public string Name(int row) => Quoted.Row(SourceIndex(row));

    public TVariable Take<TVariable>(TVariable column)
        where TVariable : Variable => Kept is null ? column : (TVariable)column.Take(Kept);

    private static bool HasGap(Variable[] columns, int row)
    {
        foreach (Variable column in columns)
        {
            if (column.IsMissing(row))
            {
                return true;
            }
        }

        return false;
    }
}
