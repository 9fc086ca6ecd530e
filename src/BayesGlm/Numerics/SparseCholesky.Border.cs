namespace BayesGlm.Numerics;

/// <summary>
/// The border: each sparse column's elements in the rows of the free dense parameters. Threads share its products in
/// runs of columns that the sizes alone fix, so they do not change the bits.
/// </summary>
internal sealed partial class SparseCholesky
{
    /// <summary>Each run of a sum needs room for it, so there are no more than this.</summary>
    private const int MostSums = 8;

    /// <summary>It has at least so many columns, and more than its room has rows, to repay that room.</summary>
    private const int LeastInSum = 1024;

    /// <summary>The columns whose borders stay in cache for one product of matrices.</summary>
    private const int Panel = 128;

    /// <summary>
    /// A level meets few of a large factor's coefficients, so a long border is mostly zeros. With fewer than this share
    /// of elements, a loop over them beats a product of matrices.
    /// </summary>
    private const double SparseShare = 0.2;

    private double[] border = [];

    /// <summary>The room of each column's border, which zeros pad to whole vectors.</summary>
    private int BorderWidth => Lanes.Pad(free.Length);

    private Execution Threads => execution ?? Cholesky.OneThread;

    [MethodImpl(Lanes.Inline)]
    private Span<double> BorderOf(int column) => border.AsSpan(column * BorderWidth, free.Length);

    /// <summary>A row of the pattern in the free dense columns, in a matrix that is stored as the factor is.</summary>
    [MethodImpl(Lanes.Inline)]
    private Span<double> BorderOf(int row, double[] ofSparse, double[] ofRest) => row < sparse
        ? ofSparse.AsSpan(row * BorderWidth, free.Length)
        : ofRest.AsSpan((row + ToRest) * RestSize, free.Length);

    private void LoadBorder(SparseCurvature matrix)
    {
        double[] products = matrix.Border;
        Threads.ForEachRun(free is [] ? 0 : pattern.Size, products.Length, [MethodImpl(Lanes.Hot)] (first, end) =>
        {
            for (int j = first; j < end; j++)
            {
                ReadOnlySpan<double> all = products.AsSpan(j * denseSize, denseSize);
                Span<double> row = BorderOf(j, border, remainder);
                for (int q = 0; q < row.Length; q++)
                {
                    row[q] = all[free[q]];
                }
            }
        });
    }

    private void UnloadBorder(SparseCurvature inverse)
    {
        double[] products = inverse.Border;
        Threads.ForEachRun(free is [] ? 0 : pattern.Size, products.Length, [MethodImpl(Lanes.Hot)] (first, end) =>
        {
            for (int j = first; j < end; j++)
            {
                Span<double> all = products.AsSpan(j * denseSize, denseSize);
                ReadOnlySpan<double> row = BorderOf(j, inverseBorder, inverseRest);
                for (int q = 0; q < row.Length; q++)
                {
                    all[free[q]] = row[q];
                }
            }
        });
    }

    /// <summary>Whether the borders of some columns are mostly zeros, judging by the first few.</summary>
    private bool IsSparse(int first, int end)
    {
        int columns = Math.Min(end - first, 8);
        int elements = (columns * BorderWidth) - border.AsSpan(first * BorderWidth, columns * BorderWidth).Count(0);
        return elements < SparseShare * columns * free.Length;
    }

    /// <summary>Takes the outer product of each finished border from the rest.</summary>
    private void SubtractSquareOfBorder()
    {
        int size = free.Length;
        if (size == 0 || sparse == 0)
        {
            return;
        }

        double[][] sums = new double[Math.Clamp(sparse / Math.Max(LeastInSum, 4 * size), 1, MostSums)][];
        int Edge(long run) => (int)(run * sparse / sums.Length);
        Threads.ForEach(sums.Length, (_, run) => sums[run] = MinusSquares(Edge(run), Edge(run + 1)));
        foreach (double[] sum in sums)
        {
            for (int q = 0; q < size; q++)
            {
                Vectors.AddScaled(remainder.AsSpan(q * RestSize, q + 1), 1, sum.AsSpan(q * size));
            }
        }
    }

    /// <summary>The lower triangle of minus the sum of the outer products of some columns' borders.</summary>
    [MethodImpl(Lanes.Hot)]
    private double[] MinusSquares(int first, int end)
    {
        int size = free.Length;
        double[] sum = new double[size * size];
        const int Stride = Panel + Lanes.Widest;
        double[] turned = new double[BorderWidth * Stride];
        Span<double> weights = stackalloc double[Panel], scratch = stackalloc double[Panel * TileKernels.PanelColumns];
        for (; first < end; first += Panel)
        {
            int count = Math.Min(Panel, end - first);
            if (IsSparse(first, first + count))
            {
                SubtractSparseSquares(first, first + count, sum);
                continue;
            }

            new Tile(border.AsSpan(first * BorderWidth), BorderWidth, count, BorderWidth).CopyByRows(turned, Stride);
            Vectors.Fill(weights[..count], -1);
            weights[count..].Clear();
            TileKernels.Best.AddGram(new(turned, Lanes.Pad(count), size, Stride), weights, scratch, sum);
        }

        return sum;
    }

    [MethodImpl(Lanes.Kernel)]
    private void SubtractSparseSquares(int first, int end, double[] sum)
    {
        (int[] places, double[] values) = (new int[free.Length], new double[free.Length]);
        for (int column = first; column < end; column++)
        {
            ReadOnlySpan<double> own = BorderOf(column);
            int count = 0;
            for (int q = 0; q < own.Length; q++)
            {
                (places[count], values[count]) = (q, own[q]);
                count += own[q] != 0 ? 1 : 0;
            }

            SparseKernels.SubtractSquare(places.AsSpan(0, count), values, 0, sum, own.Length);
        }
    }

    /// <summary>Minus the inverse among the free dense parameters, with its rows padded as borders are.</summary>
    private double[] NegatedCorner()
    {
        double[] corner = new double[free.Length * BorderWidth];
        for (int q = 0; q < free.Length; q++)
        {
            Vectors.AddScaled(corner.AsSpan(q * BorderWidth, free.Length), -1, inverseRest.AsSpan(q * RestSize));
        }

        return corner;
    }

    /// <summary>Starts some columns' borders in the inverse as the products of their own with a corner.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void MultiplyBorder(int first, int end, double[] corner)
    {
        int width = BorderWidth;
        Span<double> products = inverseBorder.AsSpan((first * width)..(end * width));
        products.Clear();
        if (!IsSparse(first, end))
        {
            var borders = new Tile(border.AsSpan(first * width), width, end - first, width);
            TileKernels.Best.AddCrossProducts(borders, new(corner, width, free.Length, width), products, width);
            return;
        }

        for (int column = first; column < end; column++)
        {
            ReadOnlySpan<double> own = BorderOf(column);
            Span<double> product = products.Slice((column - first) * width, width);
            for (int q = 0; q < own.Length; q++)
            {
                if (own[q] != 0)
                {
                    TileKernels.Best.AddScaled(product, own[q], corner.AsSpan(q * width));
                }
            }
        }
    }
}
