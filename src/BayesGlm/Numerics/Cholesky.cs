using System.Runtime.InteropServices;

namespace BayesGlm.Numerics;

/// <summary>
/// A = RR′ for a symmetric matrix stored by rows, of which only the lower triangle is read. Rows may be skipped, and
/// storage is reused. Built a row at a time, R is the lower triangle L. Given a whole matrix with a long diagonal
/// block, as a factor's levels make, it reverses the rows up to that block's end: with the block in front, nothing
/// fills in and the work is no longer cubic.
/// </summary>
/// <param name="size">The rows of A.</param>
/// <param name="execution">
/// What factorising and inverting a large matrix may use; without it, one thread to the end.
/// </param>
internal sealed partial class Cholesky(int size, Execution? execution = null) : IFactor
{
    /// <summary>A pivot below this share of its diagonal element is rounding error.</summary>
    private const double Singular = 1e-14;

    private const int LeastDiagonalBlock = 32;

    /// <summary>A smaller matrix fits in the cache, and is done before another thread could help.</summary>
    private const int LeastLarge = 256;

    /// <summary>The rows of a large matrix that the threads share out at a time.</summary>
    private const int Panel = 64;

    /// <summary>
    /// The rows or columns that one thread solves together, so that it reads L from memory once for all of them.
    /// </summary>
    private const int Batch = 16;

    public static readonly Execution OneThread = new(1, CancellationToken.None);

    private readonly Execution execution = size >= LeastLarge && execution is not null ? execution : OneThread;
    private readonly double[] lower = new double[size * size];
    private readonly double[] reciprocals = new double[size];

    /// <summary>How many leading rows are in reverse order.</summary>
    private int reversed;

    /// <summary>How many leading rows of L have only their diagonal element.</summary>
    private int diagonal;

    /// <summary>The rows of L, if any, whose elements left of the first of them are already computed.</summary>
    private (int Start, int End) panel;

    public int Size => size;

    /// <summary>
    /// The least ratio of a pivot to its diagonal element in the last factorisation: small means ill-conditioned.
    /// </summary>
    public double LeastPivotShare { get; private set; }

    public double LogDeterminant => -2 * reciprocals.Where(reciprocal => reciprocal > 0).Sum(Math.Log);

    [MethodImpl(Lanes.Hot)]
    bool IFactor.TryFactor(ICurvature curvature, double ridge, bool[]? held) => TryFactor(curvature.Dense, ridge, held);

    /// <summary>Factorises A + ridge × I; false if that is not positive definite.</summary>
    [MethodImpl(Lanes.Kernel)]
    public bool TryFactor(ReadOnlySpan<double> matrix, double ridge = 0, bool[]? skipped = null)
    {
        if (IsSmall && skipped is null)
        {
            return TryFactorSmall(matrix, ridge);
        }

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

    /// <summary>
    /// Factorises a semi-definite matrix, and returns the rows skipped for a pivot below a share of their diagonal
    /// element.
    /// </summary>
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
        execution.Cancellation.ThrowIfCancellationRequested();
        Span<double> own = lower.AsSpan(j * size, j);
        row[..j].CopyTo(own);
        Forward(own);
        return row[j] - Vectors.ShortDot(own, own);
    }

    public void Accept(int j, double pivot) => reciprocals[j] = 1 / Math.Sqrt(pivot);

    /// <summary>Leaves row j out: every solution is 0 there.</summary>
    public void Skip(int j)
    {
        reciprocals[j] = 0;
        lower.AsSpan(j * size, j).Clear();
    }

    /// <summary>After <see cref="Eliminate"/>, the regression coefficients of column j on the earlier ones.</summary>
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
        reversed = 0;
        diagonal = 0;
        panel = default;
        for (int j = 0, run = 0; j < size && size > LeastDiagonalBlock; j++)
        {
            // The run is the length of the diagonal block that ends with row j.
            ReadOnlySpan<double> beside = matrix.Slice((j * size) + j - run, run);
            run -= MemoryMarshal.Cast<double, long>(beside).LastIndexOfAnyExcept(0);
            (reversed, diagonal) = run >= Math.Max(LeastDiagonalBlock, diagonal)
                ? (j + 1, run & -Group)
                : (reversed, diagonal);
        }
    }

    /// <summary>Computes row k of L left of the diagonal, and returns the pivot that remains.</summary>
    [MethodImpl(Lanes.Inline)]
    private double EliminateInOrder(int k, ReadOnlySpan<double> matrix)
    {
        int j = Reordered(k);
        if (k < diagonal)
        {
            return matrix[(j * size) + j];
        }

        Span<double> own = lower.AsSpan(k * size, k);
        if (k < LeastLarge)
        {
            CopyRow(k, matrix);
            Forward(own);
        }
        else
        {
            if (k >= panel.End)
            {
                StartPanel(k, matrix);
            }

            ForwardFrom(panel.Start, own);
        }

        return matrix[(j * size) + j] - Vectors.ShortDot(own, own);
    }

    /// <summary>
    /// Computes the next rows of L as far as they depend only on finished ones. The size alone fixes the batches,
    /// so any number of threads gives the same bits.
    /// </summary>
    private void StartPanel(int row, ReadOnlySpan<double> matrix)
    {
        // Skipped rows may have moved the row off the boundary of a group.
        int start = row & -Group, end = Math.Min(size, start + Panel);
        panel = (start, end);
        for (int k = row; k < end; k++)
        {
            CopyRow(k, matrix);
            SolveDiagonal(lower.AsSpan(k * size, k));
        }

        ForEachBatch(row, end, (_, from, to) =>
            ForwardTogether(lower.AsSpan((from * size)..(to * size)), to - from, 0, start));
    }

    [MethodImpl(Lanes.Inline)]
    private void CopyRow(int k, ReadOnlySpan<double> matrix)
    {
        int j = Reordered(k);
        Span<double> own = lower.AsSpan(k * size, k);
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
    }

    /// <summary>Runs work(worker, from, to) on each batch of a range of rows.</summary>
    private void ForEachBatch(int start, int end, Action<int, int, int> work)
    {
        int batches = (end - start + Batch - 1) / Batch;
        execution.ForEach(batches, (worker, batch) =>
        {
            int from = start + (batch * Batch);
            work(worker, from, Math.Min(end, from + Batch));
        });
    }
}
