using BayesGlm.Text;
using ScottPlot;

namespace BayesGlm.Plots;

/// <summary>Plots of the draws of one quantity.</summary>
internal static class MarginalPlots
{
    private const int MostPoints = 2_000;

    public static Plot Density(Marginal quantity, MarginalPlotOptions options)
    {
        (Chart chart, Estimate summary, Interval range) = Begin(quantity, "Posterior density", options);
        var density = new KernelDensity(quantity, range);
        Coordinates[] curve = Along(range);
        (double lower, double upper) = summary.Interval;
        Coordinates[] inside = Along(new(Math.Max(lower, range.Lower), Math.Min(upper, range.Upper)));
        chart.Band([.. inside.Select(point => (point.X, 0.0, point.Y))], Chart.Colour(0).WithAlpha(0.2));
        chart.Segment(new(summary.Value, 0), new(summary.Value, density.At(summary.Value)), Chart.Colour(0), 1.5f);
        chart.Line(curve, Chart.Colour(0), 2.5f);
        return chart.Finish(Chart.Span([range.Lower, range.Upper], 0.02), new(0, 1.06 * curve.Max(point => point.Y)));

        Coordinates[] Along(Interval part) =>
            Array.ConvertAll(Chart.Grid(part), x => new Coordinates(x, density.At(x)));
    }

    public static Plot Cdf(Marginal quantity, MarginalPlotOptions options)
    {
        (Chart chart, Estimate summary, Interval range) = Begin(quantity, "Cumulative probability", options);
        Interval view = Chart.Span([range.Lower, range.Upper], 0.02);
        double tail = Interval.TailOf(options.Level);
        var marks = summary.Numbers.Zip([0.5, tail, 1 - tail]).Where(mark => double.IsFinite(mark.First));
        foreach ((double value, double probability) in marks)
        {
            chart.Guide(new(view.Lower, probability), new(value, probability));
            chart.Guide(new(value, -1), new(value, probability));
        }

        double[] sorted = [.. quantity.Values.Order()];
        int count = Math.Min(sorted.Length, MostPoints);
        var steps = Enumerable.Range(1, count)
            .Select(step => (int)((long)step * sorted.Length / count))
            .Select(rank => new Coordinates(Chart.Near(sorted[rank - 1], view), (double)rank / sorted.Length));
        Coordinates first = new(Chart.Near(double.NegativeInfinity, view), 0);
        Coordinates last = new(Chart.Near(double.PositiveInfinity, view), 1);
        chart.Line([first, .. steps, last], Chart.Colour(0), 2.5f).ConnectStyle = ConnectStyle.StepHorizontal;
        return chart.Finish(view, new(-0.02, 1.02));
    }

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

        chart.Note(FormattableString.Invariant(
            $"R-hat {quantity.RHat:F3}, effective sample size {quantity.EffectiveSampleSize:N0}"));
        chart.CountAlongX();
        return chart.Finish(Chart.Span([1, length], 0.01), view);
    }

    /// <summary>The least and greatest of a stretch look as all its draws would.</summary>
    private static IEnumerable<Coordinates> Extremes(Coordinates[] stretch) =>
        new[] { stretch.MinBy(point => point.Y), stretch.MaxBy(point => point.Y) }.OrderBy(point => point.X);

    private static void RequireDefined(Marginal quantity)
    {
        if (quantity.IsUndefined)
        {
            throw GlmException.Of(
                $"{Quoted.Text(quantity.Name)} has draws that are NaN, as those of an aliased coefficient are,",
                $"so it cannot be drawn.",
                $"Choose a quantity that every draw defines.");
        }
    }

    /// <summary>The range shows the interval, and the tails as far as they leave the centre legible.</summary>
    private static (Chart, Estimate, Interval) Begin(Marginal quantity, string yLabel, MarginalPlotOptions options)
    {
        RequireDefined(quantity);
        var summary = Estimate.Of(quantity, options.Level);
        Interval centre = Chart.Span([.. summary.Numbers, .. Estimate.Of(quantity, 0.9).Numbers], margin: 0.75);
        double[] shown = Array.FindAll(quantity.Values, centre.Contains);
        if (!double.IsFinite(summary.Value) || shown.Length == 0 || shown.Min() == shown.Max())
        {
            throw GlmException.Of(
                $"Most draws of {Quoted.Text(quantity.Name)} are equal or infinite, so there is no spread to draw.",
                $"Read its quantiles instead.");
        }

        (double lower, double upper) = summary.Interval;
        var range = new Interval(Math.Min(shown.Min(), Finite(lower)), Math.Max(shown.Max(), Finite(upper)));
        double sizeOverWidth = Math.Abs(summary.Value) / (range.Upper - range.Lower);
        int digits = (int)Math.Clamp(3 + Math.Log10(sizeOverWidth) + 0.7, 3, 15);
        var chart = new Chart(quantity.Name, yLabel);
        string limits = $"{Words.Number(lower, digits)} to {Words.Number(upper, digits)}";
        chart.Note($"Median {Words.Number(summary.Value, digits)}, {Words.Percent(options.Level)} interval {limits}");
        if (1 - ((double)shown.Length / quantity.Values.Length) is > 0.005 and var beyond)
        {
            chart.Note($"{Words.Number(100 * beyond, 2)}% of the draws lie beyond the axis");
        }

        return (chart, summary, range);

        double Finite(double limit) => double.IsFinite(limit) ? limit : summary.Value;
    }
}
