namespace BayesGlm.Rows;

/// <summary>
/// One thread's view of a batch: a block of rows that is small enough to stay in the cache, with room to work on it.
/// </summary>
internal sealed class Block
{
    private readonly DesignBlock[] designs;
    private readonly int scratchRows;

    public Block(Batch batch, int worker, int scratchRows)
    {
        Batch = batch;
        Worker = worker;
        this.scratchRows = scratchRows;
        designs = new DesignBlock[batch.Predictors.Length];
        for (int k = 0; k < designs.Length; k++)
        {
            WorkingDesign design = batch.Predictors[k].Design;
            designs[k] = k > 0 && design == batch.Predictors[k - 1].Design ? designs[k - 1] : new(design);
        }
    }

    public Batch Batch { get; }

    /// <summary>
    /// The number of the thread, below those of the execution, by which a pass can pick work space of its own.
    /// </summary>
    public int Worker { get; }

    /// <summary>The place of the block's first row in its batch.</summary>
    public int Start => designs[0].Start;

    public int Count => designs[0].Count;

    /// <summary>Its place among all the rows of the model.</summary>
    public long FirstRow => Batch.FirstRow + Start;

    /// <summary>Room for the rows' predictors and terms.</summary>
    public RowBlock Terms => field ??= new(Batch.Design.BlockRows, designs.Length, scratchRows);

    /// <summary>Room for multiples of those terms.</summary>
    private RowBlock ScaledTerms => field ??= new(Batch.Design.BlockRows, designs.Length, 1);

    public ReadOnlySpan<double> Weights => PartOf(Batch.Responses.Weights);

    public DesignBlock Design(int predictor = 0) => designs[predictor];

    public ReadOnlySpan<double> Totals(int outcome) => PartOf(Batch.Responses.Totals[outcome]);

    /// <summary>The block's part of an array over the batch.</summary>
    public ReadOnlySpan<double> PartOf(double[] values) => values.AsSpan(Start, Count);

    /// <summary>The block's rows with their responses, which lack only their predictors.</summary>
    [MethodImpl(Lanes.Inline)]
    public RowBlock Begin()
    {
        RowBlock terms = Terms;
        terms.MoveTo(Start, Count);
        (terms.Responses, terms.Exclusions) = (Batch.Responses, Batch.Exclusions);
        return terms;
    }

    /// <summary>Writes a predictor's offsets, or zeros where it has none.</summary>
    [MethodImpl(Lanes.Inline)]
    public void WriteOffsets(int predictor, Span<double> values)
    {
        ReadOnlySpan<double> offsets = Batch.Predictors[predictor].Offset is { } all ? PartOf(all) : [];
        offsets.CopyTo(values);
        values[offsets.Length..].Clear();
    }

    /// <summary>The rows' terms, each counted as often as its row is.</summary>
    [MethodImpl(Lanes.Inline)]
    public RowBlock Counted(Derivatives wanted) =>
        Batch.Copies is { } copies ? Scaled(copies.AsSpan(Math.Min(Start, copies.Length)), wanted) : Terms;

    /// <summary>The rows' terms times some factors, which begin with that of the block's first row.</summary>
    [MethodImpl(Lanes.Kernel)]
    public RowBlock Scaled(ReadOnlySpan<double> fromBlock, Derivatives wanted)
    {
        (RowBlock plain, RowBlock scaled) = (Terms, ScaledTerms);
        scaled.MoveTo(Start, Count);
        ReadOnlySpan<double> multipliers = scaled.Read(fromBlock, scratch: 0);
        TileKernels.Best.MultiplyEach(plain.Value, multipliers, scaled.Value);
        for (int k = 0; k < plain.Predictors; k++)
        {
            TileKernels.Best.MultiplyEach(plain.Score(k), multipliers, scaled.Score(k));
            for (int l = 0; l <= k && wanted != Derivatives.Gradient; l++)
            {
                TileKernels.Best.MultiplyEach(plain.Curvature(k, l), multipliers, scaled.Curvature(k, l));
            }
        }

        return scaled;
    }

    [MethodImpl(Lanes.Hot)]
    public void MoveTo(int block)
    {
        foreach (DesignBlock design in designs)
        {
            design.MoveTo(block);
        }
    }
}
