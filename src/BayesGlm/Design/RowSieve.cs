using System.Buffers;
using System.Numerics;
using System.Runtime.InteropServices;

namespace BayesGlm.Design;

/// <summary>
/// Discards the rows of a design that are certainly unlike every other. It hashes a few columns, drops the rows
/// that are alone in their bucket, and goes on with more columns, so continuous data are settled with most of X unread.
/// </summary>
internal static class RowSieve
{
    private const ulong NegativeZero = 1UL << 63;

    /// <summary>The rows that may have an equal, in order, each with a hash of all its values.</summary>
    public static (int[] Rows, ulong[] Hashes) PossibleRepeats(DesignMatrix design)
    {
        // The column whose first values differ most is the likeliest to tell rows apart. Its own bits are the first
        // keys.
        DenseColumn[] dense = [.. design.Dense.Where(column => !column.Summary.IsConstant).OrderByDescending(Variety)];
        ReadOnlySpan<ulong> keys = dense is []
            ? new ulong[design.Rows]
            : MemoryMarshal.Cast<double, ulong>(dense[0].Values.AsSpan());
        (int[] rows, ulong[] hashes) = Sift(null, keys);
        for (int used = 1, batch = 1; used < dense.Length && rows.Length > 0; used += batch, batch *= 4)
        {
            foreach (DenseColumn column in dense.Skip(used).Take(batch))
            {
                Add(column, rows, hashes);
            }

            (rows, hashes) = Sift(rows, hashes);
        }

        foreach (FactorTerm term in design.Factors)
        {
            Add(term, rows, hashes);
        }

        return (rows, hashes);
    }

    private static int Variety(DenseColumn column) => column.Values!.Take(128).Distinct().Count();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(DenseColumn column, int[] rows, ulong[] hashes)
    {
        double[] values = column.Values!;
        for (int i = 0; i < hashes.Length; i++)
        {
            hashes[i] += Hash(column.Column, values[rows[i]]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(FactorTerm term, int[] rows, ulong[] hashes)
    {
        for (int i = 0; i < hashes.Length; i++)
        {
            double multiplier = term.Multiplier?[rows[i]] ?? 1;
            foreach (Entry entry in term.Coding[term.Cells[rows[i]]])
            {
                hashes[i] += Hash(entry.Index, entry.Value * multiplier);
            }
        }
    }

    /// <summary>Keeps the rows whose keys share a bucket, with their keys mixed. Null stands for all rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int[] Rows, ulong[] Hashes) Sift(int[]? rows, ReadOnlySpan<ulong> keys)
    {
        ulong[] marks = MarkShared(keys);
        int kept = marks.Sum(BitOperations.PopCount);
        (int[] Rows, ulong[] Hashes) result = (kept == rows?.Length ? rows : new int[kept], new ulong[kept]);
        for (int block = 0, next = 0; block < marks.Length; block++)
        {
            for (ulong bits = marks[block]; bits != 0; bits &= bits - 1, next++)
            {
                int i = 64 * block + BitOperations.TrailingZeroCount(bits);
                (result.Rows[next], result.Hashes[next]) = (rows?[i] ?? i, Mix(keys[i]));
            }
        }

        return result;
    }

    /// <summary>
    /// A bit for each key that shares its bucket. Buckets are two bits, "seen" and "seen again", to stay in cache.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ulong[] MarkShared(ReadOnlySpan<ulong> keys)
    {
        int mask = (int)BitOperations.RoundUpToPowerOf2((uint)keys.Length / 4 + 1) - 1;
        ulong[] words = ArrayPool<ulong>.Shared.Rent(mask + 1), marks = new ulong[keys.Length / 64 + 1];
        words.AsSpan().Clear();
        foreach (ulong key in keys)
        {
            ulong hash = Mix(key), seen = 1UL << Bucket(hash);
            ref ulong word = ref words[(int)hash & mask];
            word |= seen | (word & seen) << 1;
        }

        for (int i = 0; i < keys.Length; i++)
        {
            ulong hash = Mix(keys[i]);
            marks[i >> 6] |= (words[(int)hash & mask] >> (Bucket(hash) + 1) & 1) << i;
        }

        ArrayPool<ulong>.Shared.Return(words);
        return marks;
    }

    private static int Bucket(ulong hash) => 2 * (int)(hash >> 59);

    /// <summary>A zero hashes to nothing, so that it need not be stored to count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Hash(int column, double value) =>
        Mix(Mix(BitConverter.DoubleToUInt64Bits(value)) * (ulong)(2 * column + 1));

    /// <summary>Two rounds of folding and multiplying, in which both zeros stay zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong bits)
    {
        const ulong Golden = 0x9E3779B97F4A7C15;
        bits = bits == NegativeZero ? 0 : bits;
        bits = (bits ^ bits >> 32) * Golden;
        bits = (bits ^ bits >> 32) * Golden;
        return bits ^ bits >> 32;
    }
}
