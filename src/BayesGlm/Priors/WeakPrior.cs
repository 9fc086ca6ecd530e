using BayesGlm.Priors.Terms;

namespace BayesGlm.Priors;

/// <summary>
/// Normal priors in the data's own units. A standard deviation of any column may move the predictor by a few of its
/// natural units, and the predictor at the columns' means may lie as far from its centre.
/// </summary>
internal sealed class WeakPrior : CoefficientPrior
{
    private const double Width = 2.5;

    /// <summary>A summary lists no more of the standard deviations than this.</summary>
    private const int MostListed = 12;

    public override bool CoversIntercept => true;

    public override bool CoversSpreads => true;

    public override string Law => "weakly informative";

    /// <summary>The prior of some intercepts, each at the means of the other columns.</summary>
    public static (PenaltyRow[] Rows, string[] Text) OfIntercepts(IEnumerable<int> covered, PriorContext context)
    {
        (DataScales scales, int columns) = (context.Scales, context.Design.Columns);
        double deviation = Width * scales.Unit;
        PenaltyRow RowOf(int intercept) => new(
            [.. Enumerable.Range(0, columns)
                .Select(j => new Entry(intercept + j, j == 0 ? 1 / deviation : scales.Means[j] / deviation))
                .Where(entry => entry.Value != 0)],
            scales.Centre / deviation);

        PenaltyRow[] rows = [.. covered.Where(context.IsIntercept).Select(RowOf)];
        string law = IndependentPrior.NormalText(scales.Centre, deviation);
        return (rows, rows is [] ? [] : [$"the predictor at the columns' means {law}"]);
    }

    public override PriorPart On(int[] covered, string? label, PriorContext context)
    {
        (PenaltyRow[] intercepts, string[] ofIntercepts) = OfIntercepts(covered, context);
        int[] slopes = Array.FindAll(covered, j => !context.IsIntercept(j));
        double Deviation(int j) => Width * context.Scales.OfCoefficient(j);
        string Text(int j) => Invariant($"{Deviation(j):G4} for {TextTable.Clean(context.Names[j])}");

        string more = slopes.Length <= MostListed ? "" : Invariant(
            $", and {Width * context.Scales.Unit:G4} over the column's SD for {slopes.Length - MostListed} more");
        string listed = string.Join(", ", slopes.Take(MostListed).Select(Text));
        string[] ofSlopes = slopes is [] ? [] : [$"normal about 0 with sd {listed}{more}"];
        return new(
            $"{Law} ({string.Join("; ", [.. ofIntercepts, .. ofSlopes])})",
            new NormalTerm([.. intercepts, .. slopes.Select(j => PenaltyRow.Of(j, 0, Deviation(j)))]));
    }
}
