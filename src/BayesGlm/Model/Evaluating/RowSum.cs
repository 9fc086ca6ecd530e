namespace BayesGlm.Model.Evaluating;

/// <summary>The sum of a density over the rows: a log-likelihood at unit dispersion. It takes one pass.</summary>
internal sealed class RowSum : PortablePass, IObjective
{
    [NonSerialized]
    private readonly IRows rows;

    [NonSerialized]
    private readonly WorkMeter? meter = WorkMeter.Current;

    private readonly RowDensity density;
    private readonly SumLayout layout;
    private readonly PointInSlots point;
    private Derivatives wanted;
    private bool wantsMisfit;

    public RowSum(IRows rows, RowDensity density, Execution execution)
        : base(execution)
    {
        (this.rows, this.density) = (rows, density);
        (layout, point) = (new(rows), new(rows));
        ScratchRows = density.ScratchRows;
    }

    public int Size => layout.Size;

    [MethodImpl(Lanes.Hot)]
    public void Evaluate(Evaluation at)
    {
        (wanted, wantsMisfit) = (at.Wanted, at.WantsMisfit);
        point.MoveTo(at.Point);
        Span<double> sums = Run(rows, layout.Length(wanted));
        double visited = SumLayout.RowsIn(sums);
        meter?.CountEvaluations((long)visited, at.HasCurvature);
        if (Stride > 1)
        {
            Vectors.Scale(sums, rows.Count / visited);
        }

        layout.Read(sums, at);
    }

    [MethodImpl(Lanes.Hot)]
    public override void AddBlock(Block block, Span<double> sums)
    {
        density.Evaluate(point.Predict(block), wanted);
        layout.Add(block, block.Counted(wanted), wanted, sums);
        if (wantsMisfit)
        {
            SumLayout.AddMisfit(block, density, sums);
        }
    }
}
