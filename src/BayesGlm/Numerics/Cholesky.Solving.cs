namespace BayesGlm.Numerics;

/// <summary>Solving with a factor.</summary>
internal sealed partial class Cholesky
{
    /// <summary>A shorter row is done before a call to a vector kernel would have begun.</summary>
    private const int ShortRow = 16;

    /// <summary>Solves take this many rows at a time, so that most of their work is a product with a tile.</summary>
    private const int Group = Lanes.Widest;

    /// <summary>x ← A⁻¹x.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Solve(Span<double> x)
    {
        if (IsSmall && x.Length == size)
        {
            SolveSmall(x);
            return;
        }

        SolveLower(x);
        SolveUpper(x);
    }

    /// <summary>x ← R⁻¹x.</summary>
    [MethodImpl(Lanes.Inline)]
    public void SolveLower(Span<double> x)
    {
        Reorder(x);
        Forward(x);
        Reorder(x);
    }

    /// <summary>x ← R′⁻¹x.</summary>
    [MethodImpl(Lanes.Inline)]
    public void SolveUpper(Span<double> x)
    {
        Reorder(x);
        Backward(x);
        Reorder(x);
    }

    /// <summary>√(x′Ax), without the skipped rows.</summary>
    [MethodImpl(Lanes.Kernel)]
    public double Norm(ReadOnlySpan<double> x)
    {
        if (IsSmall)
        {
            return NormSmall(x);
        }

        double sum = 0;
        for (int j = 0; j < size; j++)
        {
            double element = reciprocals[j] > 0 ? x[Reordered(j)] / reciprocals[j] : 0;
            for (int i = Math.Max(j + 1, diagonal); i < size; i++)
            {
                element += lower[(i * size) + j] * x[Reordered(i)];
            }

            sum += element * element;
        }

        return Math.Sqrt(sum);
    }

    [MethodImpl(Lanes.Inline)]
    private void Reorder(Span<double> x)
    {
        if (reversed > 0)
        {
            x[..reversed].Reverse();
        }
    }

    /// <summary>x ← L⁻¹x, with as many leading rows of L as x is long.</summary>
    [MethodImpl(Lanes.Inline)]
    private void Forward(Span<double> x)
    {
        SolveDiagonal(x);
        ForwardFrom(diagonal, x);
    }

    [MethodImpl(Lanes.Inline)]
    private void SolveDiagonal(Span<double> x)
    {
        for (int i = 0; i < diagonal; i++)
        {
            x[i] *= reciprocals[i];
        }
    }

    /// <summary>Carries on a forward substitution from a start.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void ForwardFrom(int start, Span<double> x)
    {
        Span<double> earlier = stackalloc double[ShortRow];
        for (int end; start < x.Length; start = end)
        {
            end = Math.Min(x.Length, start + (start == 0 ? ShortRow : Group));
            if (start > 0)
            {
                earlier.Clear();
                TileKernels.Best.AddTransposed(new(lower.AsSpan(start * size), start, end - start, size), x, earlier);
            }

            for (int i = start; i < end; i++)
            {
                double withinGroup = Vectors.ShortDot(x[start..i], lower.AsSpan((i * size) + start));
                x[i] = (x[i] - earlier[i - start] - withinGroup) * reciprocals[i];
            }
        }
    }

    /// <summary>
    /// <see cref="Forward"/> past the diagonal block for a batch of vectors, each as long as a row of A, with the rows
    /// and columns of L from the first up to an end. All take a group of L's rows while it is in the cache.
    /// </summary>
    [MethodImpl(Lanes.Kernel)]
    private void ForwardTogether(Span<double> vectors, int count, int first, int end)
    {
        Span<double> earlier = stackalloc double[Batch * Group];
        for (int start = Math.Max(first, diagonal); start < end; start += Group)
        {
            int stop = Math.Min(end, start + Group);
            earlier.Clear();
            if (start > first)
            {
                var groupRows = new Tile(lower.AsSpan((start * size) + first), start - first, stop - start, size);
                var solved = new Tile(vectors[first..], start - first, count, size);
                TileKernels.Best.AddCrossProducts(solved, groupRows, earlier, Group);
            }

            // The vectors take turns, so that none waits for its own last element.
            for (int i = start; i < stop; i++)
            {
                ReadOnlySpan<double> row = lower.AsSpan((i * size) + start, i - start);
                for (int v = 0; v < count; v++)
                {
                    Span<double> x = vectors[((v * size) + start)..];
                    double known = earlier[(v * Group) + row.Length] + Vectors.ShortDot(row, x);
                    x[row.Length] = (x[row.Length] - known) * reciprocals[i];
                }
            }
        }
    }

    /// <summary>x ← L′⁻¹x, with as many leading rows of L as x is long.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void Backward(Span<double> x)
    {
        Span<double> solved = stackalloc double[ShortRow];
        for (int end = x.Length, start; end > diagonal; end = start)
        {
            start = end <= ShortRow ? 0 : (end - 1) & -Group;
            for (int i = end - 1; i >= start; i--)
            {
                double negated = solved[i - start] = -(x[i] *= reciprocals[i]);
                ReadOnlySpan<double> row = lower.AsSpan(i * size, i);
                for (int j = start; j < row.Length; j++)
                {
                    x[j] += negated * row[j];
                }
            }

            if (start > 0)
            {
                TileKernels.Best.AddProduct(new(lower.AsSpan(start * size), start, end - start, size), solved, x);
            }
        }

        SolveDiagonal(x);
    }
}
