namespace BayesGlm.Fitting.Groups;

/// <summary>
/// The slope of −½ log det H through the rows' curvatures, H being the curvature in what is integrated out. A row adds
/// −½ v × the slope of its curvature, where v is the variance of its predictor under H⁻¹.
/// </summary>
internal sealed class DeterminantSlope : PortablePass
{
    [NonSerialized]
    private readonly GroupedPosterior posterior;

    private readonly GroupedPoint point;
    private readonly RowDensity density;
    private readonly SumLayout layout;
    private readonly int slotCount, layoutStart;
    private readonly bool isDimensionless, integratesCoefficients;

    // Where coefficients are integrated out, the inverse's part for the coefficients, and twice its border, in the form
    // that blocks take.
    private readonly double[] squareTable, borderTable;

    private double[] inverseElements = [];

    public DeterminantSlope(GroupedPosterior posterior, GroupedPoint point, Execution execution)
        : base(execution)
    {
        (this.posterior, this.point, density) = (posterior, point, posterior.Density);
        isDimensionless = posterior.Population.Family.MeanFunction.IsDimensionless;
        integratesCoefficients = posterior.IntegratesCoefficients;
        layout = new(posterior.Rows);
        SlotLayout slots = posterior.Rows.Shape.Design.Layout;
        slotCount = slots.Slots;
        layoutStart = Lanes.Pad(posterior.Groups.Size);
        ScratchRows = point.ScratchRows;
        squareTable = new double[integratesCoefficients ? slots.TableLength : 0];
        borderTable = new double[integratesCoefficients ? posterior.Groups.Size * slots.Slots : 0];
    }

    /// <summary>The slope in every parameter of a mode, given the inverse of its curvature.</summary>
    public double[] At(double[] mode, SparseCurvature inverse)
    {
        inverseElements = inverse.Elements;
        point.MoveTo(mode);
        if (integratesCoefficients)
        {
            FillTables(inverse);
        }

        Span<double> sums = Run(posterior.Rows, layoutStart + layout.Length(Derivatives.Gradient));
        double[] slope = new double[mode.Length];
        layout.ReadScores(sums[layoutStart..], slope);
        sums[..posterior.Groups.Size].CopyTo(slope.AsSpan(layout.Size));
        Vectors.Scale(slope, -0.5);
        return slope;
    }

    [MethodImpl(Lanes.Hot)]
    public override void AddBlock(Block block, Span<double> sums)
    {
        density.CurvatureSlopes(point.Predict(block), isDimensionless);
        RowBlock terms = block.Counted(Derivatives.Gradient);
        Span<double> variances = Variances(block);
        for (int k = 0; k < terms.Predictors; k++)
        {
            TileKernels.Best.MultiplyEach(terms.Score(k), variances, terms.Score(k));
        }

        layout.AddScores(block, terms, sums[layoutStart..]);
        EffectColumn[] columns = block.Batch.Groups!.Columns;
        for (int c = 0; c < columns.Length; c++)
        {
            Span<double> ofEffects = sums[columns[c].Start..];
            CellKernels.ScatterProducts(point.Levels(block, c), point.Column(block, c), terms.Score(0), ofEffects);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private Span<double> Variances(Block block)
    {
        Span<double> variances = point.Spare(block, 0), products = point.Spare(block, 1);
        variances.Clear();
        if (integratesCoefficients)
        {
            WriteShareOfCoefficients(block, variances, products);
        }

        foreach (EffectPair pair in block.Batch.Groups!.Pairs)
        {
            TileKernels.Best.MultiplyEach(point.Column(block, pair.Later), point.Column(block, pair.Earlier), products);
            if (pair.Later != pair.Earlier)
            {
                Vectors.Scale(products, 2);
            }

            ReadOnlySpan<int> cells = pair.Cells.AsSpan(block.Start, block.Count);
            CellKernels.Gather(cells, products[..block.Count], inverseElements.AsSpan(pair.Start), variances);
        }

        return variances;
    }

    [MethodImpl(Lanes.Hot)]
    private void WriteShareOfCoefficients(Block block, Span<double> variances, Span<double> products)
    {
        block.Design().QuadraticForms(squareTable, variances);
        EffectColumn[] columns = block.Batch.Groups!.Columns;
        products.Clear();
        for (int c = 0; c < columns.Length; c++)
        {
            ReadOnlySpan<double> border = borderTable.AsSpan(columns[c].Start * slotCount);
            block.Design().MultiplyByLevel(point.Levels(block, c), border, products);
            TensorPrimitives.MultiplyAdd(products, point.Column(block, c), variances, variances);
        }
    }

    private void FillTables(SparseCurvature inverse)
    {
        SlotLayout slots = posterior.Rows.Shape.Design.Layout;
        slots.ToTable(inverse.Dense, inverse.DenseSize, squareTable);
        Execution.ForEachRun(posterior.Groups.Size, borderTable.Length, [MethodImpl(Lanes.Hot)] (first, end) =>
        {
            for (int j = first; j < end; j++)
            {
                slots.ToSlots(inverse.BorderOf(j), borderTable.AsSpan(j * slotCount, slotCount));
            }

            Vectors.Scale(borderTable.AsSpan((first * slotCount)..(end * slotCount)), 2);
        });
    }
}
