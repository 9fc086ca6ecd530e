namespace BayesGlm.Design;

/// <summary>
/// The loops over a factor's cells, one integer a row. An encoding only makes cells that its tables have, so the loops
/// go unchecked, which halves their time.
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
            for (nint i = 0; multiplier is null && i < cells.Length; i++)
            {
                sum[i] += table[cell[i]];
            }

            for (nint i = 0; i < multipliers.Length; i++)
            {
                sum[i] += table[cell[i]] * multiplier[i];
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
            for (nint i = 0, count = cells.Length; i < count; i++)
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

    /// <summary>
    /// Lays out each row's weighted dense values, then its weight, so that one vector add takes them to a cell. The
    /// rest of each row is left as it is.
    /// </summary>
    [MethodImpl(Lanes.Kernel)]
    public static void WeighRows(Tile x, ReadOnlySpan<double> weights, int width, Span<double> rows)
    {
        fixed (double* values = x.Values, w = weights, target = rows[..(weights.Length * width)])
        {
            double* row = target;
            for (nint i = 0, count = weights.Length, columns = x.Columns, stride = x.Stride; i < count; i++)
            {
                double weight = w[i];
                double* value = values + i;
                for (nint j = 0; j < columns; j++, value += stride)
                {
                    row[j] = weight * *value;
                }

                row[columns] = weight;
                row += width;
            }
        }
    }
}
