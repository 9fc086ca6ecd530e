namespace BayesGlm.Priors.Terms;

/// <summary>A normal density, as independent standard normal functions of the coefficients.</summary>
internal class NormalTerm(PenaltyRow[] stated) : LinearTerm(stated)
{
    public override PenaltyRow[] Squares => Confined;

    public override void Draw(RandomStream random, Span<double> misses, Span<double> scales) =>
        random.FillNormal(misses);

    protected override LinearTerm With(PenaltyRow[] rows) => new NormalTerm(rows);

    [MethodImpl(Lanes.Hot)]
    protected override (double Value, double Slope, double Curvature) Fall(double miss) => (miss * miss / 2, miss, 1);
}
