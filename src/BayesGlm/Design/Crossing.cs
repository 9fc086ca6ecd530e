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
