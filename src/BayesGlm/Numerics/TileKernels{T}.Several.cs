using System.Runtime.Intrinsics.X86;

namespace BayesGlm.Numerics;

/// <summary>
/// The products of columns, read where they lie, with several vectors. Three columns meet four vectors at a time, and
/// the next three are fetched meanwhile: a block's part of a column is too short for the processor to foresee.
/// </summary>
internal sealed unsafe partial class TileKernels<T>
{
    [MethodImpl(Lanes.Kernel)]
    public override void AddProducts(ReadOnlySpan<ScaledColumn> x, int start, Strided coefficients, Strided sums)
    {
        double* factors = stackalloc double[3 * PanelColumns];
        for (int j = 0, rows = sums.Length; j < x.Length; j += 3)
        {
            ScaledColumn a = x[j], b = At(x, j + 1), c = At(x, j + 2);
            fixed (double* pa = a.Rows(start, rows), pb = b.Rows(start, rows), pc = c.Rows(start, rows))
            {
                var three = new Three(pa, pb, pc, a.Centre, b.Centre, c.Centre);
                Ahead ahead = AheadOf(x, j, start);
                for (int first = 0; first < sums.Count; first += PanelColumns)
                {
                    bool isNeeded = false;
                    for (int k = 0; k < 3; k++)
                    {
                        for (int v = 0; v < PanelColumns; v++)
                        {
                            double factor = j + k < x.Length ? coefficients[first + v][j + k] * x[j + k].Scale : 0;
                            factors[(v * 3) + k] = factor;
                            isNeeded |= factor != 0;
                        }
                    }

                    fixed (double* four = sums.From(first, PanelColumns))
                    {
                        AddToFour(three, ahead, factors, four, sums.Stride, isNeeded ? rows : 0);
                    }
                }
            }
        }
    }

    [MethodImpl(Lanes.Kernel)]
    public override void AddTransposed(ReadOnlySpan<ScaledColumn> x, int start, Strided values, Strided sums)
    {
        double* block = stackalloc double[3 * PanelColumns];
        for (int j = 0, rows = values.Length; j < x.Length; j += 3)
        {
            ScaledColumn a = x[j], b = At(x, j + 1), c = At(x, j + 2);
            fixed (double* pa = a.Rows(start, rows), pb = b.Rows(start, rows), pc = c.Rows(start, rows))
            {
                var three = new Three(pa, pb, pc, a.Centre, b.Centre, c.Centre);
                Ahead ahead = AheadOf(x, j, start);
                for (int first = 0; first < values.Count; first += PanelColumns)
                {
                    fixed (double* four = values.From(first, PanelColumns))
                    {
                        DotWithFour(three, ahead, four, values.Stride, rows, block);
                    }

                    for (int k = 0; k < 3 && j + k < x.Length; k++)
                    {
                        for (int v = 0; v < PanelColumns; v++)
                        {
                            sums[first + v][j + k] += block[(k * PanelColumns) + v] * x[j + k].Scale;
                        }
                    }
                }
            }
        }
    }

    /// <summary>The addresses are never read, so they need no pinning.</summary>
    [MethodImpl(Lanes.Inline)]
    private static Ahead AheadOf(ReadOnlySpan<ScaledColumn> x, int j, int start) =>
        new(AddressOf(At(x, j + 3), start), AddressOf(At(x, j + 4), start), AddressOf(At(x, j + 5), start));

    [MethodImpl(Lanes.Inline)]
    private static double* AddressOf(ScaledColumn column, int start) =>
        (double*)Unsafe.AsPointer(in column.Rows(start, 1)[0]);

    [MethodImpl(Lanes.Kernel)]
    private static void AddToFour(Three x, Ahead ahead, double* factors, double* four, nint stride, nint rows)
    {
        T ma = x.CentreA, mb = x.CentreB, mc = x.CentreC;
        T a0 = factors[0], b0 = factors[1], c0 = factors[2], a1 = factors[3], b1 = factors[4], c1 = factors[5];
        T a2 = factors[6], b2 = factors[7], c2 = factors[8], a3 = factors[9], b3 = factors[10], c3 = factors[11];
        for (nint i = 0; i < rows; i += T.Count, four += T.Count)
        {
            ahead.Fetch(i);
            T a = T.Load(x.A + i) - ma, b = T.Load(x.B + i) - mb, c = T.Load(x.C + i) - mc;
            AddThree(four, a, a0, b, b0, c, c0);
            AddThree(four + stride, a, a1, b, b1, c, c1);
            AddThree(four + (2 * stride), a, a2, b, b2, c, c2);
            AddThree(four + (3 * stride), a, a3, b, b3, c, c3);
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static void AddThree(double* sums, T a, T timesA, T b, T timesB, T c, T timesC)
    {
        T sum = T.Load(sums);
        T.Accumulate(ref sum, a, timesA);
        T.Accumulate(ref sum, b, timesB);
        T.Accumulate(ref sum, c, timesC);
        sum.Store(sums);
    }

    [MethodImpl(Lanes.Kernel)]
    private static void DotWithFour(Three x, Ahead ahead, double* four, nint stride, nint rows, double* block)
    {
        T ma = x.CentreA, mb = x.CentreB, mc = x.CentreC;
        T a0 = 0, a1 = 0, a2 = 0, a3 = 0, b0 = 0, b1 = 0, b2 = 0, b3 = 0, c0 = 0, c1 = 0, c2 = 0, c3 = 0;
        for (nint i = 0; i < rows; i += T.Count, four += T.Count)
        {
            ahead.Fetch(i);
            T a = T.Load(x.A + i) - ma, b = T.Load(x.B + i) - mb, c = T.Load(x.C + i) - mc;
            AddToThree(T.Load(four), a, b, c, ref a0, ref b0, ref c0);
            AddToThree(T.Load(four + stride), a, b, c, ref a1, ref b1, ref c1);
            AddToThree(T.Load(four + (2 * stride)), a, b, c, ref a2, ref b2, ref c2);
            AddToThree(T.Load(four + (3 * stride)), a, b, c, ref a3, ref b3, ref c3);
        }

        (block[0], block[1], block[2], block[3]) = (T.Sum(a0), T.Sum(a1), T.Sum(a2), T.Sum(a3));
        (block[4], block[5], block[6], block[7]) = (T.Sum(b0), T.Sum(b1), T.Sum(b2), T.Sum(b3));
        (block[8], block[9], block[10], block[11]) = (T.Sum(c0), T.Sum(c1), T.Sum(c2), T.Sum(c3));
    }

    private readonly struct Three(double* a, double* b, double* c, double centreA, double centreB, double centreC)
    {
        public readonly double* A = a, B = b, C = c;
        public readonly double CentreA = centreA, CentreB = centreB, CentreC = centreC;
    }

    private readonly struct Ahead(double* a, double* b, double* c)
    {
        [MethodImpl(Lanes.Inline)]
        public void Fetch(nint row)
        {
            if (Sse.IsSupported)
            {
                Sse.Prefetch0(a + row);
                Sse.Prefetch0(b + row);
                Sse.Prefetch0(c + row);
            }
        }
    }
}
