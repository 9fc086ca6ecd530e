using BayesGlm.Families.Curves;

namespace BayesGlm.Families.Densities;

/// <summary>
/// The log-gamma terms of a negative binomial, <see cref="Stirling.Rise"/> from the size by each count. They would take
/// most of a pass, but depend on the row only through its count, so those of small whole counts are tabulated once for
/// each size.
/// </summary>
/// <param name="sign">−1 where the terms are to be taken away.</param>
internal sealed class RiseOfCounts<T>(double sign = 1)
    where T : struct, ILanes<T>
{
    private const int TableLength = 256;

    /// <summary>Threads may race to make it, and all make the same.</summary>
    private Table? last;

    /// <summary>Adds to each row's value, and to its score and curvature in the log of the size.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Add(
        double size, ReadOnlySpan<double> counts, Span<double> values, Span<double> scores, Span<double> curvatures)
    {
        Table? table = Volatile.Read(ref last);
        if (table?.Size != size)
        {
            table = counts.Length < TableLength ? null : new(size, sign);
            Volatile.Write(ref last, table);
        }

        for (int i = 0; i < counts.Length; i += T.Count)
        {
            T count = T.Load(counts, i), whole = count + Lanes.Rounder - Lanes.Rounder;
            if (table is null || T.Any(~T.Equal(count, whole) | (count < 0) | (count > TableLength - 1)))
            {
                Jet<T> rise = Stirling.Rise(size, count);
                (T.Load(values, i) + (sign * rise.Value)).Store(values, i);
                (T.Load(scores, i) + (sign * rise.Slope)).Store(scores, i);
                (T.Load(curvatures, i) - (sign * rise.SecondDerivative)).Store(curvatures, i);
                continue;
            }

            for (int row = i; row < i + T.Count; row++)
            {
                int entry = double.ConvertToIntegerNative<int>(counts[row]);
                values[row] += table.Values[entry];
                scores[row] += table.Slopes[entry];
                curvatures[row] -= table.SecondDerivatives[entry];
            }
        }
    }

    /// <summary>The sum of the values over rows whose totals count so many copies of them.</summary>
    public double Sum(double size, double[] totals, double[]? copies)
    {
        Span<double> counts = stackalloc double[TableLength];
        Span<double> values = stackalloc double[TableLength];
        Span<double> unread = stackalloc double[TableLength];
        double sum = 0;
        for (int start = 0; start < totals.Length; start += TableLength)
        {
            int rows = Math.Min(TableLength, totals.Length - start);
            for (int i = 0; i < rows; i++)
            {
                counts[i] = copies is null ? totals[start + i] : totals[start + i] / copies[start + i];
            }

            values.Clear();
            Add(size, counts[..Lanes.Pad(rows)], values, unread, unread);
            sum += copies is null
                ? Vectors.Sum(values[..rows])
                : Vectors.Dot(values[..rows], copies.AsSpan(start, rows));
        }

        return sum;
    }

    private sealed class Table
    {
        private static readonly double[] Counts = [.. Enumerable.Range(0, TableLength).Select(count => (double)count)];

        [MethodImpl(Lanes.Kernel)]
        public Table(double size, double sign)
        {
            Size = size;
            for (int i = 0; i < TableLength; i += T.Count)
            {
                Jet<T> rise = Stirling.Rise(size, T.Load(Counts, i));
                (sign * rise.Value).Store(Values, i);
                (sign * rise.Slope).Store(Slopes, i);
                (sign * rise.SecondDerivative).Store(SecondDerivatives, i);
            }
        }

        public double Size { get; }

        public double[] Values { get; } = new double[TableLength];

        public double[] Slopes { get; } = new double[TableLength];

        public double[] SecondDerivatives { get; } = new double[TableLength];
    }
}
