namespace BayesGlm.Numerics;

/// <summary>Inverting with a factor: A⁻¹ = L′⁻¹L⁻¹, whose elements are the products of the columns of L⁻¹.</summary>
internal sealed partial class Cholesky
{
    /// <summary>The diagonal of A⁻¹.</summary>
    public double[] InverseDiagonal()
    {
        double[] squares = new double[size];
        double[]?[] workSpace = new double[Math.Min(execution.Threads, size)][];
        ForEachBatch(0, size, (worker, from, to) =>
        {
            double[] columns = workSpace[worker] ??= new double[Batch * size];
            InvertColumns(from, to, columns);
            for (int j = from; j < to; j++)
            {
                Span<double> column = columns.AsSpan((j - from) * size, size);
                Span<double> below = column[Math.Max(j + 1, diagonal)..];
                squares[Reordered(j)] = (column[j] * column[j]) + Vectors.ShortDot(below, below);
            }
        });
        return squares;
    }

    /// <summary>A⁻¹, in full.</summary>
    [MethodImpl(Lanes.Hot)]
    public double[] Inverse()
    {
        // Row j first holds column j of L⁻¹, which starts at the diagonal, so the products have room on its left.
        double[] inverse = new double[size * size];
        ForEachBatch(0, size, (_, from, to) => InvertColumns(from, to, inverse.AsSpan(from * size)));
        ForEachBatch(0, size, (_, from, to) => MultiplyColumns(from, to, inverse));
        ForEachBatch(0, size, (_, from, to) => Mirror(from, to, inverse));

        // Reversing the leading rows as one reverses each within itself too, which the loop undoes.
        inverse.AsSpan(0, reversed * size).Reverse();
        for (int j = 0; j < size; j++)
        {
            inverse.AsSpan(j * size, j < reversed ? size : 0).Reverse();
            Reorder(inverse.AsSpan(j * size));
        }

        return inverse;
    }

    /// <summary>
    /// Writes the elements that need not be 0 of a batch of the columns of L⁻¹, one column after another.
    /// </summary>
    [MethodImpl(Lanes.Kernel)]
    private void InvertColumns(int from, int to, Span<double> columns)
    {
        int first = Math.Max(from, diagonal);
        for (int j = from; j < to; j++)
        {
            Span<double> column = columns.Slice((j - from) * size, size);
            column[first..].Clear();
            column[j] = j < diagonal ? reciprocals[j] : 1;
            for (int i = first; i < size && j < diagonal; i++)
            {
                column[i] = -lower[(i * size) + j] * reciprocals[j];
            }
        }

        ForwardTogether(columns, to - from, first, size);
    }

    /// <summary>
    /// Writes a batch of rows of A⁻¹ up to the diagonal. Of other rows it reads only what lies right of the diagonal.
    /// </summary>
    [MethodImpl(Lanes.Kernel)]
    private void MultiplyColumns(int from, int to, double[] inverse)
    {
        // Up to its diagonal a row is still 0 within the batch, so all can meet the earlier rows from one place on.
        int first = Math.Max(from, diagonal), whole = (size - first) & -Group;
        for (int j = from; j < to && first + whole < size; j++)
        {
            Span<double> row = inverse.AsSpan(j * size, size);
            for (int i = 0; i < from; i++)
            {
                row[i] = Vectors.ShortDot(row[(first + whole)..], inverse.AsSpan((i * size) + first + whole));
            }
        }

        var batch = new Tile(inverse.AsSpan((from * size) + first), whole, to - from, size);
        var earlier = new Tile(inverse.AsSpan(first), whole, from, size);
        TileKernels.Best.AddCrossProducts(batch, earlier, inverse.AsSpan(from * size), size);
        for (int j = from; j < to; j++)
        {
            Span<double> row = inverse.AsSpan(j * size, size);
            int own = Math.Max(j, diagonal);
            for (int i = from; i < j; i++)
            {
                row[i] = Vectors.ShortDot(row[own..], inverse.AsSpan((i * size) + own));
            }
        }

        for (int j = from; j < to; j++)
        {
            Span<double> column = inverse.AsSpan((j * size) + j, size - j);
            column[0] = Vectors.ShortDot(column, column);
        }
    }

    /// <summary>Copies a batch of rows of the lower triangle into the upper.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void Mirror(int from, int to, double[] matrix)
    {
        for (int i = 0; i < to; i++)
        {
            for (int j = Math.Max(from, i + 1); j < to; j++)
            {
                matrix[(i * size) + j] = matrix[(j * size) + i];
            }
        }
    }
}
