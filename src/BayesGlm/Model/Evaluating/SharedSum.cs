namespace BayesGlm.Model.Evaluating;

/// <summary>
/// What <see cref="RowSum"/> gives, for several points in one pass, as bootstrap draws and a lasso's path need. Their
/// products with a block of X are one product of matrices, so that arithmetic sets the pace and not memory.
/// </summary>
internal sealed class SharedSum : Pass
{
    private const int RowStride = TileKernels.MostRows + Lanes.Widest;

    private readonly WorkMeter? meter = WorkMeter.Current;
    private readonly Batch rows;
    private readonly RowDensity density;
    private readonly SumLayout layout;
    private readonly ParameterBlock[] blocks;
    private readonly AlignedBuffer?[] rooms;
    private Question[] questions = [];

    /// <summary>For each question, the number of its point. Neighbours that ask the same share one.</summary>
    private int[] pointOf = [];

    /// <summary>For each predictor, the slots of each point.</summary>
    private double[][] slots = [];

    /// <summary>The vectors for the points and for the questions, with those that fill up the last panel.</summary>
    private int points, scores;

    private int lengthOfEach;

    public SharedSum(Batch rows, RowDensity density, Execution execution)
        : base(execution)
    {
        (this.rows, this.density, layout, blocks) = (rows, density, new(rows), Parameters.Of(rows).Blocks);
        rooms = new AlignedBuffer[Math.Min(execution.Threads, rows.Design.Blocks)];
        ScratchRows = density.ScratchRows;
    }

    /// <summary>Draws ask for curvature at different times, so their chunks always leave room for it.</summary>
    public override int LengthOfOnePoint => AreDraws ? layout.Length(Derivatives.Observed) : lengthOfEach;

    private bool AreDraws => questions[0].Multipliers is not null;

    public void Answer(Question[] asked)
    {
        Sum(asked);
        for (int q = 0; q < asked.Length; q++)
        {
            layout.Read(SumsOf(q), asked[q].At);
        }
    }

    /// <summary>Makes the pass, and leaves the answers for <see cref="SumsOf"/>.</summary>
    public void Sum(Question[] asked)
    {
        (questions, pointOf) = (asked, new int[asked.Length]);
        for (int q = 1; q < asked.Length; q++)
        {
            pointOf[q] = pointOf[q - 1] + (asked[q].Repeats(asked[q - 1]) ? 0 : 1);
        }

        (points, scores) = (InPanels(pointOf[^1] + 1), InPanels(asked.Length));
        slots = Array.ConvertAll(rows.Predictors, each => new double[points * each.Design.Layout.Slots]);
        foreach ((int q, (Evaluation at, _)) in asked.Index())
        {
            meter?.CountEvaluations(rows.Rows, at.HasCurvature);
            for (int k = 0; k < blocks.Length; k++)
            {
                rows.Predictors[k].Design.Layout.ToSlots(at.Point.AsSpan(blocks[k].Start), SlotsOf(k)[pointOf[q]]);
            }
        }

        lengthOfEach = asked.Max(question => layout.Length(question.At.Wanted));
        Run(rows, checked(scores * lengthOfEach));
    }

    /// <summary>Those of one question, as <see cref="SumLayout"/> has them.</summary>
    public Span<double> SumsOf(int question) =>
        Total.Slice(question * lengthOfEach, layout.Length(questions[question].At.Wanted));

    [MethodImpl(Lanes.Hot)]
    public override void AddBlock(Block block, Span<double> sums)
    {
        int length = blocks.Length * (points + scores) * RowStride;
        Span<double> room = (rooms[block.Worker] = AlignedBuffer.AtLeast(length, rooms[block.Worker])).Slice(0, length);
        RowBlock terms = block.Begin();
        for (int k = 0; k < blocks.Length; k++)
        {
            Strided predictors = PredictorsIn(room, k, terms);
            for (int point = 0; point < points; point++)
            {
                block.WriteOffsets(k, predictors[point]);
            }

            block.Design(k).AddProducts(SlotsOf(k), predictors);
        }

        for (int q = 0; q < questions.Length; q++)
        {
            AddQuestion(q, block, room, sums[(q * lengthOfEach)..]);
        }

        for (int k = 0; k < blocks.Length; k++)
        {
            var products = new Strided(sums[layout.ScoreStart(k)..], scores, SlotsOf(k).Length, lengthOfEach);
            block.Design(k).AddTransposed(ScoresIn(room, k, terms), products);
        }
    }

    /// <summary>A draw always meets the kernels for panels, so its bits do not depend on the others.</summary>
    private int InPanels(int vectors) =>
        vectors == 1 && !AreDraws ? 1 : (vectors + TileKernels.PanelColumns - 1) & -TileKernels.PanelColumns;

    /// <summary>Adds all but X′v, for which it leaves the scores in the room.</summary>
    [MethodImpl(Lanes.Hot)]
    private void AddQuestion(int q, Block block, Span<double> room, Span<double> sums)
    {
        (Evaluation at, double[]? multipliers) = questions[q];
        if (q == 0 || pointOf[q] != pointOf[q - 1])
        {
            RowBlock plain = block.Begin();
            for (int k = 0; k < blocks.Length; k++)
            {
                plain.Trimmed(PredictorsIn(room, k, plain)[pointOf[q]]).CopyTo(plain.Predictor(k));
            }

            density.Evaluate(plain, at.Wanted);
        }

        RowBlock terms = multipliers is null
            ? block.Counted(at.Wanted)
            : block.Scaled(MultipliersFrom(block, multipliers), at.Wanted);
        for (int k = 0; k < blocks.Length; k++)
        {
            terms.Trimmed(terms.Score(k)).CopyTo(ScoresIn(room, k, terms)[q]);
        }

        SumLayout.AddValue(block, terms, sums);
        layout.AddCurvature(block, terms, at.Wanted, sums);
        if (at.WantsMisfit)
        {
            SumLayout.AddMisfit(block, density, sums);
        }
    }

    /// <summary>The factors on the rows' terms, from the block's first row on.</summary>
    [MethodImpl(Lanes.Inline)]
    private static ReadOnlySpan<double> MultipliersFrom(Block block, double[] all)
    {
        // The processor does not foresee so many streams at once.
        ReadOnlySpan<double> multipliers = all.AsSpan(block.Start);
        ReadOnlySpan<double> next = multipliers[block.Count..];
        Vectors.Prefetch(next[..Math.Min(block.Count, next.Length)]);
        return multipliers;
    }

    private Strided SlotsOf(int predictor)
    {
        int length = rows.Predictors[predictor].Design.Layout.Slots;
        return new(slots[predictor], points, length, length);
    }

    private Strided PredictorsIn(Span<double> room, int predictor, RowBlock terms) =>
        new(room[(predictor * (points + scores) * RowStride)..], points, terms.Padded, RowStride);

    private Strided ScoresIn(Span<double> room, int predictor, RowBlock terms) =>
        new(room[(((predictor * (points + scores)) + points) * RowStride)..], scores, terms.Padded, RowStride);

    /// <summary>An evaluation that awaits the pass. With multipliers, one a row, it is of the reweighted sum.</summary>
    internal readonly record struct Question(Evaluation At, double[]? Multipliers = null)
    {
        /// <summary>Whether another leaves the very terms that it needs, as when draws start at one point.</summary>
        public bool Repeats(Question earlier) =>
            !earlier.At.WantsMisfit && earlier.At.Wanted == At.Wanted && At.Point.SequenceEqual(earlier.At.Point);
    }
}
