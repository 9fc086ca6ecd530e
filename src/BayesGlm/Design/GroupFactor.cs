namespace BayesGlm.Design;

/// <summary>
/// One grouping factor's part of the matrix Z. Each level has an effect for each column, and a row adds to its
/// predictor the product of its columns with its level's effects.
/// </summary>
/// <param name="Levels">The level of each row; −1 for one that the fit did not see.</param>
/// <param name="LevelCount">The number of levels.</param>
/// <param name="Columns">The values of each column; null stands for all ones.</param>
internal sealed record GroupFactor(int[] Levels, int LevelCount, double[]?[] Columns)
{
    /// <summary>The effects of one level.</summary>
    public int Width => Columns.Length;

    /// <summary>The effects of all the levels.</summary>
    public long Size => (long)LevelCount * Width;

    /// <summary>Writes out one row's columns, and returns the room.</summary>
    public double[] CopyRow(int row, double[] room)
    {
        for (int j = 0; j < Width; j++)
        {
            room[j] = Columns[j]?[row] ?? 1;
        }

        return room;
    }

    /// <summary>The given rows, in the given order.</summary>
    public GroupFactor Take(int[] kept) => new(
        DesignMatrix.Gather(Levels, kept),
        LevelCount,
        Array.ConvertAll(Columns, values => values is null ? null : DesignMatrix.Gather(values, kept)));

    /// <summary>For each level, the level of another factor that holds all its rows; null if some has none.</summary>
    [MethodImpl(Lanes.Hot)]
    public int[]? ParentsIn(int[] otherLevels)
    {
        int[] parents = new int[LevelCount];
        Array.Fill(parents, -1);
        for (int row = 0; row < Levels.Length; row++)
        {
            ref int parent = ref parents[Levels[row]];
            if (parent >= 0 && parent != otherLevels[row])
            {
                return null;
            }

            parent = otherLevels[row];
        }

        return parents;
    }

    public bool IsNestedIn(GroupFactor other) => ParentsIn(other.Levels) is not null;
}
