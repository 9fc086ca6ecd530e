namespace BayesGlm.Design;

/// <summary>
/// The combinations of two factors' levels that some row has, in order of the first and then the second.
/// </summary>
/// <param name="Cells">The combination of each row.</param>
/// <param name="First">The first factor's level in each combination.</param>
/// <param name="Second">The second's.</param>
internal sealed record Crossing(int[] Cells, int[] First, int[] Second)
{
    public int Count => First.Length;

    [MethodImpl(Lanes.Hot)]
    public static Crossing Of(int[] first, int firstCount, int[] second, int secondCount)
    {
        int[] order = SortedBy(first, firstCount, SortedBy(second, secondCount, null));
        int[] cells = new int[order.Length];
        List<int> firsts = [], seconds = [];
        foreach (int row in order)
        {
            if (firsts.Count == 0 || firsts[^1] != first[row] || seconds[^1] != second[row])
            {
                firsts.Add(first[row]);
                seconds.Add(second[row]);
            }

            cells[row] = firsts.Count - 1;
        }

        return new(cells, [.. firsts], [.. seconds]);
    }

    /// <summary>The same combinations, for other rows that have no new one.</summary>
    [MethodImpl(Lanes.Hot)]
    public Crossing For(int[] first, int firstCount, int[] second)
    {
        int[] starts = new int[firstCount + 1], cells = new int[first.Length];
        for (int cell = 0; cell < Count; cell++)
        {
            starts[First[cell] + 1] = cell + 1;
        }

        for (int row = 0; row < cells.Length; row++)
        {
            int start = starts[first[row]];
            cells[row] = Array.BinarySearch(Second, start, starts[first[row] + 1] - start, second[row]);
        }

        return cells.AsSpan().ContainsAnyInRange(int.MinValue, -1)
            ? throw new InvalidOperationException("Two levels meet in a row, and not in the pattern.")
            : this with { Cells = cells };
    }

    /// <summary>A stable counting sort of the rows, which are taken in the given order if there is one.</summary>
    [MethodImpl(Lanes.Hot)]
    private static int[] SortedBy(int[] levels, int count, int[]? order)
    {
        int[] next = new int[count + 1], sorted = new int[levels.Length];
        foreach (int level in levels)
        {
            next[level + 1]++;
        }

        for (int level = 0; level < count; level++)
        {
            next[level + 1] += next[level];
        }

        for (int place = 0; place < levels.Length; place++)
        {
            int row = order?[place] ?? place;
            sorted[next[levels[row]]++] = row;
        }

        return sorted;
    }
}
