using System.Runtime.CompilerServices;

namespace BayesGlm.Numerics;

/// <summary>A = LL′ for a symmetric matrix stored by rows. It is built a row at a time, may skip rows, and reuses its storage.</summary>
internal sealed class Cholesky(int size)
{
    /// <summary>A pivot below this share of its diagonal element is rounding error.</summary>
    private const double Singular = 1e-14;

    private const int ShortRow = 16;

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
        for (int i = x.Length - 1; i >= 0; i--)
        {
            double solved = x[i] *= reciprocals[i];
            ReadOnlySpan<double> row = lower.AsSpan(i * size, i);
            if (i >= ShortRow)
            {
                Vectors.AddScaled(x[..i], -solved, row);
                continue;
            }

            for (int j = 0; j < row.Length; j++)
            {
                x[j] -= solved * row[j];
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

        for (int i = 0; i < size; i++)
        {
            for (int j = i; j < size; j++)
            {
                inverse[(i * size) + j] = inverse[(j * size) + i] =
                    TileKernels.Best.Dot(inverse.AsSpan((i * size) + j, size - j), inverse.AsSpan((j * size) + j, size - j));
            }
        }

        return inverse;
    }

    /// <summary>A short row is done before a call to the vector kernel would have begun.</summary>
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
        for (int i = first; i < x.Length; i++)
        {
            x[i] = (x[i] - Dot(x[first..i], lower.AsSpan((i * size) + first, i - first))) * reciprocals[i];
        }
    }
}
