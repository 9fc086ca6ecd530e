namespace BayesGlm.Fitting.Groups;

/// <summary>
/// The slope of −½ log det H through the rows' curvatures, H being the curvature in what is integrated out. A row adds
/// −½ v × the slope of its curvature, where v is the variance of its predictor under H⁻¹.
/// </summary>
internal sealed class DeterminantSlope : Pass
{
    private readonly GroupedPosterior posterior;
    private readonly GroupedPoint point;
    private readonly SumLayout layout;
    private readonly SlotLayout slots;
    private readonly int layoutStart;

    // Where coefficients are integrated out, the inverse's part for the coefficients, and twice its border, in the form
    // that blocks take.
    private readonly double[] squareTable, borderTable;

    private SparseCurvature inverse = null!;

    public DeterminantSlope(GroupedPosterior posterior, GroupedPoint point, Execution execution)
        : base(execution)
    {
        (this.posterior, this.point) = (posterior, point);
        layout = new(posterior.Rows);
        slots = posterior.Rows.Shape.Design.Layout;
        layoutStart = Lanes.Pad(posterior.Groups.Size);
        ScratchRows = point.ScratchRows;
        squareTable = new double[posterior.IntegratesCoefficients ? slots.TableLength : 0];
        borderTable = new double[posterior.IntegratesCoefficients ? posterior.Groups.Size * slots.Slots : 0];
    }

    /// <summary>The slope in every parameter of a mode, given the inverse of its curvature.</summary>
    public double[] At(double[] mode, SparseCurvature inverseThere)
    {
        inverse = inverseThere;
        point.MoveTo(mode);
        if (posterior.IntegratesCoefficients)
        {
            FillTables();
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
        bool isDimensionless = posterior.Population.Family.MeanFunction.IsDimensionless;
        posterior.Density.CurvatureSlopes(point.Predict(block), isDimensionless);
        RowBlock terms = block.Counted(Derivatives.Gradient);
        Span<double> variances = Variances(block);
        for (int k = 0; k < terms.Predictors; k++)
        {
            TileKernels.Best.MultiplyEach(terms.Score(k), variances, terms.Score(k));
        }

        layout.AddScores(block, terms, sums[layoutStart..]);
        EffectColumn[] columns = posterior.Groups.Columns;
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
        if (posterior.IntegratesCoefficients)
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
            CellKernels.Gather(cells, products[..block.Count], inverse.Elements.AsSpan(pair.Start), variances);
        }

        return variances;
    }

    [MethodImpl(Lanes.Hot)]
    private void WriteShareOfCoefficients(Block block, Span<double> variances, Span<double> products)
    {
        block.Design().QuadraticForms(squareTable, variances);
        Span<int> places = stackalloc int[block.Count];
        for (int c = 0; c < posterior.Groups.Columns.Length; c++)
        {
            products.Clear();
            point.WritePlaces(block, c, slots.Slots, places);
            block.Design().AddProductByLevel(places, borderTable, products);
            TensorPrimitives.MultiplyAdd(products, point.Column(block, c), variances, variances);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void FillTables()
    {
        slots.ToTable(inverse.Dense, inverse.DenseSize, squareTable);
        for (int j = 0; j < posterior.Groups.Size; j++)
        {
            slots.ToSlots(inverse.BorderOf(j), borderTable.AsSpan(j * slots.Slots, slots.Slots));
        }

        Vectors.Scale(borderTable, 2);
    }
}
