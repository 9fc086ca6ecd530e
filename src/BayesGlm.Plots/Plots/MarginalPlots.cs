using BayesGlm.Text;
using ScottPlot;

namespace BayesGlm.Plots;

/// <summary>The trace of one quantity, and what other plots of its draws share with it.</summary>
internal static class MarginalPlots
{
    public const int MostPoints = 2_000;

    public static Plot Trace(Marginal quantity)
    {
        RequireDefined(quantity);
        var chart = new Chart(quantity.Chains > 1 ? "Draw within its chain" : "Draw", quantity.Name);
        int length = quantity.Values.Length / quantity.Chains;
        Interval view = Chart.Span(quantity.Values);
        foreach ((int chain, double[] draws) in quantity.Values.Chunk(length).Index())
        {
            var points = draws.Select((draw, i) => new Coordinates(i + 1, Chart.Near(draw, view)));
            var kept = length <= MostPoints ? points : points.Chunk(1 + (2 * length / MostPoints)).SelectMany(Extremes);
            string label = quantity.Chains > 1 && quantity.Chains <= Chart.Colours
                ? $"Chain {Words.Count(chain + 1)}"
                : "";
            chart.Line(kept, Chart.Colour(chain).WithAlpha(0.7), 1).LegendText = label;
        }

        chart.Note(Diagnostics(quantity));
        chart.CountAlongX();
        return chart.Finish(Chart.Span([1, length], 0.01), view);
    }

    public static string Diagnostics(Marginal quantity) => FormattableString.Invariant(
        $"R-hat {quantity.RHat:F3}, effective sample size {quantity.EffectiveSampleSize:N0}");

    /// <summary>The least and greatest of a stretch look as all its draws would.</summary>
    private static IEnumerable<Coordinates> Extremes(Coordinates[] stretch) =>
        new[] { stretch.MinBy(point => point.Y), stretch.MaxBy(point => point.Y) }.OrderBy(point => point.X);

    public static void RequireDefined(Marginal quantity)
    {
        if (quantity.IsUndefined)
        {
            throw GlmException.Of(
                $"{Quoted.Text(quantity.Name)} has draws that are NaN, as those of an aliased coefficient are,",
                $"so it cannot be drawn.",
                $"Choose a quantity that every draw defines.");
        }
    }
}
