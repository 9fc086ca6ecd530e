namespace BayesGlm.Numerics;

/// <summary>
/// The curvature in a few dense parameters followed by many sparse ones, such as coefficients and group effects.
/// </summary>
/// <param name="pattern">Where the sparse parameters meet each other.</param>
/// <param name="denseSize">The number of dense parameters.</param>
/// <param name="precisions">
/// What a factorisation adds to the sparse diagonal. It is kept apart, lest it swamp elements that are far smaller.
/// </param>
internal sealed class SparseCurvature(SparsePattern pattern, int denseSize, double[] precisions) : ICurvature
{
    public SparsePattern Pattern => pattern;

    public double[] Precisions => precisions;

    /// <summary>The same for the first dense parameters.</summary>
    public double[] DensePrecisions { get; set; } = [];

    public int Size => denseSize + pattern.Size;

    public int DenseSize => denseSize;

    public double[] Dense => field ??= new double[denseSize * denseSize];

    /// <summary>The elements of the pattern.</summary>
    public double[] Elements => field ??= new double[pattern.Rows.Length];

    /// <summary>For each sparse parameter, a row of its products with the dense ones.</summary>
    public double[] Border => field ??= new double[pattern.Size * denseSize];

    public double Largest => Math.Max(Vectors.Largest(Dense), Vectors.Largest(Elements));

    public ref double this[int i, int j] => ref Dense[(Math.Max(i, j) * denseSize) + Math.Min(i, j)];

    public Span<double> BorderOf(int sparse) => Border.AsSpan(sparse * denseSize, denseSize);

    /// <summary>Clears the part that is summed in place. The rest is only ever written whole.</summary>
    public void Clear() => Dense.AsSpan().Clear();

    public IFactor NewFactor(Execution? execution) => new SparseCholesky(pattern, denseSize, execution);

    /// <summary>The column of a dense parameter.</summary>
    [MethodImpl(Lanes.Hot)]
    public double[] Column(int dense)
    {
        double[] column = new double[Size], border = Border;
        for (int i = 0; i < denseSize; i++)
        {
            column[i] = this[i, dense];
        }

        for (int j = 0; j < pattern.Size; j++)
        {
            column[denseSize + j] = border[(j * denseSize) + dense];
        }

        return column;
    }

    /// <summary>The product with a vector, without the precisions.</summary>
    [MethodImpl(Lanes.Hot)]
    public double[] Times(ReadOnlySpan<double> x)
    {
        double[] product = new double[Size], elements = Elements, border = Border;
        for (int i = 0; i < denseSize; i++)
        {
            for (int j = 0; j < denseSize; j++)
            {
                product[i] += this[i, j] * x[j];
            }
        }

        ReadOnlySpan<double> from = x[denseSize..];
        Span<double> to = product.AsSpan(denseSize);
        for (int j = 0; j < to.Length; j++)
        {
            ReadOnlySpan<double> row = border.AsSpan(j * denseSize, denseSize);
            to[j] = Vectors.ShortDot(row, x);
            Vectors.AddScaled(product.AsSpan(0, denseSize), from[j], row);
        }

        (int[] rows, int[] columns) = (pattern.Rows, pattern.Columns);
        for (int e = 0; e < elements.Length; e++)
        {
            (int row, int column) = (rows[e], columns[e]);
            to[row] += elements[e] * from[column];
            to[column] += row == column ? 0 : elements[e] * from[row];
        }

        return product;
    }

    /// <summary>For each sparse parameter, the diagonal element of the product with a like matrix.</summary>
    [MethodImpl(Lanes.Hot)]
    public double[] DiagonalOfProduct(SparseCurvature other)
    {
        double[] diagonal = new double[pattern.Size];
        for (int j = 0; j < diagonal.Length; j++)
        {
            diagonal[j] = Vectors.ShortDot(BorderOf(j), other.BorderOf(j));
        }

        (int[] rows, int[] columns) = (pattern.Rows, pattern.Columns);
        (double[] own, double[] theirs) = (Elements, other.Elements);
        for (int e = 0; e < own.Length; e++)
        {
            double product = own[e] * theirs[e];
            diagonal[rows[e]] += product;
            diagonal[columns[e]] += rows[e] == columns[e] ? 0 : product;
        }

        return diagonal;
    }
}
