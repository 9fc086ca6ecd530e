using System.Runtime.InteropServices;

namespace BayesGlm.Rows;

/// <summary>A partition of items into groups, none empty, numbered in order of first appearance.</summary>
internal sealed class Grouping
{
    private readonly int[] members, starts;

    private Grouping(int[] numbers, int count)
    {
        Numbers = numbers;
        members = new int[numbers.Length];
        starts = new int[count + 1];
        Array.ForEach(numbers, group => starts[group + 1]++);
        for (int group = 0; group < count; group++)
        {
            starts[group + 1] += starts[group];
        }

        int[] next = starts[..^1];
        for (int item = 0; item < numbers.Length; item++)
        {
            members[next[numbers[item]]++] = item;
        }
    }

    public int Count => starts.Length - 1;

    /// <summary>The group of each item.</summary>
    public int[] Numbers { get; }

    /// <summary>The items of a group, in order.</summary>
    public ReadOnlySpan<int> this[int group] => members.AsSpan(starts[group]..starts[group + 1]);

    /// <summary>Groups the items that have the same key.</summary>
    public static Grouping By<TKey>(int items, Func<int, TKey> keyOf)
        where TKey : notnull
    {
        Dictionary<TKey, int> seen = [];
        int[] numbers = new int[items];
        for (int item = 0; item < items; item++)
        {
            ref int number = ref CollectionsMarshal.GetValueRefOrAddDefault(seen, keyOf(item), out bool isKnown);
            numbers[item] = number = isKnown ? number : seen.Count - 1;
        }

        return new(numbers, seen.Count);
    }

    /// <summary>The first item of each group.</summary>
    public int[] Firsts() => Array.ConvertAll(starts[..^1], start => members[start]);

    /// <summary>The sum of a quantity over each group.</summary>
    public double[] Sum(Func<int, double> valueOf)
    {
        double[] sums = new double[Count];
        for (int item = 0; item < Numbers.Length; item++)
        {
            sums[Numbers[item]] += valueOf(item);
        }

        return sums;
    }
}
