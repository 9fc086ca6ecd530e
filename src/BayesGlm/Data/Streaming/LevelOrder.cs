namespace BayesGlm.Data.Streaming;

/// <summary>Orders the levels of many batches: as they do if they agree, and otherwise by sorting.</summary>
internal sealed class LevelOrder
{
    /// <summary>Sorted batches only serve to contradict others, and must not fill memory with their pairs.</summary>
    private const int MostSortedPairs = 1 << 16;

    private readonly Dictionary<string, double> values = new(StringComparer.Ordinal);
    private readonly HashSet<(string Before, string After)> pairs = [];
    private string[] last = [];
    private bool areSorted = true;

    public void Add(FactorVariable factor)
    {
        string[] levels = factor.Levels;
        if (levels.SequenceEqual(last))
        {
            return;
        }

        last = levels;
        for (int code = 0; code < levels.Length; code++)
        {
            values.TryAdd(levels[code], factor.LevelValues?[code] ?? 0);
        }

        var neighbours = levels.Zip(levels.Skip(1));
        bool isSorted = neighbours.All(pair => Compare(pair.First, pair.Second) < 0);
        areSorted &= isSorted;
        if (!isSorted || pairs.Count < MostSortedPairs)
        {
            pairs.UnionWith(neighbours);
        }
    }

    /// <summary>Null if the levels are just the cells in ordinal order.</summary>
    public string[]? Levels(int cells)
    {
        if (areSorted && values.Count == cells && values.Values.All(value => value == 0))
        {
            return null;
        }

        // Kahn's topological sort, which takes the least of the levels that are free to come next.
        var order = Comparer<string>.Create(Compare);
        var followers = pairs.ToLookup(pair => pair.Before, pair => pair.After);
        var awaited = pairs.CountBy(pair => pair.After).ToDictionary();
        var free = new PriorityQueue<string, string>(order);
        free.EnqueueRange(values.Keys.Where(level => !awaited.ContainsKey(level)).Select(level => (level, level)));
        List<string> levels = [];
        while (free.TryDequeue(out string? level, out _))
        {
            levels.Add(level);
            free.EnqueueRange(followers[level].Where(next => --awaited[next] == 0).Select(next => (next, next)));
        }

        return levels.Count == values.Count ? [.. levels] : [.. values.Keys.Order(order)];
    }

    private int Compare(string first, string second) =>
        values[first].CompareTo(values[second]) is not 0 and int sign ? sign : string.CompareOrdinal(first, second);
}
