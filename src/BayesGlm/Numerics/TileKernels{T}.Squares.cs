namespace BayesGlm.Numerics;

/// <summary>The kernels whose work grows with the square of the columns.</summary>
internal sealed unsafe partial class TileKernels<T>
{
    // A panel of four weighted columns stays in the first-level cache while the other columns stream past, three at a
    // time: twelve sums fill the sixteen registers that every processor has.
    [MethodImpl(Lanes.Kernel)]
    public override void AddGram(Tile x, ReadOnlySpan<double> weights, Span<double> panel, Span<double> table)
    {
        int columns = x.Columns, last = columns - 1;
        double* block = stackalloc double[3 * PanelColumns];
        fixed (double* tile = x.Values, w = weights[..x.Rows])
        fixed (double* weighted = panel[..(PanelColumns * x.Rows)], sums = table[..(columns * columns)])
        {
            // The short panel comes first, where it has the fewest columns to meet.
            for (int end = columns; end > 0; end -= PanelColumns)
            {
                int first = Math.Max(0, end - PanelColumns);
                Weigh(tile, x.Stride, x.Rows, first, last, w, weighted);
                for (int j = 0; j < end; j += 3)
                {
                    double* column = tile + (j * x.Stride);
                    double* second = column + (Math.Min(1, last - j) * x.Stride);
                    double* third = column + (Math.Min(2, last - j) * x.Stride);
                    Multiply(weighted, column, second, third, x.Rows, block);
                    double* row = sums + (first * columns) + j;
                    bool hasSecond = j + 1 < end, hasThird = j + 2 < end;
                    for (double* product = block; product < block + (end - first); product++, row += columns)
                    {
                        row[0] += product[0];
                        if (hasSecond)
                        {
                            row[1] += product[PanelColumns];
                        }

                        if (hasThird)
                        {
                            row[2] += product[2 * PanelColumns];
                        }
                    }
                }
            }
        }
    }

    [MethodImpl(Lanes.Kernel)]
    public override void AddCrossProducts(Tile x, Tile y, Span<double> table, int stride)
    {
        int whole = y.Columns & -PanelColumns, last = x.Columns - 1;
        fixed (double* right = y.Values)
        {
            for (int j = 0; j < whole && last >= 0; j += PanelColumns)
            {
                AddProductsWithFour(x, right + (j * y.Stride), y.Stride, table[j..], stride, vectorStep: 1);
            }
        }

        for (int i = 0; i <= last && whole < y.Columns; i++)
        {
            var rest = new Tile(y.Values[(whole * y.Stride)..], y.Rows, y.Columns - whole, y.Stride);
            AddTransposed(rest, x.Column(i), table[((i * stride) + whole)..]);
        }
    }

    [MethodImpl(Lanes.Kernel)]
    public override void QuadraticForms(Tile x, ReadOnlySpan<double> table, Span<double> forms)
    {
        fixed (double* tile = x.Values, matrix = table[..(x.Columns * x.Columns)], form = forms[..x.Rows])
        {
            // Four vectors of rows at a time hide the latency of the sums. At the end, the last vector stands in for
            // any that are lacking.
            for (nint i0 = 0, last = x.Rows - T.Count; i0 <= last; i0 += 4 * T.Count)
            {
                nint i1 = Math.Min(i0 + T.Count, last);
                nint i2 = Math.Min(i1 + T.Count, last);
                nint i3 = Math.Min(i2 + T.Count, last);
                T f0 = 0, f1 = 0, f2 = 0, f3 = 0;

                // Two rows of the table share each load. With an odd number of them, the first goes alone.
                if (x.Columns % 2 == 1)
                {
                    T corner = matrix[0];
                    T x0 = T.Load(tile + i0), x1 = T.Load(tile + i1), x2 = T.Load(tile + i2), x3 = T.Load(tile + i3);
                    (f0, f1, f2, f3) = (corner * x0 * x0, corner * x1 * x1, corner * x2 * x2, corner * x3 * x3);
                }

                for (nint a = x.Columns % 2; a < x.Columns; a += 2)
                {
                    T s0 = 0, s1 = 0, s2 = 0, s3 = 0, t0 = 0, t1 = 0, t2 = 0, t3 = 0;
                    double* column = tile - x.Stride, row = matrix + (a * x.Columns), nextRow = row + x.Columns;
                    for (nint b = 0; b <= a; b++)
                    {
                        column += x.Stride;
                        T above = row[b], below = nextRow[b];
                        AddToTwo(T.Load(column + i0), above, below, ref s0, ref t0);
                        AddToTwo(T.Load(column + i1), above, below, ref s1, ref t1);
                        AddToTwo(T.Load(column + i2), above, below, ref s2, ref t2);
                        AddToTwo(T.Load(column + i3), above, below, ref s3, ref t3);
                    }

                    T diagonal = nextRow[a + 1];
                    AddTwoRows(column + i0, x.Stride, s0, t0, diagonal, ref f0);
                    AddTwoRows(column + i1, x.Stride, s1, t1, diagonal, ref f1);
                    AddTwoRows(column + i2, x.Stride, s2, t2, diagonal, ref f2);
                    AddTwoRows(column + i3, x.Stride, s3, t3, diagonal, ref f3);
                }

                f0.Store(form + i0);
                f1.Store(form + i1);
                f2.Store(form + i2);
                f3.Store(form + i3);
            }
        }
    }

    /// <summary>
    /// Writes the panel with its columns interleaved, one vector of each in turn, so that it reads as one stream.
    /// </summary>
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
    private static void Multiply(double* panel, double* x, double* y, double* z, nint rows, double* block) =>
        FourByThree(panel, T.Count, PanelColumns * T.Count, x, y, z, rows, block);

    [MethodImpl(Lanes.Kernel)]
    private static void MultiplyInPlace(
        double* four, nint stride, double* x, double* y, double* z, nint rows, double* block) =>
        FourByThree(four, stride, T.Count, x, y, z, rows, block);

    /// <summary>
    /// The products of three columns with four that lie a gap apart, and whose vectors are a step apart.
    /// </summary>
    [MethodImpl(Lanes.Inline)]
    private static void FourByThree(
        double* four, nint gap, nint step, double* x, double* y, double* z, nint rows, double* block)
    {
        T x0 = 0, x1 = 0, x2 = 0, x3 = 0, y0 = 0, y1 = 0, y2 = 0, y3 = 0, z0 = 0, z1 = 0, z2 = 0, z3 = 0;
        for (nint i = 0, second = gap, third = 2 * gap, fourth = 3 * gap; i < rows; i += T.Count, four += step)
        {
            T xi = T.Load(x + i), yi = T.Load(y + i), zi = T.Load(z + i);
            AddToThree(T.Load(four), xi, yi, zi, ref x0, ref y0, ref z0);
            AddToThree(T.Load(four + second), xi, yi, zi, ref x1, ref y1, ref z1);
            AddToThree(T.Load(four + third), xi, yi, zi, ref x2, ref y2, ref z2);
            AddToThree(T.Load(four + fourth), xi, yi, zi, ref x3, ref y3, ref z3);
        }

        T.StoreSums(x0, x1, x2, x3, block);
        T.StoreSums(y0, y1, y2, y3, block + PanelColumns);
        T.StoreSums(z0, z1, z2, z3, block + (2 * PanelColumns));
    }

    [MethodImpl(Lanes.Inline)]
    private static void AddToTwo(T value, T x, T y, ref T sumX, ref T sumY)
    {
        T.Accumulate(ref sumX, value, x);
        T.Accumulate(ref sumY, value, y);
    }

    /// <summary>Adds the shares of a column and the next to a form, given their rows' sums up to the first.</summary>
    [MethodImpl(Lanes.Inline)]
    private static void AddTwoRows(double* column, nint stride, T sum, T nextSum, T nextDiagonal, ref T form)
    {
        T next = T.Load(column + stride);
        T.Accumulate(ref form, T.Load(column), sum);
        T.Accumulate(ref form, next, T.MultiplyAdd(next, nextDiagonal, nextSum));
    }

    [MethodImpl(Lanes.Inline)]
    private static void AddToThree(T weighted, T x, T y, T z, ref T sumX, ref T sumY, ref T sumZ)
    {
        T.Accumulate(ref sumX, weighted, x);
        T.Accumulate(ref sumY, weighted, y);
        T.Accumulate(ref sumZ, weighted, z);
    }
}
