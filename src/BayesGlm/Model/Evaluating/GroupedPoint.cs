namespace BayesGlm.Model.Evaluating;

/// <summary>
/// A point with group effects, in the form that gives any block's predictors. It holds the parameters of the rows'
/// predictors and then standardised effects u. A level's effects are Λu, so the columns of u are those of ZΛ.
/// </summary>
/// <param name="rows">The rows, with their groups.</param>
/// <param name="density">Their density, whose scratch rows come before the ones used here.</param>
internal sealed class GroupedPoint(IRows rows, RowDensity density)
{
    private readonly PointInSlots predictors = new(rows);
    private readonly EffectColumn[] columns = rows.Shape.Groups!.Columns;
    private readonly int firstScratch = density.ScratchRows;
    private readonly int spareRows = Math.Max(density.Predictors + 1, 3);
    private double[] point = [];

    /// <summary>The number of parameters before the effects.</summary>
    public int FixedSize { get; } = Parameters.Of(rows).Size;

    /// <summary>The matrix Λ of each factor, by rows.</summary>
    public double[][] Loadings { get; } = Array.ConvertAll(
        rows.Shape.Groups!.Factors, factor => new double[factor.Width * factor.Width]);

    public int ScratchRows => firstScratch + spareRows + columns.Length;

    /// <summary>The point is read where it lies, and must stay as it is during a pass.</summary>
    public void MoveTo(double[] values)
    {
        point = values;
        predictors.MoveTo(values);
    }

    /// <summary>The block's rows, with their predictors and responses ready for a density.</summary>
    [MethodImpl(Lanes.Hot)]
    public RowBlock Predict(Block block)
    {
        RowBlock terms = predictors.Predict(block);
        for (int c = 0; c < columns.Length; c++)
        {
            Span<double> column = Column(block, c);
            Load(block, columns[c], column);
            ReadOnlySpan<double> effects = point.AsSpan(FixedSize + columns[c].Start);
            CellKernels.Gather(Levels(block, c), column[..block.Count], effects, terms.Predictor(0));
        }

        return terms;
    }

    /// <summary>After <see cref="Predict"/>, the block's part of a column of ZΛ, padded with zeros.</summary>
    public Span<double> Column(Block block, int column) => block.Terms.Scratch(firstScratch + spareRows + column);

    public ReadOnlySpan<int> Levels(Block block, int column) =>
        block.Batch.Groups!.Factors[columns[column].Factor].Levels.AsSpan(block.Start, block.Count);

    /// <summary>A row that a density leaves alone. There are more than predictors, and at least three.</summary>
    public Span<double> Spare(Block block, int index) => block.Terms.Scratch(firstScratch + index);

    [MethodImpl(Lanes.Hot)]
    private void Load(Block block, EffectColumn column, Span<double> values)
    {
        GroupFactor factor = block.Batch.Groups!.Factors[column.Factor];
        ReadOnlySpan<double> loadings = Loadings[column.Factor].AsSpan(column.Index);
        double constant = 0;
        for (int j = 0; j < factor.Width; j++)
        {
            constant += factor.Columns[j] is null ? loadings[j * factor.Width] : 0;
        }

        values[block.Count..].Clear();
        values = values[..block.Count];
        Vectors.Fill(values, constant);
        for (int j = 0; j < factor.Width; j++)
        {
            if (factor.Columns[j] is { } source && loadings[j * factor.Width] != 0)
            {
                Vectors.AddScaled(values, loadings[j * factor.Width], block.PartOf(source));
            }
        }
    }
}
