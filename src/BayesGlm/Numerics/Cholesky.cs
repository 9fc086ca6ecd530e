using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace BayesGlm.Numerics;

/// <summary>
/// A = RR′ for a symmetric matrix stored by rows, of which only the lower triangle is read. Rows may be skipped, and storage is reused.
/// Built a row at a time, R is the lower triangle L. Given a whole matrix with a long diagonal block, as a factor's levels make,
/// it reverses the rows up to that block's end: with the block in front, nothing fills in and the work is no longer cubic.
/// </summary>
internal sealed partial class Cholesky(int size)
{
    /// <summary>A pivot below this share of its diagonal element is rounding error.</summary>
    private const double Singular = 1e-14;

    private const int LeastDiagonalBlock = 32;

    private readonly double[] lower = new double[size * size];
    private readonly double[] reciprocals = new double[size];

    /// <summary>How many leading rows are in reverse order.</summary>
    private int reversed;

    /// <summary>How many leading rows of L have only their diagonal element.</summary>
    private int diagonal;

    public int Size => size;

    /// <summary>The least ratio of a pivot to its diagonal element in the last factorisation: small means ill-conditioned.</summary>
    public double LeastPivotShare { get; private set; }

    /// <summary>Whether the last factorisation lost digits that standard errors need.</summary>
    public bool IsBlurred => LeastPivotShare < 1e-7;

    public double LogDeterminant => -2 * reciprocals.Where(reciprocal => reciprocal > 0).Sum(Math.Log);

    /// <summary>Factorises A + ridge × I; false if that is not positive definite.</summary>
    [MethodImpl(Lanes.Kernel)]
    public bool TryFactor(ReadOnlySpan<double> matrix, double ridge = 0, bool[]? skipped = null)
    {
        ChooseOrder(matrix);
        LeastPivotShare = 1;
        for (int k = 0; k < size; k++)
        {
            int j = Reordered(k);
            if (skipped?[j] == true)
            {
                Skip(k);
                continue;
            }

            double pivot = EliminateInOrder(k, matrix) + ridge, share = pivot / (matrix[(j * size) + j] + ridge);
            if (!(pivot > 0 && share > Singular))
            {
                LeastPivotShare = 0;
                return false;
            }

            LeastPivotShare = Math.Min(LeastPivotShare, share);
            Accept(k, pivot);
        }

        return true;
    }

    /// <summary>Factorises a semi-definite matrix, and returns the rows skipped for a pivot below a share of their diagonal element.</summary>
    public List<int> FactorSkipping(ReadOnlySpan<double> matrix, double share)
    {
        ChooseOrder(matrix);
        List<int> skipped = [];
        for (int k = 0; k < size; k++)
        {
            int j = Reordered(k);
            double pivot = EliminateInOrder(k, matrix);
            Accept(k, pivot);
            if (!(pivot > share * matrix[(j * size) + j]))
            {
                Skip(k);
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
        Forward(0, own);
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
        Backward(coefficients);
        return coefficients;
    }

    /// <summary>The row of A at a position of L, and the other way round.</summary>
    [MethodImpl(Lanes.Inline)]
    private int Reordered(int index) => index < reversed ? reversed - 1 - index : index;

    [MethodImpl(Lanes.Kernel)]
    private void ChooseOrder(ReadOnlySpan<double> matrix)
    {
        (reversed, diagonal) = (0, 0);
        for (int j = 0, run = 0; j < size && size > LeastDiagonalBlock; j++)
        {
            // The run is the length of the diagonal block that ends with row j.
            ReadOnlySpan<double> beside = matrix.Slice((j * size) + j - run, run);
            run -= MemoryMarshal.Cast<double, long>(beside).LastIndexOfAnyExcept(0);
            (reversed, diagonal) = run >= Math.Max(LeastDiagonalBlock, diagonal) ? (j + 1, run & -Group) : (reversed, diagonal);
        }
    }

    [MethodImpl(Lanes.Inline)]
    private double EliminateInOrder(int k, ReadOnlySpan<double> matrix)
    {
        int j = Reordered(k);
        Span<double> own = lower.AsSpan(k * size, k);
        if (k < diagonal)
        {
            return matrix[(j * size) + j];
        }

        if (k < reversed)
        {
            for (int i = 0; i < k; i++)
            {
                own[i] = matrix[(Reordered(i) * size) + j];
            }
        }
        else
        {
            matrix.Slice(j * size, k).CopyTo(own);
            Reorder(own);
        }

        Forward(0, own);
        return matrix[(j * size) + j] - Dot(own, own);
    }
}
