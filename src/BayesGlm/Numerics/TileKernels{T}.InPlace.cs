namespace BayesGlm.Numerics;

/// <summary>
/// The products that read columns where they lie, which spares a pass without X′WX from packing a tile.
/// Four columns go at a time, since memory serves several streams faster than one. Ones stand in for any past the last.
/// </summary>
internal sealed unsafe partial class TileKernels<T>
{
    [MethodImpl(Lanes.Kernel)]
    public override void AddProduct(
        ReadOnlySpan<ScaledColumn> x, int start, ReadOnlySpan<double> coefficients, Span<double> sums)
    {
        Span<double> factors = stackalloc double[4];
        for (int j = 0, rows = sums.Length; j < x.Length; j += 4)
        {
            if (j + 8 <= x.Length && TryAddEight(x.Slice(j, 8), start, coefficients[j..], sums))
            {
                j += 4;
                continue;
            }

            for (int k = 0; k < 4; k++)
            {
                factors[k] = j + k < x.Length ? coefficients[j + k] * x[j + k].Scale : 0;
            }

            ScaledColumn a = x[j], b = At(x, j + 1), c = At(x, j + 2), d = At(x, j + 3);
            fixed (double* pa = a.Rows(start, rows), pb = b.Rows(start, rows))
            fixed (double* pc = c.Rows(start, rows), pd = d.Rows(start, rows))
            fixed (double* sum = sums)
            {
                T ma = a.Centre, mb = b.Centre, mc = c.Centre, md = d.Centre;
                T fa = factors[0], fb = factors[1], fc = factors[2], fd = factors[3];
                for (nint i = 0; i < rows; i += T.Count)
                {
                    T s = T.MultiplyAdd(T.Load(pa + i) - ma, fa, T.Load(sum + i));
                    s = T.MultiplyAdd(T.Load(pb + i) - mb, fb, s);
                    s = T.MultiplyAdd(T.Load(pc + i) - mc, fc, s);
                    s = T.MultiplyAdd(T.Load(pd + i) - md, fd, s);
                    s.Store(sum + i);
                }
            }
        }
    }

    [MethodImpl(Lanes.Kernel)]
    public override void AddTransposed(
        ReadOnlySpan<ScaledColumn> x, int start, ReadOnlySpan<double> values, Span<double> sums)
    {
        double* products = stackalloc double[4];
        double total = Vectors.Sum(values);

        // The last columns are the likeliest to be still in the cache.
        for (int j = (x.Length - 1) & -4, rows = values.Length; j >= 0; j -= 4)
        {
            ScaledColumn a = x[j], b = At(x, j + 1), c = At(x, j + 2), d = At(x, j + 3);
            bool isNearOrigin = a.IsNearOrigin && b.IsNearOrigin && c.IsNearOrigin && d.IsNearOrigin;
            fixed (double* pa = a.Rows(start, rows), pb = b.Rows(start, rows))
            fixed (double* pc = c.Rows(start, rows), pd = d.Rows(start, rows))
            fixed (double* v = values)
            {
                T sa = 0, sb = 0, sc = 0, sd = 0;
                if (isNearOrigin)
                {
                    for (nint i = 0; i < rows; i += T.Count)
                    {
                        T value = T.Load(v + i);
                        T.Accumulate(ref sa, T.Load(pa + i), value);
                        T.Accumulate(ref sb, T.Load(pb + i), value);
                        T.Accumulate(ref sc, T.Load(pc + i), value);
                        T.Accumulate(ref sd, T.Load(pd + i), value);
                    }
                }
                else
                {
                    T ma = a.Centre, mb = b.Centre, mc = c.Centre, md = d.Centre;
                    for (nint i = 0; i < rows; i += T.Count)
                    {
                        T value = T.Load(v + i);
                        T.Accumulate(ref sa, T.Load(pa + i) - ma, value);
                        T.Accumulate(ref sb, T.Load(pb + i) - mb, value);
                        T.Accumulate(ref sc, T.Load(pc + i) - mc, value);
                        T.Accumulate(ref sd, T.Load(pd + i) - md, value);
                    }
                }

                T.StoreSums(sa, sb, sc, sd, products);
            }

            for (int k = 0; k < 4 && j + k < x.Length; k++)
            {
                sums[j + k] += (products[k] - (isNearOrigin ? x[j + k].Centre * total : 0)) * x[j + k].Scale;
            }
        }
    }

    /// <summary>Columns near the origin need no register for a centre, so twice as many can go at a time.</summary>
    [MethodImpl(Lanes.Kernel)]
    private static bool TryAddEight(
        ReadOnlySpan<ScaledColumn> x, int start, ReadOnlySpan<double> coefficients, Span<double> sums)
    {
        double* f = stackalloc double[8];
        double shift = 0;
        for (int k = 0; k < 8; k++)
        {
            if (!x[k].IsNearOrigin)
            {
                return false;
            }

            f[k] = coefficients[k] * x[k].Scale;
            shift -= f[k] * x[k].Centre;
        }

        int rows = sums.Length;
        fixed (double* p0 = x[0].Rows(start, rows), p1 = x[1].Rows(start, rows), p2 = x[2].Rows(start, rows))
        fixed (double* p3 = x[3].Rows(start, rows), p4 = x[4].Rows(start, rows), p5 = x[5].Rows(start, rows))
        fixed (double* p6 = x[6].Rows(start, rows), p7 = x[7].Rows(start, rows), sum = sums)
        {
            T f0 = f[0], f1 = f[1], f2 = f[2], f3 = f[3], f4 = f[4], f5 = f[5], f6 = f[6], f7 = f[7], moved = shift;
            for (nint i = 0; i < rows; i += T.Count)
            {
                T even = T.Load(sum + i), odd = moved;
                T.Accumulate(ref even, T.Load(p0 + i), f0);
                T.Accumulate(ref odd, T.Load(p1 + i), f1);
                T.Accumulate(ref even, T.Load(p2 + i), f2);
                T.Accumulate(ref odd, T.Load(p3 + i), f3);
                T.Accumulate(ref even, T.Load(p4 + i), f4);
                T.Accumulate(ref odd, T.Load(p5 + i), f5);
                T.Accumulate(ref even, T.Load(p6 + i), f6);
                T.Accumulate(ref odd, T.Load(p7 + i), f7);
                (even + odd).Store(sum + i);
            }
        }

        return true;
    }

    [MethodImpl(Lanes.Inline)]
    private static ScaledColumn At(ReadOnlySpan<ScaledColumn> x, int index) =>
        index < x.Length ? x[index] : ScaledColumn.Ones;
}
