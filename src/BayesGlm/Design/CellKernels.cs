using System.Runtime.Intrinsics;

namespace BayesGlm.Design;

/// <summary>
/// The loops over a factor's cells, one integer a row. An encoding only makes cells that its tables have, so the loops
/// go unchecked, which halves their time. The busiest take four rows a turn, since the compiler does not unroll them.
/// </summary>
internal static unsafe class CellKernels
{
    /// <summary>sums[i] += byCell[cells[i]], times the row's multiplier if there are any.</summary>
    [MethodImpl(Lanes.Kernel)]
    public static void Gather(
        ReadOnlySpan<int> cells, ReadOnlySpan<double> multipliers, ReadOnlySpan<double> byCell, Span<double> sums)
    {
        fixed (int* cell = cells)
        fixed (double* table = byCell, sum = sums[..cells.Length], multiplier = multipliers)
        {
            nint i = 0, count = cells.Length;
            for (nint whole = multiplier is null ? count & -4 : 0; i < whole; i += 4)
            {
                var first = Vector128.Create(table[cell[i]], table[cell[i + 1]]);
                var second = Vector128.Create(table[cell[i + 2]], table[cell[i + 3]]);
                (Vector128.Load(sum + i) + first).Store(sum + i);
                (Vector128.Load(sum + i + 2) + second).Store(sum + i + 2);
            }

            for (; i < count; i++)
            {
                sum[i] += multiplier is null ? table[cell[i]] : table[cell[i]] * multiplier[i];
            }
        }
    }

    /// <summary>byCell[cells[i]] += values[i].</summary>
    [MethodImpl(Lanes.Kernel)]
    public static void Scatter(ReadOnlySpan<int> cells, ReadOnlySpan<double> values, Span<double> byCell)
    {
        fixed (int* cell = cells)
        fixed (double* table = byCell, value = values[..cells.Length])
        {
            nint i = 0, count = cells.Length;
            for (; i + 4 <= count; i += 4)
            {
                table[cell[i]] += value[i];
                table[cell[i + 1]] += value[i + 1];
                table[cell[i + 2]] += value[i + 2];
                table[cell[i + 3]] += value[i + 3];
            }

            for (; i < count; i++)
            {
                table[cell[i]] += value[i];
            }
        }
    }

    /// <summary>byCell[cells[i]] += left[i] × right[i].</summary>
    [MethodImpl(Lanes.Kernel)]
    public static void ScatterProducts(
        ReadOnlySpan<int> cells, ReadOnlySpan<double> left, ReadOnlySpan<double> right, Span<double> byCell)
    {
        fixed (int* cell = cells)
        fixed (double* table = byCell, first = left[..cells.Length], second = right[..cells.Length])
        {
            for (nint i = 0, count = cells.Length; i < count; i++)
            {
                table[cell[i]] += first[i] * second[i];
            }
        }
    }

    /// <summary>table[cells[i] × stride + others[i]] += values[i].</summary>
    [MethodImpl(Lanes.Kernel)]
    public static void ScatterPairs(
        ReadOnlySpan<int> cells, int stride, ReadOnlySpan<int> others, ReadOnlySpan<double> values, Span<double> table)
    {
        fixed (int* cell = cells, other = others[..cells.Length])
        fixed (double* sums = table, value = values[..cells.Length])
        {
            for (nint i = 0, count = cells.Length; i < count; i++)
            {
                sums[(uint)((cell[i] * stride) + other[i])] += value[i];
            }
        }
    }

    /// <summary>sums[i] += table[cells[i] × stride + others[i]], times the row's multiplier if there are any.</summary>
    [MethodImpl(Lanes.Kernel)]
    public static void GatherPairs(
        ReadOnlySpan<int> cells,
        int stride,
        ReadOnlySpan<int> others,
        ReadOnlySpan<double> multipliers,
        ReadOnlySpan<double> table,
        Span<double> sums)
    {
        fixed (int* cell = cells, other = others[..cells.Length])
        fixed (double* values = table, sum = sums[..cells.Length], multiplier = multipliers)
        {
            for (nint i = 0, count = cells.Length; i < count; i++)
            {
                double value = values[(uint)((cell[i] * stride) + other[i])];
                sum[i] += multiplier is null ? value : value * multiplier[i];
            }
        }
    }
}
