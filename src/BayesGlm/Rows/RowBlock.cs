using System.Runtime.CompilerServices;
using BayesGlm.Numerics;

namespace BayesGlm.Rows;

/// <summary>
/// One thread's values for one block of rows: the predictors going in, the row terms coming out, and scratch space.
/// Spans are padded to whole vectors, and a kernel may leave anything in the padding.
/// </summary>
internal sealed class RowBlock(int capacity, int predictors, int scratchRows)
{
    private const int FixedRows = 3;

    private readonly int stride = capacity + Lanes.Widest;
    private readonly int scratchStart = FixedRows + (2 * predictors) + (predictors * (predictors + 1) / 2);
    private readonly AlignedBuffer buffer = new((capacity + Lanes.Widest) * (FixedRows + (2 * predictors) + (predictors * (predictors + 1) / 2) + scratchRows));

    public int Start { get; private set; }

    public int Count { get; private set; }

    public int Padded { get; private set; }

    /// <summary>Each row's log-likelihood.</summary>
    public Span<double> Value => Row(0);

    public Span<double> Deviance => Row(1);

    /// <summary>Each row's squared Pearson residual.</summary>
    public Span<double> Pearson => Row(2);

    public void MoveTo(int start, int count) => (Start, Count, Padded) = (start, count, Lanes.Pad(count));

    public Span<double> Predictor(int k) => Row(FixedRows + k);

    /// <summary>The slope of the value in predictor k.</summary>
    public Span<double> Score(int k) => Row(FixedRows + predictors + k);

    /// <summary>Minus the second derivative in predictors k and l, with l ≤ k.</summary>
    public Span<double> Curvature(int k, int l) => Row(FixedRows + (2 * predictors) + (k * (k + 1) / 2) + l);

    public Span<double> Scratch(int index) => Row(scratchStart + index);

    /// <summary>The block's part of an array over all rows. Only where that would run short is it copied, to a scratch row, with zeros after.</summary>
    [MethodImpl(Lanes.Hot)]
    public ReadOnlySpan<double> Read(double[] values, int scratch)
    {
        if (Start + Padded <= values.Length)
        {
            return values.AsSpan(Start, Padded);
        }

        Span<double> copy = Scratch(scratch);
        copy.Clear();
        values.AsSpan(Math.Min(Start, values.Length)).CopyTo(copy);
        return copy;
    }

    /// <summary>A row of results with its padding cleared, ready to be summed.</summary>
    public Span<double> Trimmed(Span<double> row)
    {
        row[Count..].Clear();
        return row;
    }

    private Span<double> Row(int index) => buffer.Slice(index * stride, Padded);
}
