namespace BayesGlm.Fitting.Groups;

/// <summary>Each effect's own score and information where all the effects are 0, in natural units.</summary>
internal sealed class EffectScores : PortablePass
{
    private readonly GroupedPoint point;
    private readonly RowDensity density;
    private readonly int effects;

    /// <param name="posterior">The model.</param>
    /// <param name="start">A point of the outer climb, which gives the parameters before the effects.</param>
    /// <param name="execution">Threads and cancellation.</param>
    public EffectScores(GroupedPosterior posterior, double[] start, Execution execution)
        : base(execution)
    {
        (density, effects) = (posterior.Density, posterior.Groups.Size);
        point = new(posterior.Rows, density);
        ScratchRows = point.ScratchRows;
        foreach (EffectColumn column in posterior.Groups.Columns)
        {
            int width = posterior.Groups.Factors[column.Factor].Width;
            point.Loadings[column.Factor][column.Index * (width + 1)] = posterior.SpreadUnit;
        }

        point.MoveTo([.. start.AsSpan(0, posterior.FixedSize), .. new double[effects]]);
        Run(posterior.Rows, 2 * effects);
    }

    public ReadOnlySpan<double> Scores => Total[..effects];

    public ReadOnlySpan<double> Information => Total[effects..];

    [MethodImpl(Lanes.Hot)]
    public override void AddBlock(Block block, Span<double> sums)
    {
        density.Evaluate(point.Predict(block), Derivatives.Fisher);
        RowBlock terms = block.Counted(Derivatives.Fisher);
        Span<double> weighted = point.Spare(block, 0);
        EffectColumn[] columns = block.Batch.Groups!.Columns;
        for (int c = 0; c < columns.Length; c++)
        {
            ReadOnlySpan<int> levels = point.Levels(block, c);
            ReadOnlySpan<double> column = point.Column(block, c);
            TileKernels.Best.MultiplyEach(column, terms.Curvature(0, 0), weighted);
            CellKernels.ScatterProducts(levels, column, terms.Score(0), sums[columns[c].Start..]);
            CellKernels.ScatterProducts(levels, column, weighted, sums[(effects + columns[c].Start)..]);
        }
    }
}
