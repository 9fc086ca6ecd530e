using System.Runtime.CompilerServices;

namespace BayesGlm.Numerics;

/// <summary>What a factor is used for.</summary>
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
        SolveLower(x);
        SolveUpper(x);
    }

    /// <summary>x ← R⁻¹x.</summary>
    [MethodImpl(Lanes.Inline)]
    public void SolveLower(Span<double> x)
    {
        Reorder(x);
        Forward(0, x);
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

    /// <summary>The diagonal of A⁻¹.</summary>
    [MethodImpl(Lanes.Kernel)]
    public double[] InverseDiagonal()
    {
        double[] column = new double[size], squares = new double[size];
        for (int j = 0; j < size; j++)
        {
            InvertColumn(j, column);
            Span<double> below = column.AsSpan(Math.Max(j + 1, diagonal));
            squares[Reordered(j)] = (column[j] * column[j]) + Dot(below, below);
        }

        return squares;
    }

    /// <summary>A⁻¹, in full.</summary>
    [MethodImpl(Lanes.Kernel)]
    public double[] Inverse()
    {
        // Row j first holds column j of L⁻¹, which starts at the diagonal. The products then overwrite what is no longer needed.
        double[] inverse = new double[size * size];
        for (int j = 0; j < size; j++)
        {
            InvertColumn(j, inverse.AsSpan(j * size, size));
        }

        for (int j = 0; j < size; j++)
        {
            int from = Math.Max(j, diagonal), whole = (size - from) & -Group;
            Span<double> row = inverse.AsSpan(j * size, size);
            double square = Dot(row[j..], row[j..]);
            for (int i = 0; i < j; i++)
            {
                row[i] = Dot(row[(from + whole)..], inverse.AsSpan((i * size) + from + whole));
            }

            TileKernels.Best.AddTransposed(new(inverse.AsSpan(from), whole, j, size), row[from..], row);
            row[j] = square;
            for (int i = 0; i < j; i++)
            {
                inverse[(i * size) + j] = row[i];
            }
        }

        // Reversing the leading rows as one reverses each within itself too, which the loop undoes.
        inverse.AsSpan(0, reversed * size).Reverse();
        for (int j = 0; j < size; j++)
        {
            inverse.AsSpan(j * size, j < reversed ? size : 0).Reverse();
            Reorder(inverse.AsSpan(j * size));
        }

        return inverse;
    }

    [MethodImpl(Lanes.Inline)]
    private static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        if (left.Length >= ShortRow)
        {
            return Vectors.Dot(left, right);
        }

        double sum = 0;
        for (int i = 0; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    [MethodImpl(Lanes.Inline)]
    private void Reorder(Span<double> x)
    {
        if (reversed > 0)
        {
            x[..reversed].Reverse();
        }
    }

    /// <summary>Writes the elements of column j of L⁻¹ that need not be 0.</summary>
    [MethodImpl(Lanes.Hot)]
    private void InvertColumn(int j, Span<double> column)
    {
        column[j] = reciprocals[j];
        int below = Math.Max(j + 1, diagonal);
        for (int i = below; i < size; i++)
        {
            column[i] = -lower[(i * size) + j] * reciprocals[j];
        }

        Forward(below, column);
    }

    /// <summary>x ← L⁻¹x, with the rows and columns of L from the first up to the length of x.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void Forward(int first, Span<double> x)
    {
        for (int i = first; i < diagonal; i++)
        {
            x[i] *= reciprocals[i];
        }

        Span<double> earlier = stackalloc double[ShortRow];
        for (int start = Math.Max(first, diagonal), end; start < x.Length; start = end)
        {
            end = Math.Min(x.Length, start + (start == first ? ShortRow : Group));
            if (start > first)
            {
                earlier.Clear();
                TileKernels.Best.AddTransposed(new(lower.AsSpan((start * size) + first), start - first, end - start, size), x[first..], earlier);
            }

            for (int i = start; i < end; i++)
            {
                x[i] = (x[i] - earlier[i - start] - Dot(x[start..i], lower.AsSpan((i * size) + start))) * reciprocals[i];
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

        for (int i = 0; i < diagonal; i++)
        {
            x[i] *= reciprocals[i];
        }
    }
}
