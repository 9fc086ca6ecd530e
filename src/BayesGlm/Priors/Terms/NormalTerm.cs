namespace BayesGlm.Priors.Terms;

/// <summary>A normal density, as independent standard normal functions of the coefficients.</summary>
/// <param name="rows">Those functions.</param>
/// <param name="isStated">
/// False for a default, or if the data chose it as they do a smooth's, so that no conflict with it is reported.
/// </param>
internal class NormalTerm(PenaltyRow[] rows, bool isStated = true) : LinearTerm(rows)
{
    public override PenaltyRow[] Squares => isStated ? Confined : [];

    public override void Draw(RandomStream random, Span<double> misses, Span<double> scales) =>
        random.FillNormal(misses);

    protected override LinearTerm With(PenaltyRow[] others) => new NormalTerm(others, isStated);

    [MethodImpl(Lanes.Hot)]
    protected override (double Value, double Slope, double Curvature) Fall(double miss) => (miss * miss / 2, miss, 1);
}
