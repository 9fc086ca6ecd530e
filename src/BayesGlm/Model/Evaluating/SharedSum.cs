namespace BayesGlm.Model.Evaluating;

/// <summary>
/// What <see cref="RowSum"/> gives without curvature, for several points of a wide design. Their products with a block
/// of X are one product of matrices, so that arithmetic sets the pace and not memory.
/// </summary>
internal sealed class SharedSum : Pass
{
    private const int RowStride = TileKernels.MostRows + Lanes.Widest;

    private readonly Batch rows;
    private readonly RowDensity density;
    private readonly SumLayout layout;
    private readonly AlignedBuffer?[] rooms;
    private readonly int predictors, slotCount;
    private double[] slots = [];
    private int points, vectors;

    /// <summary>The predictors must share one design.</summary>
    public SharedSum(Batch rows, RowDensity density, Execution execution)
        : base(execution)
    {
        (this.rows, this.density, layout) = (rows, density, new(rows));
        (predictors, slotCount) = (rows.Predictors.Length, rows.Design.Layout.Slots);
        rooms = new AlignedBuffer[Math.Min(execution.Threads, rows.Design.Blocks)];
        ScratchRows = density.ScratchRows;
    }

    public override int LengthOfOnePoint => layout.Length(Derivatives.Gradient);

    /// <summary>Fills in each one's value, gradient and misfit.</summary>
    public void Evaluate(Evaluation[] questions)
    {
        // Points of zeros fill up the kernels' last panel.
        points = questions.Length;
        vectors = points == 1 ? 1 : (points + TileKernels.PanelColumns - 1) & -TileKernels.PanelColumns;
        slots = new double[predictors * vectors * slotCount];
        for (int q = 0; q < points; q++)
        {
            for (int k = 0; k < predictors; k++)
            {
                rows.Design.Layout.ToSlots(questions[q].Point.AsSpan(k * rows.Design.Columns), SlotsOf(k)[q]);
            }
        }

        Span<double> total = Run(rows, vectors * LengthOfOnePoint);
        for (int q = 0; q < points; q++)
        {
            layout.Read(total[(q * LengthOfOnePoint)..], questions[q]);
        }
    }

    [MethodImpl(Lanes.Hot)]
    public override void AddBlock(Block block, Span<double> sums)
    {
        (RowBlock terms, int length) = (block.Terms, predictors * vectors * RowStride);
        terms.MoveTo(block.Start, block.Count);

        // A row of the room holds a predictor at first, and then its score.
        Span<double> room = (rooms[block.Worker] = AlignedBuffer.AtLeast(length, rooms[block.Worker])).Slice(0, length);
        room.Clear();
        for (int k = 0; k < predictors; k++)
        {
            for (int q = 0; q < points; q++)
            {
                rows.Predictors[k].Offset?.AsSpan(block.Start, block.Count).CopyTo(RowsOf(k, room, terms)[q]);
            }

            block.Design(k).AddProducts(SlotsOf(k), RowsOf(k, room, terms));
        }

        for (int q = 0; q < points; q++)
        {
            AddPoint(q, block, room, sums[(q * LengthOfOnePoint)..]);
        }

        for (int k = 0; k < predictors; k++)
        {
            var scores = new Strided(sums[layout.ScoreStart(k)..], vectors, slotCount, LengthOfOnePoint);
            block.Design(k).AddTransposed(RowsOf(k, room, terms), scores);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void AddPoint(int point, Block block, Span<double> room, Span<double> sums)
    {
        RowBlock terms = block.Terms;
        for (int k = 0; k < predictors; k++)
        {
            terms.Trimmed(RowsOf(k, room, terms)[point]).CopyTo(terms.Predictor(k));
        }

        terms.Responses = rows.Responses;
        density.Evaluate(terms, Derivatives.Gradient);
        for (int k = 0; k < predictors; k++)
        {
            terms.Trimmed(terms.Score(k)).CopyTo(RowsOf(k, room, terms)[point]);
        }

        SumLayout.AddValue(block, terms, sums);
        terms.Responses = rows.Observed;
        density.Misfit(terms);
        SumLayout.AddMisfit(terms, sums);
    }

    private Strided SlotsOf(int predictor) =>
        new(slots.AsSpan(predictor * vectors * slotCount), vectors, slotCount, slotCount);

    private Strided RowsOf(int predictor, Span<double> room, RowBlock terms) =>
        new(room[(predictor * vectors * RowStride)..], vectors, terms.Padded, RowStride);
}
