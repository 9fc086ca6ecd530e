namespace BayesGlm.Numerics;

/// <summary>The products of a tile with several vectors, four of which share each reading of it.</summary>
internal sealed unsafe partial class TileKernels<T>
{
    [MethodImpl(Lanes.Kernel)]
    public override void AddProducts(Tile x, Strided coefficients, Strided sums)
    {
        for (int first = 0; first < sums.Count; first += PanelColumns)
        {
            fixed (double* tile = x.Values, c = coefficients.From(first, PanelColumns))
            fixed (double* four = sums.From(first, PanelColumns))
            {
                for (nint i = 0; i < x.Rows; i += 3 * T.Count)
                {
                    AddToTwelve(tile + i, x, x.Rows - i, c, coefficients.Stride, four + i, sums.Stride);
                }
            }
        }
    }

    [MethodImpl(Lanes.Kernel)]
    public override void AddTransposed(Tile x, Strided values, Strided sums)
    {
        for (int first = 0; first < values.Count; first += PanelColumns)
        {
            fixed (double* four = values.From(first, PanelColumns))
            {
                AddProductsWithFour(x, four, values.Stride, sums.From(first, PanelColumns), columnStep: 1, sums.Stride);
            }
        }
    }

    /// <summary>
    /// Adds the product of each column with each of four vectors, which lie a gap apart, to a table whose sums are so
    /// many steps apart.
    /// </summary>
    [MethodImpl(Lanes.Kernel)]
    private static void AddProductsWithFour(
        Tile x, double* four, nint gap, Span<double> table, int columnStep, int vectorStep)
    {
        double* block = stackalloc double[3 * PanelColumns];
        fixed (double* tile = x.Values)
        {
            for (int j = 0, last = x.Columns - 1; j <= last; j += 3)
            {
                double* column = tile + (j * x.Stride);
                double* second = column + (Math.Min(1, last - j) * x.Stride);
                double* third = column + (Math.Min(2, last - j) * x.Stride);
                MultiplyInPlace(four, gap, column, second, third, x.Rows, block);
                for (int k = 0; k < 3 && j + k <= last; k++)
                {
                    for (int v = 0; v < PanelColumns; v++)
                    {
                        table[((j + k) * columnStep) + (v * vectorStep)] += block[(k * PanelColumns) + v];
                    }
                }
            }
        }
    }

    /// <summary>
    /// Adds to three vectors of rows in each of four sums. Where the rows that are left run out, the last vector stands
    /// in for those that are lacking.
    /// </summary>
    [MethodImpl(Lanes.Inline)]
    private static void AddToTwelve(
        double* column, Tile tile, nint rowsLeft, double* coefficient, nint gap, double* sum0, nint sumGap)
    {
        nint second = Math.Min(T.Count, rowsLeft - T.Count), third = Math.Min(2 * T.Count, rowsLeft - T.Count);
        double* sum1 = sum0 + sumGap, sum2 = sum1 + sumGap, sum3 = sum2 + sumGap, end = coefficient + tile.Columns;
        T x0 = T.Load(sum0), y0 = T.Load(sum0 + second), z0 = T.Load(sum0 + third);
        T x1 = T.Load(sum1), y1 = T.Load(sum1 + second), z1 = T.Load(sum1 + third);
        T x2 = T.Load(sum2), y2 = T.Load(sum2 + second), z2 = T.Load(sum2 + third);
        T x3 = T.Load(sum3), y3 = T.Load(sum3 + second), z3 = T.Load(sum3 + third);
        for (nint stride = tile.Stride; coefficient < end; coefficient++, column += stride)
        {
            T x = T.Load(column), y = T.Load(column + second), z = T.Load(column + third);
            AddToThree(coefficient[0], x, y, z, ref x0, ref y0, ref z0);
            AddToThree(coefficient[gap], x, y, z, ref x1, ref y1, ref z1);
            AddToThree(coefficient[2 * gap], x, y, z, ref x2, ref y2, ref z2);
            AddToThree(coefficient[3 * gap], x, y, z, ref x3, ref y3, ref z3);
        }

        StoreThree(sum0, second, third, x0, y0, z0);
        StoreThree(sum1, second, third, x1, y1, z1);
        StoreThree(sum2, second, third, x2, y2, z2);
        StoreThree(sum3, second, third, x3, y3, z3);
    }

    [MethodImpl(Lanes.Inline)]
    private static void StoreThree(double* first, nint second, nint third, T x, T y, T z)
    {
        x.Store(first);
        y.Store(first + second);
        z.Store(first + third);
    }
}
