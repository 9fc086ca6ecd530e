using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace BayesGlm.Numerics;

/// <summary>The tile kernels at one vector width.</summary>
internal sealed unsafe class TileKernels<T> : TileKernels
    where T : struct, ILanes<T>
{
    [MethodImpl(Lanes.Kernel)]
    public override void Pack(ReadOnlySpan<double> source, double centre, double scale, Span<double> destination, ReadOnlySpan<double> next = default)
    {
        destination[source.Length..].Clear();
        fixed (double* from = source, to = destination, ahead = next.IsEmpty ? source : next)
        {
            int i = 0;
            for (T shift = centre, factor = scale; i + T.Count <= source.Length; i += T.Count)
            {
                // The processor's own prefetcher has hardly started when a block's share of a column ends.
                if (Sse.IsSupported)
                {
                    Sse.Prefetch1(ahead + i);
                }

                ((T.Load(from + i) - shift) * factor).Store(to + i);
            }

            for (; i < source.Length; i++)
            {
                to[i] = (from[i] - centre) * scale;
            }
        }
    }

    [MethodImpl(Lanes.Kernel)]
    public override void MultiplyEach(ReadOnlySpan<double> values, ReadOnlySpan<double> factors, Span<double> products)
    {
        for (int i = 0; i < values.Length; i += T.Count)
        {
            (T.Load(values, i) * T.Load(factors, i)).Store(products, i);
        }
    }

    [MethodImpl(Lanes.Kernel)]
    public override void AddProduct(Tile x, ReadOnlySpan<double> coefficients, Span<double> sums)
    {
        fixed (double* tile = x.Values, c = coefficients[..x.Columns], sum = sums[..x.Rows])
        {
            int i = 0, n = T.Count;
            for (; i + (4 * n) <= x.Rows; i += 4 * n)
            {
                T s0 = T.Load(sum + i), s1 = T.Load(sum + i + n), s2 = T.Load(sum + i + (2 * n)), s3 = T.Load(sum + i + (3 * n));
                double* column = tile + i;
                for (int j = 0; j < x.Columns; j++, column += x.Stride)
                {
                    T coefficient = c[j];
                    s0 = T.MultiplyAdd(T.Load(column), coefficient, s0);
                    s1 = T.MultiplyAdd(T.Load(column + n), coefficient, s1);
                    s2 = T.MultiplyAdd(T.Load(column + (2 * n)), coefficient, s2);
                    s3 = T.MultiplyAdd(T.Load(column + (3 * n)), coefficient, s3);
                }

                s0.Store(sum + i);
                s1.Store(sum + i + n);
                s2.Store(sum + i + (2 * n));
                s3.Store(sum + i + (3 * n));
            }

            for (; i < x.Rows; i += n)
            {
                T s = T.Load(sum + i);
                for (int j = 0; j < x.Columns; j++)
                {
                    s = T.MultiplyAdd(T.Load(tile + (j * x.Stride) + i), c[j], s);
                }

                s.Store(sum + i);
            }
        }
    }

    [MethodImpl(Lanes.Kernel)]
    public override void AddTransposed(Tile x, ReadOnlySpan<double> values, Span<double> sums)
    {
        fixed (double* tile = x.Values, v = values[..x.Rows])
        {
            int j = 0;
            for (nint stride = x.Stride; j + 4 <= x.Columns; j += 4)
            {
                double* c0 = tile + (j * stride), c1 = c0 + stride, c2 = c1 + stride, c3 = c2 + stride;
                T s0 = 0, s1 = 0, s2 = 0, s3 = 0;
                for (nint i = 0; i < x.Rows; i += T.Count)
                {
                    T value = T.Load(v + i);
                    s0 = T.MultiplyAdd(T.Load(c0 + i), value, s0);
                    s1 = T.MultiplyAdd(T.Load(c1 + i), value, s1);
                    s2 = T.MultiplyAdd(T.Load(c2 + i), value, s2);
                    s3 = T.MultiplyAdd(T.Load(c3 + i), value, s3);
                }

                sums[j] += T.Sum(s0);
                sums[j + 1] += T.Sum(s1);
                sums[j + 2] += T.Sum(s2);
                sums[j + 3] += T.Sum(s3);
            }

            for (; j < x.Columns; j++)
            {
                sums[j] += Dot(x.Column(j), values);
            }
        }
    }

    // A panel of four weighted columns stays in the first-level cache while the other columns stream past, three at a time:
    // twelve sums fill the sixteen registers that every processor has.
    [MethodImpl(Lanes.Kernel)]
    public override void AddGram(Tile x, ReadOnlySpan<double> weights, Span<double> panel, Span<double> table)
    {
        int columns = x.Columns, last = columns - 1;
        double* block = stackalloc double[3 * PanelColumns];
        fixed (double* tile = x.Values, w = weights[..x.Rows], weighted = panel[..(PanelColumns * x.Rows)], sums = table[..(columns * columns)])
        {
            // The short panel comes first, where it has the fewest columns to meet.
            for (int end = columns; end > 0; end -= PanelColumns)
            {
                int first = Math.Max(0, end - PanelColumns);
                Weigh(tile, x.Stride, x.Rows, first, last, w, weighted);
                for (int j = 0; j < end; j += 3)
                {
                    Multiply(weighted, tile + (j * x.Stride), tile + (Math.Min(j + 1, last) * x.Stride), tile + (Math.Min(j + 2, last) * x.Stride), x.Rows, block);
                    for (int a = first; a < end; a++)
                    {
                        for (int b = 0; b < 3 && j + b < end; b++)
                        {
                            sums[(a * columns) + j + b] += block[(b * PanelColumns) + a - first];
                        }
                    }
                }
            }
        }
    }

    [MethodImpl(Lanes.Kernel)]
    public override void ScatterRows(ReadOnlySpan<double> rows, int width, ReadOnlySpan<int> cells, ReadOnlySpan<double> multipliers, Span<double> table)
    {
        fixed (double* source = rows[..(cells.Length * width)], sums = table)
        {
            double* row = source;
            for (int i = 0; i < cells.Length; i++, row += width)
            {
                double* target = sums + ((nint)cells[i] * width);
                T multiplier = multipliers.IsEmpty ? 1 : multipliers[i];
                for (nint j = 0; j < width; j += T.Count)
                {
                    T.MultiplyAdd(T.Load(row + j), multiplier, T.Load(target + j)).Store(target + j);
                }
            }
        }
    }

    [MethodImpl(Lanes.Kernel)]
    public override double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        fixed (double* a = left, b = right[..left.Length])
        {
            int i = 0;
            double sum = 0;
            if (left.Length >= 2 * T.Count)
            {
                T even = 0, odd = 0;
                for (; i + (2 * T.Count) <= left.Length; i += 2 * T.Count)
                {
                    even = T.MultiplyAdd(T.Load(a + i), T.Load(b + i), even);
                    odd = T.MultiplyAdd(T.Load(a + i + T.Count), T.Load(b + i + T.Count), odd);
                }

                sum = T.Sum(even + odd);
            }

            for (; i < left.Length; i++)
            {
                sum += a[i] * b[i];
            }

            return sum;
        }
    }

    [MethodImpl(Lanes.Kernel)]
    public override (double Sum, double Magnitude) Tally(ReadOnlySpan<double> values, ReadOnlySpan<double> slopes, ReadOnlySpan<double> arguments)
    {
        T sum = 0, magnitude = 0;
        for (int i = 0; i < values.Length; i += T.Count)
        {
            T value = T.Load(values, i);
            sum += value;
            magnitude += T.Abs(value) + T.Abs(T.Load(slopes, i) * T.Load(arguments, i));
        }

        return (T.Sum(sum), T.Sum(magnitude));
    }

    /// <summary>Writes the panel with its columns interleaved, one vector of each in turn, so that it reads as one stream.</summary>
    [MethodImpl(Lanes.Kernel)]
    private static void Weigh(double* tile, nint stride, nint rows, int first, int last, double* weights, double* panel)
    {
        double* c0 = tile + (first * stride), c1 = tile + (Math.Min(first + 1, last) * stride);
        double* c2 = tile + (Math.Min(first + 2, last) * stride), c3 = tile + (Math.Min(first + 3, last) * stride);
        for (nint i = 0; i < rows; i += T.Count, panel += PanelColumns * T.Count)
        {
            T weight = T.Load(weights + i);
            (T.Load(c0 + i) * weight).Store(panel);
            (T.Load(c1 + i) * weight).Store(panel + T.Count);
            (T.Load(c2 + i) * weight).Store(panel + (2 * T.Count));
            (T.Load(c3 + i) * weight).Store(panel + (3 * T.Count));
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private static void Multiply(double* panel, double* x, double* y, double* z, nint rows, double* block)
    {
        T x0 = 0, x1 = 0, x2 = 0, x3 = 0, y0 = 0, y1 = 0, y2 = 0, y3 = 0, z0 = 0, z1 = 0, z2 = 0, z3 = 0;
        for (nint i = 0; i < rows; i += T.Count, panel += PanelColumns * T.Count)
        {
            T xi = T.Load(x + i), yi = T.Load(y + i), zi = T.Load(z + i);
            Accumulate(T.Load(panel), xi, yi, zi, ref x0, ref y0, ref z0);
            Accumulate(T.Load(panel + T.Count), xi, yi, zi, ref x1, ref y1, ref z1);
            Accumulate(T.Load(panel + (2 * T.Count)), xi, yi, zi, ref x2, ref y2, ref z2);
            Accumulate(T.Load(panel + (3 * T.Count)), xi, yi, zi, ref x3, ref y3, ref z3);
        }

        (block[0], block[1], block[2], block[3]) = (T.Sum(x0), T.Sum(x1), T.Sum(x2), T.Sum(x3));
        (block[4], block[5], block[6], block[7]) = (T.Sum(y0), T.Sum(y1), T.Sum(y2), T.Sum(y3));
        (block[8], block[9], block[10], block[11]) = (T.Sum(z0), T.Sum(z1), T.Sum(z2), T.Sum(z3));
    }

    [MethodImpl(Lanes.Inline)]
    private static void Accumulate(T weighted, T x, T y, T z, ref T sumX, ref T sumY, ref T sumZ)
    {
        sumX = T.MultiplyAdd(weighted, x, sumX);
        sumY = T.MultiplyAdd(weighted, y, sumY);
        sumZ = T.MultiplyAdd(weighted, z, sumZ);
    }
}
