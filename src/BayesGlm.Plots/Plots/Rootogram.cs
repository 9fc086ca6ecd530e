using BayesGlm.Draws;
using BayesGlm.Draws.Predictive;
using BayesGlm.Numerics;
using ScottPlot;

namespace BayesGlm.Plots;

/// <summary>
/// How often each count was observed, as bars, and how often it is replicated, as intervals. On the scale of square
/// roots, chance moves rare and common counts about equally (Kleiber and Zeileis, 2016).
/// </summary>
internal static class Rootogram
{
    private const int MostBars = 24;

    /// <summary>Large data get fewer replicates, so that about this many counts are drawn in all.</summary>
    private const int MostCounts = 20_000_000;

    public static Plot Draw(Replicator replicator, int draws, Interval range, string name, double level)
    {
        double[] responses = replicator.Observed.Responses, starts = Starts(range, out double width);
        int count = Math.Min(draws, Math.Clamp(MostCounts / responses.Length, 200, 1_000));
        double least = double.PositiveInfinity, most = 0;
        double[] observed = Tally(responses);
        double[][] replicated = [.. replicator.Replicates(count, default).Select(Tally)];

        var chart = new Chart(name, "Observations (square-root scale)");
        double top = observed.Max();
        List<Coordinates> medians = [];
        foreach ((int bar, double times) in observed.Index())
        {
            double[] sorted = [.. replicated.Select(tally => tally[bar]).Order()];
            (double lower, double upper) = OrderStatistics.Central(sorted, level);
            chart.Band([(bar - 0.42, 0, Math.Sqrt(times)), (bar + 0.42, 0, Math.Sqrt(times))], Pale);
            chart.Segment(new(bar, Math.Sqrt(lower)), new(bar, Math.Sqrt(upper)), Chart.Colour(0), 2.5f);
            medians.Add(new(bar, Math.Sqrt(OrderStatistics.Quantile(sorted, 0.5))));
            top = Math.Max(top, upper);
        }

        chart.Line([], Pale, 12).LegendText = "Observed";
        chart.Dots(medians, Chart.Colour(0)).LegendText =
            $"Median and {Words.Percent(level)} interval of {Words.Count(count)} replicates";
        chart.NameColumns(starts.Select(Label));
        chart.SetTicks(Ticks(top).Select(tick => (Math.Sqrt(tick), Words.Number(tick))), Edge.Left);
        return chart.Finish(new(-0.6, starts.Length - 0.4), new(-0.02 * Math.Sqrt(top), 1.05 * Math.Sqrt(top)));

        // The outer bars take all that lies beyond them.
        double[] Tally(double[] counts)
        {
            double[] tally = new double[starts.Length];
            foreach (double each in counts)
            {
                int found = Array.BinarySearch(starts, each);
                tally[found >= 0 ? found : Math.Max(~found - 1, 0)]++;
                (least, most) = (Math.Min(least, each), Math.Max(most, each));
            }

            return tally;
        }

        string Label(double start, int bar)
        {
            double end = bar + 1 < starts.Length ? starts[bar + 1] - 1 : start == 0 ? 0 : start + width - 1;
            (string first, string last) = (Words.Number(start, 15), Words.Number(end, 15));
            return (bar == 0 && least < start, bar == starts.Length - 1 && most > end) switch
            {
                (true, true) => "any",
                (true, _) => "≤" + last,
                (_, true) => first + "+",
                _ => start == end ? first : $"{first}–{last}",
            };
        }
    }

    private static Color Pale => Chart.Grey.WithAlpha(0.4);

    /// <summary>The least count of each bar. Zeros, which models often miss, have their own.</summary>
    private static double[] Starts(Interval range, out double width)
    {
        double step = width = Math.Max(RoundSteps.AtLeast((range.Upper - range.Lower) / MostBars), 1);
        double first = Math.Ceiling(range.Lower / step), last = Math.Max(Math.Ceiling(range.Upper / step), 1);
        return [.. Enumerable.Range(0, (int)(last - first) + 1).Select(k => Math.Max(((first + k - 1) * step) + 1, 0))];
    }

    /// <summary>Round numbers whose roots are about evenly spaced.</summary>
    private static IEnumerable<double> Ticks(double top)
    {
        yield return 0;
        for (double tick = 0; tick <= top;)
        {
            double next = Math.Pow(Math.Sqrt(tick) + (Math.Sqrt(top) / 9), 2);
            double step = Math.Max(RoundSteps.AtLeast((next - tick) / 2), 1);
            yield return tick = step * Math.Ceiling(next / step);
        }
    }
}
