namespace BayesGlm.Model.Evaluating;

/// <summary>
/// The joint log density of the rows and their standardised group effects, at given loadings: one pass for the rows,
/// and a standard normal density for each effect.
/// </summary>
internal sealed class GroupedSum : PortablePass, IObjective
{
    [NonSerialized]
    private readonly IRows rows;

    [NonSerialized]
    private readonly double[] weights;

    [NonSerialized]
    private readonly WorkMeter? meter = WorkMeter.Current;

    private readonly RowDensity density;
    private readonly SumLayout layout;
    private readonly EffectColumn[] columns;

    /// <summary>The number of each predictor's slots.</summary>
    private readonly int[] slots;

    // The sums are the effects' scores, the layout's own, the pattern's elements, and each predictor's border.
    private readonly int layoutStart, elementStart;
    private readonly int[] borderStarts;

    private Derivatives wanted;

    /// <param name="rows">The rows, with their groups.</param>
    /// <param name="density">Their density.</param>
    /// <param name="weights">How many times the density of each effect counts.</param>
    /// <param name="execution">Threads and cancellation.</param>
    public GroupedSum(IRows rows, RowDensity density, double[] weights, Execution execution)
        : base(execution)
    {
        (this.rows, this.density, this.weights) = (rows, density, weights);
        GroupDesign groups = Groups;
        (layout, columns) = (new(rows), groups.Columns);
        slots = Array.ConvertAll(rows.Shape.Predictors, predictor => predictor.Design.Layout.Slots);
        Point = new(rows, density);
        ScratchRows = Point.ScratchRows;
        layoutStart = Lanes.Pad(groups.Size);
        elementStart = layoutStart + layout.Length(Derivatives.Observed);
        borderStarts = new int[slots.Length + 1];
        borderStarts[0] = elementStart + groups.Elements;
        for (int k = 0; k < slots.Length; k++)
        {
            borderStarts[k + 1] = checked(borderStarts[k] + (groups.Size * slots[k]));
        }
    }

    public GroupedPoint Point { get; }

    /// <summary>Those of normal priors about 0 on the first coefficients, as smooths have.</summary>
    public double[] Precisions { get; set; } = [];

    public int Size => layout.Size + Groups.Size;

    private GroupDesign Groups => rows.Shape.Groups!;

    public ICurvature NewCurvature() => new SparseCurvature(Groups.Pattern, layout.Size, weights);

    [MethodImpl(Lanes.Hot)]
    public void Evaluate(Evaluation at)
    {
        wanted = at.Wanted;
        Point.MoveTo(at.Point);
        Span<double> sums = Run(rows, at.HasCurvature ? borderStarts[^1] : layoutStart + layout.Length(wanted));
        meter?.CountEvaluations(rows.Count, at.HasCurvature);
        layout.Read(sums[layoutStart..], at);
        ReadOnlySpan<double> effects = at.Point.AsSpan(layout.Size);
        Span<double> gradient = at.Gradient.AsSpan(layout.Size);
        double squares = 0;
        for (int j = 0; j < effects.Length; j++)
        {
            double pull = weights[j] * effects[j];
            gradient[j] = sums[j] - pull;
            squares += pull * effects[j];
        }

        for (int j = 0; j < Precisions.Length; j++)
        {
            at.Gradient[j] -= Precisions[j] * at.Point[j];
            squares += Precisions[j] * at.Point[j] * at.Point[j];
        }

        at.Value -= squares / 2;
        at.Magnitude += squares;
        if (at.HasCurvature)
        {
            ReadCurvature((SparseCurvature)at.Curvature);
        }
    }

    [MethodImpl(Lanes.Hot)]
    public override void AddBlock(Block block, Span<double> sums)
    {
        density.Evaluate(Point.Predict(block), wanted);
        RowBlock terms = block.Counted(wanted);
        layout.Add(block, terms, wanted, sums[layoutStart..]);
        for (int c = 0; c < columns.Length; c++)
        {
            Span<double> scores = sums[columns[c].Start..];
            CellKernels.ScatterProducts(Point.Levels(block, c), Point.Column(block, c), terms.Score(0), scores);
        }

        if (wanted != Derivatives.Gradient)
        {
            AddCurvature(block, terms, sums);
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private void AddCurvature(Block block, RowBlock terms, Span<double> sums)
    {
        Span<double> weighted = Point.Spare(block, 0);
        ReadOnlySpan<EffectPair> pairs = block.Batch.Groups!.Pairs;
        for (int c = 0; c < columns.Length; c++)
        {
            // The mean comes last, so that the pairs find the column under its weights.
            for (int k = slots.Length - 1; k >= 0; k--)
            {
                TileKernels.Best.MultiplyEach(Point.Column(block, c), terms.Curvature(k, 0), weighted);
                Span<double> border = sums[(borderStarts[k] + (columns[c].Start * slots[k]))..];
                block.Design(k).AddByLevel(Point.Levels(block, c), weighted, border);
            }

            foreach (EffectPair pair in pairs.Slice(c * (c + 1) / 2, c + 1))
            {
                ReadOnlySpan<int> cells = pair.Cells.AsSpan(block.Start, block.Count);
                Span<double> elements = sums[(elementStart + pair.Start)..];
                CellKernels.ScatterProducts(cells, Point.Column(block, pair.Earlier), weighted, elements);
            }
        }
    }

    private void ReadCurvature(SparseCurvature curvature)
    {
        curvature.DensePrecisions = Precisions;
        Total[elementStart..borderStarts[0]].CopyTo(curvature.Elements);
        double[] border = curvature.Border;
        Execution.ForEachRun(Groups.Size, border.Length, (first, end) => ReadBorder(first, end, border));
    }

    [MethodImpl(Lanes.Hot)]
    private void ReadBorder(int firstEffect, int end, double[] border)
    {
        ReadOnlySpan<double> sums = Total;
        for (int k = 0, first = 0, size = layout.Size; k < slots.Length; k++)
        {
            SlotLayout own = rows.Shape.Predictors[k].Design.Layout;
            for (int j = firstEffect; j < end; j++)
            {
                own.FromSlots(sums[(borderStarts[k] + (j * slots[k]))..], border.AsSpan((j * size) + first));
            }

            first += own.Columns;
        }
    }
}
