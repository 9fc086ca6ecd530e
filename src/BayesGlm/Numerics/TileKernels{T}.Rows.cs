using System.Runtime.Intrinsics.X86;

namespace BayesGlm.Numerics;

/// <summary>
/// The kernels in which each row of a block meets the row of a table that its cell names. A large table lies outside
/// the cache, so each of its rows is visited once and whole.
/// </summary>
internal sealed unsafe partial class TileKernels<T>
{
    /// <summary>So many rows take about as long as a read from memory.</summary>
    private const int RowsAhead = 16;

    [MethodImpl(Lanes.Kernel)]
    public override void ScatterRows(
        Strided rows, ReadOnlySpan<int> cells, ReadOnlySpan<double> multipliers, Span<double> table, int stride)
    {
        fixed (int* cell = cells[..rows.Count])
        fixed (double* first = rows.From(0, rows.Count), times = multipliers[..rows.Count], sums = table)
        {
            double* row = first;
            nint count = rows.Count, length = rows.Length, whole = length & -T.Count, step = rows.Stride;
            if (length == 2 * T.Count)
            {
                // With a few dense columns, the loop over a row would cost more than its sums.
                for (nint i = 0; i < count; i++, row += step)
                {
                    double* target = sums + ((nint)cell[i] * stride);
                    T multiplier = times[i];
                    T.MultiplyAdd(T.Load(row), multiplier, T.Load(target)).Store(target);
                    T.MultiplyAdd(T.Load(row + T.Count), multiplier, T.Load(target + T.Count)).Store(target + T.Count);
                }

                return;
            }

            for (nint i = 0; i < count; i++, row += step)
            {
                double* target = sums + ((nint)cell[i] * stride);
                T multiplier = times[i];
                FetchAhead(sums, cell, i, count, stride, length);
                nint j = 0;
                for (; j < whole; j += T.Count)
                {
                    T.MultiplyAdd(T.Load(row + j), multiplier, T.Load(target + j)).Store(target + j);
                }

                for (; j < length; j++)
                {
                    target[j] += row[j] * times[i];
                }
            }
        }
    }

    [MethodImpl(Lanes.Kernel)]
    public override void GatherRows(
        Strided rows, ReadOnlySpan<int> cells, ReadOnlySpan<double> table, int stride, Span<double> products)
    {
        fixed (int* cell = cells[..rows.Count])
        fixed (double* first = rows.From(0, rows.Count), values = table, product = products[..rows.Count])
        {
            double* row = first;
            nint count = rows.Count, length = rows.Length, whole = length & -T.Count, step = rows.Stride;
            for (nint i = 0; i < count; i++, row += step)
            {
                double* other = values + ((nint)cell[i] * stride);
                FetchAhead(values, cell, i, count, stride, length);
                T lanes = 0;
                nint j = 0;
                for (; j < whole; j += T.Count)
                {
                    T.Accumulate(ref lanes, T.Load(row + j), T.Load(other + j));
                }

                double sum = T.Sum(lanes);
                for (; j < length; j++)
                {
                    sum += row[j] * other[j];
                }

                product[i] = sum;
            }
        }
    }

    /// <summary>Asks for both ends of the table's row that a later row will meet.</summary>
    [MethodImpl(Lanes.Inline)]
    private static void FetchAhead(double* table, int* cell, nint row, nint count, nint stride, nint length)
    {
        if (Sse.IsSupported && row + RowsAhead < count)
        {
            double* later = table + (cell[row + RowsAhead] * stride);
            Sse.Prefetch0(later);
            Sse.Prefetch0(later + length);
        }
    }
}
