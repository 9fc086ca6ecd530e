using BayesGlm.Text;
using ScottPlot;

namespace BayesGlm.Plots;

/// <summary>A histogram of a statistic's replicates, with its observed value.</summary>
internal static class StatisticPlot
{
    private const int MostBars = 50;

    public static Plot Draw(PredictiveCheck check)
    {
        Marginal replicates = check.Replicates;
        if (replicates.IsUndefined || !double.IsFinite(check.Observed))
        {
            throw GlmException.Of(
                $"{Quoted.Text(replicates.Name)} is NaN in some replicates or not finite in the data,",
                $"so it cannot be drawn. Define it for any responses.");
        }

        // Long tails are cut where they would leave the centre illegible.
        Interval centre = Chart.Span([check.Observed, .. Estimate.Of(replicates, 0.9).Numbers], margin: 1);
        double[] shown = Array.FindAll(replicates.Values, centre.Contains);
        Interval range = Chart.Span([check.Observed, .. shown], margin: 0);
        (double origin, double width) = Bars(shown, range);
        var counts = shown.CountBy(value => Math.Floor((value - origin) / width)).OrderBy(bar => bar.Key).ToArray();

        var chart = new Chart(replicates.Name, "Replicates");
        Color fill = Chart.Colour(0).WithAlpha(0.45);
        foreach ((double bar, int count) in counts)
        {
            double start = origin + (bar * width);
            chart.Band([(start + (0.04 * width), 0, count), (start + (0.96 * width), 0, count)], fill);
        }

        double top = 1.06 * counts.Select(bar => bar.Value).DefaultIfEmpty(1).Max();
        int digits = (int)Math.Clamp(3 + Math.Log10(Math.Abs(check.Observed) / width), 3, 15);
        chart.Line([new(check.Observed, 0), new(check.Observed, top)], Chart.Ink, 3).LegendText =
            $"Observed: {Words.Number(check.Observed, digits)}";
        chart.Note($"{Share(check.ProbabilityAtMost)} of the replicates are at most the observed value, "
            + $"and {Share(check.ProbabilityAtLeast)} at least");
        if (1 - ((double)shown.Length / replicates.Values.Length) is > 0.005 and var beyond)
        {
            chart.Note($"{Share(beyond)} lie beyond the axis");
        }

        if (check.Warnings.Count > 0)
        {
            chart.Note("The check has warnings");
        }

        if (double.IsInteger(check.Observed) && Array.TrueForAll(shown, double.IsInteger))
        {
            chart.CountAlongX();
        }

        return chart.Finish(Chart.Span([range.Lower - width, range.Upper + width], 0.02), new(0, top));
    }

    private static string Share(double share) => Words.Number(100 * share, share is > 0.999 and < 1 ? 5 : 3) + "%";

    /// <summary>
    /// Where the values lie on a lattice, as counts and shares do, each bar is centred on as many of its points as the
    /// next. Otherwise the histogram would have false teeth.
    /// </summary>
    private static (double Origin, double Width) Bars(double[] values, Interval range)
    {
        double[] distinct = [.. values.Distinct().Order().DefaultIfEmpty(range.Lower)];
        double span = range.Upper - range.Lower;
        double bars = Math.Min(MostBars, (2 * Math.Cbrt(values.Length)) + 5);
        double width = Math.Max((distinct[^1] - distinct[0]) / bars, span / (3 * MostBars));
        IEnumerable<double> gaps = distinct.Zip(distinct.Skip(1), (value, next) => next - value);
        double step = gaps.Where(gap => gap > 1e-6 * span).DefaultIfEmpty(span / 12).Min();
        bool isOnLattice = distinct.All(value => Math.Abs(Math.IEEERemainder(value - distinct[0], step)) < step / 100);
        return isOnLattice
            ? (distinct[0] - (step / 2), step * Math.Max(Math.Round(width / step), 1))
            : (distinct[0], width);
    }
}
