using System.Runtime.InteropServices;

namespace BayesGlm.Numerics;

/// <summary>Numbers in ascending order.</summary>
internal static class SortedValues
{
    /// <summary>A table of this many slots stays in the first-level cache.</summary>
    private const int SlotBits = 12, DigitBits = 11;

    /// <summary>
    /// The last of some ascending starts that is at most x, or else the first. Rows come in no order, so the search
    /// has no branch to mispredict.
    /// </summary>
    [MethodImpl(Lanes.Inline)]
    public static int PieceOf(double[] starts, double x)
    {
        int piece = 0;
        for (int count = starts.Length; count > 1; count -= count >> 1)
        {
            piece += (count >> 1) & -Unsafe.BitCast<bool, byte>(starts[piece + (count >> 1)] <= x);
        }

        return piece;
    }

    /// <summary>The distinct values among some finite ones, in ascending order.</summary>
    [MethodImpl(Lanes.Hot)]
    public static double[] Distinct(ReadOnlySpan<double> values)
    {
        // Ages and the like repeat so much that a small table leaves little to sort.
        double[] recent = new double[1 << SlotBits], kept = GC.AllocateUninitializedArray<double>(values.Length);
        Array.Fill(recent, double.NaN);
        int count = 0;
        foreach (double value in values)
        {
            ulong hash = BitConverter.DoubleToUInt64Bits(value) * 0x9E3779B97F4A7C15;
            ref double slot = ref recent[hash >> (64 - SlotBits)];
            kept[count] = value;
            count += slot == value ? 0 : 1;
            slot = value;
        }

        Sort(kept.AsSpan(0, count));
        int distinct = 0;
        for (int i = 0; i < count; i++)
        {
            kept[distinct] = kept[i];
            distinct += distinct > 0 && kept[distinct - 1] == kept[i] ? 0 : 1;
        }

        return kept[..distinct];
    }

    /// <summary>
    /// Many values go by their bits, a digit at a time from the last, which has no branch to mispredict.
    /// </summary>
    [MethodImpl(Lanes.Kernel)]
    private static void Sort(Span<double> values)
    {
        if (values.Length < 2 << DigitBits)
        {
            values.Sort();
            return;
        }

        Span<long> from = MemoryMarshal.Cast<double, long>(values), to = new long[values.Length];
        Span<int> places = stackalloc int[1 << DigitBits];

        // The passes are even in number, so the last ends where the first began.
        for (int shift = 0; shift < 64; shift += DigitBits)
        {
            places.Clear();
            foreach (long bits in from)
            {
                places[Digit(bits, shift)]++;
            }

            for (int digit = 0, before = 0; digit < places.Length; digit++)
            {
                (places[digit], before) = (before, before + places[digit]);
            }

            foreach (long bits in from)
            {
                to[places[Digit(bits, shift)]++] = bits;
            }

            Span<long> sorted = to;
            to = from;
            from = sorted;
        }
    }

    /// <summary>The bits of a negative number are turned over, so that they rise with it.</summary>
    [MethodImpl(Lanes.Inline)]
    private static int Digit(long bits, int shift) =>
        (int)((bits ^ ((bits >> 63) | long.MinValue)) >>> shift) & ((1 << DigitBits) - 1);
}
