namespace BayesGlm.Rows;

/// <summary>
/// One thread's values for one block of rows: the predictors and responses going in, the row terms coming out, and
/// scratch space. Spans are padded to whole vectors, and a kernel may leave anything in the padding.
/// </summary>
internal sealed class RowBlock
{
    private const int FixedRows = 3;

    private readonly int stride, scoreStart, curvatureStart, scratchStart;
    private readonly AlignedBuffer buffer;

    public RowBlock(int capacity, int predictors, int scratchRows)
    {
        Predictors = predictors;
        stride = capacity + Lanes.Widest;
        scoreStart = FixedRows + predictors;
        curvatureStart = scoreStart + predictors;
        scratchStart = curvatureStart + (predictors * (predictors + 1) / 2);
        buffer = new(stride * (scratchStart + scratchRows));
    }

    public int Predictors { get; }

    /// <summary>The responses of the block's batch, to be taken with <see cref="Read(double[], int)"/>.</summary>
    public RowTotals Responses { get; set; } = RowTotals.None;

    /// <summary>See <see cref="Batch.Exclusions"/>.</summary>
    public double[][]? Exclusions { get; set; }

    /// <summary>The place of the block's first row in its batch.</summary>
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
    public Span<double> Score(int k) => Row(scoreStart + k);

    /// <summary>Minus the second derivative in predictors k and l, with l ≤ k.</summary>
    public Span<double> Curvature(int k, int l) => Row(curvatureStart + (k * (k + 1) / 2) + l);

    public Span<double> Scratch(int index) => Row(scratchStart + index);

    /// <summary>The block's part of an array over its batch.</summary>
    public ReadOnlySpan<double> Read(double[] values, int scratch) =>
        Read(values.AsSpan(Math.Min(Start, values.Length)), scratch);

    /// <summary>
    /// The block's values, which come first. Only where they would run short are they copied to a scratch row, with
    /// zeros after.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    public ReadOnlySpan<double> Read(ReadOnlySpan<double> fromBlock, int scratch)
    {
        if (Padded <= fromBlock.Length)
        {
            return fromBlock[..Padded];
        }

        Span<double> copy = Scratch(scratch);
        copy.Clear();
        fromBlock.CopyTo(copy);
        return copy;
    }

    /// <summary>A row of results with its padding cleared, ready to be summed.</summary>
    [MethodImpl(Lanes.Inline)]
    public Span<double> Trimmed(Span<double> row)
    {
        // They are too few to repay a call.
        for (int i = Count; i < row.Length; i++)
        {
            row[i] = 0;
        }

        return row;
    }

    private Span<double> Row(int index) => buffer.Slice(index * stride, Padded);
}
