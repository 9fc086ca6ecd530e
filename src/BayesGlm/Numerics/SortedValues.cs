namespace BayesGlm.Numerics;

/// <summary>Numbers in ascending order.</summary>
internal static class SortedValues
{
    /// <summary>A table of this many slots stays in the first-level cache.</summary>
    private const int SlotBits = 12;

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

        Array.Sort(kept, 0, count);
        int distinct = 0;
        for (int i = 0; i < count; i++)
        {
            kept[distinct] = kept[i];
            distinct += distinct > 0 && kept[distinct - 1] == kept[i] ? 0 : 1;
        }

        return kept[..distinct];
    }
}
