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

    /// <summary>The prior of some coefficients, and its numbers in words.</summary>
    public static (PenaltyRow[] Rows, string[] Text) Of(IEnumerable<int> covered, PriorContext context)
    {
        DataScales scales = context.Scales;
        int[] intercepts = [.. covered.Where(context.IsIntercept)], slopes = [.. covered.Except(intercepts)];
        double Deviation(int j) => Width * (context.IsIntercept(j) ? scales.UnitOf(j) : scales.OfCoefficient(j));
        PenaltyRow AtMeans(int j) => new(
            [.. scales.AtMeans(j).Select(entry => entry with { Value = entry.Value / Deviation(j) })],
            scales.CentreOf(j) / Deviation(j))
        {
            Subject = j,
        };

        string OfIntercept(int j) => $"{PredictorName(j, context.Likelihood.Model)} at the columns' means "
            + IndependentPrior.NormalText(scales.CentreOf(j), Deviation(j));
        string OfSlope(int j) => Invariant($"{Deviation(j):G4} for {TextTable.Clean(context.Names[j])}");
        string Unlisted(IGrouping<bool, int> areOfMean) => areOfMean.Key
            ? Invariant($", and {Width * scales.Unit:G4} over the column's SD for {areOfMean.Count()} more")
            : Invariant($", and {Width} over the column's step or twice its SD for {areOfMean.Count()} more");

        var more = slopes.Skip(MostListed).GroupBy(j => context.Likelihood.Model.PartOf(j) < 0).Select(Unlisted);
        string listed = string.Join(", ", slopes.Take(MostListed).Select(OfSlope)) + string.Concat(more);
        string[] ofSlopes = slopes is [] ? [] : [$"normal about 0 with sd {listed}"];
        return (
            [.. intercepts.Select(AtMeans), .. slopes.Select(j => PenaltyRow.Of(j, 0, Deviation(j)))],
            [.. intercepts.Select(OfIntercept).Distinct(), .. ofSlopes]);
    }

    public override PriorPart On(int[] covered, string? label, PriorContext context)
    {
        (PenaltyRow[] rows, string[] text) = Of(covered, context);
        return new($"{Law} ({string.Join("; ", text)})", new NormalTerm(rows));
    }

    private static string PredictorName(int intercept, ModelSpecification model) =>
        model.Family.Definition.Parts.ElementAtOrDefault(model.PartOf(intercept)) is { } part
            ? $"the predictor of {part.Name}"
            : model.Family.Definition.IsOrdered ? "each threshold less the predictor" : "the predictor";
}
