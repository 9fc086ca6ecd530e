namespace BayesGlm.Model.Evaluating;

/// <summary>
/// The sum of a density over the rows: a log-likelihood at unit dispersion. An evaluation is one pass, and one pass can
/// serve several evaluations, so that each block of X comes from memory once for all of them.
/// </summary>
internal sealed class RowSum : PortablePass, IObjective
{
    [NonSerialized]
    private readonly IRows rows;

    [NonSerialized]
    private readonly WorkMeter? meter = WorkMeter.Current;

    private readonly RowDensity density;
    private readonly SumLayout layout;
    private readonly List<Question> questions = [];
    private int asked;

    public RowSum(IRows rows, RowDensity density, Execution execution)
        : base(execution)
    {
        this.rows = rows;
        this.density = density;
        layout = new(rows);
        ScratchRows = density.ScratchRows;
    }

    public int Size => layout.Size;

    /// <summary>
    /// Draws that share a pass ask for curvature at different times, so their chunks always leave room for it.
    /// </summary>
    public override int LengthOfOnePoint =>
        questions[0].Multipliers is null ? Length : layout.Length(Derivatives.Observed);

    [MethodImpl(Lanes.Hot)]
    public void Evaluate(Evaluation at)
    {
        Ask(at, null);
        AnswerAll();
    }

    /// <summary>
    /// Puts a question to the next pass. With multipliers, one for each row, it concerns the reweighted sum.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    public void Ask(Evaluation at, double[]? multipliers)
    {
        if (asked == questions.Count)
        {
            questions.Add(new(new(rows)));
        }

        Question question = questions[asked];
        Question? previous = asked > 0 ? questions[asked - 1] : null;
        (question.At, question.Wanted, question.WantsMisfit) = (at, at.Wanted, at.WantsMisfit);
        question.Multipliers = multipliers;
        question.Start = previous?.End ?? 0;
        question.End = question.Start + layout.Length(at.Wanted);
        question.RepeatsPoint = previous is { At.WantsMisfit: false }
            && previous.At.Wanted == at.Wanted
            && at.Point.AsSpan().SequenceEqual(previous.At.Point);
        question.Point.MoveTo(at.Point);
        asked++;
    }

    /// <summary>Answers the questions that were put since the last pass.</summary>
    [MethodImpl(Lanes.Hot)]
    public void AnswerAll()
    {
        int count = asked;
        Span<double> total = SumAll();
        for (int q = 0; q < count; q++)
        {
            Answer(questions[q].At, total[questions[q].Start..questions[q].End]);
        }
    }

    /// <summary>The sums of those questions, one after another as <see cref="SumLayout"/> has them.</summary>
    [MethodImpl(Lanes.Hot)]
    public Span<double> SumAll()
    {
        try
        {
            return Run(rows, questions[asked - 1].End);
        }
        finally
        {
            asked = 0;
        }
    }

    [MethodImpl(Lanes.Hot)]
    public override void AddBlock(Block block, Span<double> sums)
    {
        for (int q = 0; q < asked; q++)
        {
            Question question = questions[q];
            Derivatives wanted = question.Wanted;
            ReadOnlySpan<double> multipliers = question.Multipliers is { } all ? MultipliersFrom(block, all) : [];
            if (!question.RepeatsPoint)
            {
                density.Evaluate(question.Point.Predict(block), wanted);
            }

            RowBlock terms = question.Multipliers is null ? block.Counted(wanted) : block.Scaled(multipliers, wanted);
            layout.Add(block, terms, wanted, sums[question.Start..]);
            if (question.WantsMisfit)
            {
                block.Terms.Responses = block.Batch.Observed;
                density.Misfit(block.Terms);
                SumLayout.AddMisfit(block.Terms, sums[question.Start..]);
            }
        }
    }

    /// <summary>The factors on the rows' terms, from the block's first row on.</summary>
    [MethodImpl(Lanes.Inline)]
    private static ReadOnlySpan<double> MultipliersFrom(Block block, double[] all)
    {
        // The processor does not foresee so many streams at once.
        ReadOnlySpan<double> multipliers = all.AsSpan((int)block.FirstRow);
        ReadOnlySpan<double> next = multipliers[block.Count..];
        Vectors.Prefetch(next[..Math.Min(block.Count, next.Length)]);
        return multipliers;
    }

    [MethodImpl(Lanes.Inline)]
    private void Answer(Evaluation at, Span<double> sums)
    {
        double visited = SumLayout.RowsIn(sums);
        meter?.CountEvaluations((long)visited, at.HasCurvature);
        if (Stride > 1)
        {
            Vectors.Scale(sums, rows.Count / visited);
        }

        layout.Read(sums, at);
    }

    /// <summary>An evaluation that awaits the next pass, with its place among the sums.</summary>
    private sealed class Question(PointInSlots point)
    {
        public PointInSlots Point => point;

        [field: NonSerialized]
        public Evaluation At { get; set; } = null!;

        public Derivatives Wanted { get; set; }

        public bool WantsMisfit { get; set; }

        public double[]? Multipliers { get; set; }

        public int Start { get; set; }

        public int End { get; set; }

        /// <summary>
        /// Whether the question before it leaves the very row terms that it needs, as when all draws start at one
        /// point.
        /// </summary>
        public bool RepeatsPoint { get; set; }
    }
}
