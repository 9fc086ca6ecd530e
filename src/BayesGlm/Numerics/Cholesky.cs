using System.Runtime.CompilerServices;

namespace BayesGlm.Numerics;

/// <summary>A = LL′ for a symmetric matrix stored by rows. It is built a row at a time, may skip rows, and reuses its storage.</summary>
internal sealed class Cholesky(int size)
{
    /// <summary>A pivot below this share of its diagonal element is rounding error.</summary>
    private const double Singular = 1e-14;

    /// <summary>A shorter row is done before a call to a vector kernel would have begun.</summary>
    private const int ShortRow = 16;

    /// <summary>Solves take this many rows at a time, so that most of their work is a product with a tile.</summary>
    private const int Group = Lanes.Widest;

    private readonly double[] lower = new double[size * size];
    private readonly double[] reciprocals = new double[size];

    public int Size => size;

    /// <summary>The least ratio of a pivot to its diagonal element in the last factorisation: small means ill-conditioned.</summary>
    public double LeastPivotShare { get; private set; }

    /// <summary>Whether the last factorisation lost digits that standard errors need.</summary>
    public bool IsBlurred => LeastPivotShare < 1e-7;

    public double LogDeterminant => -2 * reciprocals.Where(reciprocal => reciprocal > 0).Sum(Math.Log);

    /// <summary>Factorises A + ridge × I from its lower triangle; false if that is not positive definite. Rows may be skipped.</summary>
    [MethodImpl(Lanes.Kernel)]
    public bool TryFactor(ReadOnlySpan<double> matrix, double ridge = 0, bool[]? skipped = null)
    {
        LeastPivotShare = 1;
        for (int j = 0; j < size; j++)
        {
            if (skipped?[j] == true)
            {
                Skip(j);
                continue;
            }

            double pivot = Eliminate(j, matrix.Slice(j * size, j + 1)) + ridge, share = pivot / (matrix[(j * size) + j] + ridge);
            if (!(pivot > 0 && share > Singular))
            {
                LeastPivotShare = 0;
                return false;
            }

            LeastPivotShare = Math.Min(LeastPivotShare, share);
            Accept(j, pivot);
        }

        return true;
    }

    /// <summary>Factorises a semi-definite matrix, and returns the rows skipped for a pivot below a share of their diagonal element.</summary>
    public List<int> FactorSkipping(ReadOnlySpan<double> matrix, double share)
    {
        List<int> skipped = [];
        for (int j = 0; j < size; j++)
        {
            double pivot = Eliminate(j, matrix[(j * size)..]);
            Accept(j, pivot);
            if (!(pivot > share * matrix[(j * size) + j]))
            {
                Skip(j);
                skipped.Add(j);
            }
        }

        return skipped;
    }

    /// <summary>Computes row j of L left of the diagonal from row j of A, and returns the pivot that remains.</summary>
    [MethodImpl(Lanes.Inline)]
    public double Eliminate(int j, ReadOnlySpan<double> row)
    {
        Span<double> own = lower.AsSpan(j * size, j);
        row[..j].CopyTo(own);
        SolveLower(own);
        return row[j] - Dot(own, own);
    }

    public void Accept(int j, double pivot) => reciprocals[j] = 1 / Math.Sqrt(pivot);

    /// <summary>Leaves row j out: every solution is 0 there.</summary>
    public void Skip(int j)
    {
        reciprocals[j] = 0;
        lower.AsSpan(j * size, j).Clear();
    }

    /// <summary>After <see cref="Eliminate"/>, the coefficients of the regression of column j on the earlier ones.</summary>
    public double[] Regression(int j)
    {
        double[] coefficients = lower[(j * size)..((j * size) + j)];
        SolveUpper(coefficients);
        return coefficients;
    }

    /// <summary>x ← A⁻¹x.</summary>
    public void Solve(Span<double> x)
    {
        SolveLower(x);
        SolveUpper(x);
    }

    /// <summary>x ← L⁻¹x, with as many leading rows of L as x is long.</summary>
    public void SolveLower(Span<double> x) => SolveLowerFrom(0, x);

    /// <summary>x ← L′⁻¹x, with as many leading rows of L as x is long.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void SolveUpper(Span<double> x)
    {
        Span<double> solved = stackalloc double[ShortRow];
        for (int end = x.Length, start; end > 0; end = start)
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
    }

    /// <summary>√(x′Ax), without the skipped rows.</summary>
    [MethodImpl(Lanes.Kernel)]
    public double Norm(ReadOnlySpan<double> x)
    {
        double sum = 0;
        for (int j = 0; j < size; j++)
        {
            double element = reciprocals[j] > 0 ? x[j] / reciprocals[j] : 0;
            for (int i = j + 1; i < size; i++)
            {
                element += lower[(i * size) + j] * x[i];
            }

            sum += element * element;
        }

        return Math.Sqrt(sum);
    }

    /// <summary>A⁻¹, in full.</summary>
    [MethodImpl(Lanes.Kernel)]
    public double[] Inverse()
    {
        // Row j first holds column j of L⁻¹, which starts at the diagonal. The products then overwrite what is no longer needed.
        double[] inverse = new double[size * size];
        for (int j = 0; j < size; j++)
        {
            inverse[(j * size) + j] = 1;
            SolveLowerFrom(j, inverse.AsSpan(j * size, size));
        }

        for (int j = 0; j < size; j++)
        {
            int whole = (size - j) & -Group;
            Span<double> row = inverse.AsSpan(j * size, size);
            double diagonal = Dot(row[j..], row[j..]);
            for (int i = 0; i < j; i++)
            {
                row[i] = Dot(row[(j + whole)..], inverse.AsSpan((i * size) + j + whole));
            }

            TileKernels.Best.AddTransposed(new(inverse.AsSpan(j), whole, j, size), row[j..], row);
            row[j] = diagonal;
            for (int i = 0; i < j; i++)
            {
                inverse[(i * size) + j] = row[i];
            }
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

    [MethodImpl(Lanes.Kernel)]
    private void SolveLowerFrom(int first, Span<double> x)
    {
        Span<double> earlier = stackalloc double[ShortRow];
        for (int start = first, end; start < x.Length; start = end)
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
}
