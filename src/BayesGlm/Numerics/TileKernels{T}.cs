namespace BayesGlm.Numerics;

/// <summary>The tile kernels at one vector width.</summary>
internal sealed unsafe partial class TileKernels<T> : TileKernels
    where T : struct, ILanes<T>
{
    [MethodImpl(Lanes.Kernel)]
    public override void Pack(ReadOnlySpan<double> source, double centre, double scale, Span<double> destination)
    {
        destination[source.Length..].Clear();
        fixed (double* from = source, to = destination)
        {
            int i = 0;
            for (T shift = centre, factor = scale; i + T.Count <= source.Length; i += T.Count)
            {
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
                T s0 = T.Load(sum + i), s1 = T.Load(sum + i + n);
                T s2 = T.Load(sum + i + (2 * n)), s3 = T.Load(sum + i + (3 * n));
                double* column = tile + i;
                for (int j = 0; j < x.Columns; j++, column += x.Stride)
                {
                    T coefficient = c[j];
                    T.Accumulate(ref s0, T.Load(column), coefficient);
                    T.Accumulate(ref s1, T.Load(column + n), coefficient);
                    T.Accumulate(ref s2, T.Load(column + (2 * n)), coefficient);
                    T.Accumulate(ref s3, T.Load(column + (3 * n)), coefficient);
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
                    T.Accumulate(ref s, T.Load(tile + (j * x.Stride) + i), c[j]);
                }

                s.Store(sum + i);
            }
        }
    }

    [MethodImpl(Lanes.Kernel)]
    public override void AddTransposed(Tile x, ReadOnlySpan<double> values, Span<double> sums)
    {
        double* products = stackalloc double[4];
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
                    T.Accumulate(ref s0, T.Load(c0 + i), value);
                    T.Accumulate(ref s1, T.Load(c1 + i), value);
                    T.Accumulate(ref s2, T.Load(c2 + i), value);
                    T.Accumulate(ref s3, T.Load(c3 + i), value);
                }

                T.StoreSums(s0, s1, s2, s3, products);
                sums[j] += products[0];
                sums[j + 1] += products[1];
                sums[j + 2] += products[2];
                sums[j + 3] += products[3];
            }

            for (; j < x.Columns; j++)
            {
                sums[j] += Dot(x.Column(j), values);
            }
        }
    }

    [MethodImpl(Lanes.Kernel)]
    public override void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        fixed (double* sum = target, from = source[..target.Length])
        {
            nint i = 0;
            for (T times = factor; i + T.Count <= target.Length; i += T.Count)
            {
                T.MultiplyAdd(T.Load(from + i), times, T.Load(sum + i)).Store(sum + i);
            }

            for (; i < target.Length; i++)
            {
                sum[i] += factor * from[i];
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
                    T.Accumulate(ref even, T.Load(a + i), T.Load(b + i));
                    T.Accumulate(ref odd, T.Load(a + i + T.Count), T.Load(b + i + T.Count));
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
    public override double SumOfExponentials(ReadOnlySpan<double> exponents, double shift, ReadOnlySpan<double> weights)
    {
        int i = 0;
        T lanes = 0;
        for (; i + T.Count <= exponents.Length; i += T.Count)
        {
            T.Accumulate(ref lanes, LaneMath.Exp(T.Load(exponents, i) - shift), T.Load(weights, i));
        }

        double sum = T.Sum(lanes);
        for (; i < exponents.Length; i++)
        {
            sum += weights[i] * Math.Exp(exponents[i] - shift);
        }

        return sum;
    }

    [MethodImpl(Lanes.Kernel)]
    public override (double Sum, double Magnitude) Tally(
        ReadOnlySpan<double> values, ReadOnlySpan<double> slopes, ReadOnlySpan<double> arguments)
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
}
