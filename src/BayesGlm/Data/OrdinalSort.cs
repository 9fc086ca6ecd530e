using System.Text;

namespace BayesGlm.Data;

/// <summary>
/// Sorts text by whole numbers made of its characters, since comparing a million strings waits mostly on memory.
/// </summary>
internal sealed class OrdinalSort(Func<int, ReadOnlySpan<char>> textAt, bool isAscii)
{
    private const int FewestKeyed = 8;
    private const int DeepestKeyed = 64;
    private const int FewestByRadix = 2_000;
    private const int DigitBits = 11;

    private readonly Func<int, ReadOnlySpan<char>> textAt = textAt;
    private readonly int bitsPerCharacter = isAscii ? 7 : 16;
    private readonly Comparison<int> compare = (a, b) => textAt(a).SequenceCompareTo(textAt(b));

    private int CharactersPerKey => 64 / bitsPerCharacter;

    /// <summary>The indices of the texts, in their ordinal order.</summary>
    public static int[] Order(string[] texts) =>
        Order(texts.Length, index => texts[index], Array.TrueForAll(texts, text => Ascii.IsValid(text)));

    public static int[] Order(int count, Func<int, ReadOnlySpan<char>> textAt, bool isAscii)
    {
        int[] order = [.. Enumerable.Range(0, count)];
        new OrdinalSort(textAt, isAscii).Sort(order, new ulong[count], depth: 0);
        return order;
    }

    /// <summary>From the lowest digit up, in an even number of passes, so the result ends where it began.</summary>
    private static void RadixSort(Span<ulong> keys, Span<int> items)
    {
        const int Mask = (1 << DigitBits) - 1;
        Span<ulong> otherKeys = new ulong[keys.Length];
        Span<int> otherItems = new int[keys.Length];
        for (int shift = 0; shift < 64; shift += 2 * DigitBits)
        {
            Distribute(keys, items, otherKeys, otherItems, shift);
            Distribute(otherKeys, otherItems, keys, items, shift + DigitBits);
        }

        static void Distribute(Span<ulong> keys, Span<int> items, Span<ulong> toKeys, Span<int> toItems, int shift)
        {
            Span<int> starts = stackalloc int[Mask + 2];
            foreach (ulong key in keys)
            {
                starts[((int)(key >> shift) & Mask) + 1]++;
            }

            for (int digit = 0; digit <= Mask; digit++)
            {
                starts[digit + 1] += starts[digit];
            }

            for (int at = 0; at < keys.Length; at++)
            {
                int to = starts[(int)(keys[at] >> shift) & Mask]++;
                (toKeys[to], toItems[to]) = (keys[at], items[at]);
            }
        }
    }

    /// <summary>Sorts texts that agree before the depth.</summary>
    private void Sort(Span<int> order, Span<ulong> keys, int depth)
    {
        if (order.Length < FewestKeyed || depth > DeepestKeyed)
        {
            order.Sort(compare);
            return;
        }

        for (int at = 0; at < order.Length; at++)
        {
            keys[at] = Key(textAt(order[at]), depth);
        }

        if (keys.Length >= FewestByRadix)
        {
            RadixSort(keys, order);
        }
        else
        {
            keys.Sort(order);
        }

        for (int start = 0, end = 1; start < order.Length; start = end++)
        {
            while (end < order.Length && keys[end] == keys[start])
            {
                end++;
            }

            if (end - start > 1)
            {
                Sort(order[start..end], keys[start..end], depth + CharactersPerKey);
            }
        }
    }

    private ulong Key(ReadOnlySpan<char> text, int depth)
    {
        ulong key = 0;
        for (int at = depth, end = depth + CharactersPerKey; at < end; at++)
        {
            key = (key << bitsPerCharacter) | (at < text.Length ? text[at] : 0u);
        }

        return key;
    }
}
