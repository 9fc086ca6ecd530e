using BayesGlm.Text;
using ScottPlot;

namespace BayesGlm.Plots;

/// <summary>Actual and expected rates of assessed rows. A bar shows how far chance may move the actual one.</summary>
internal static class ExperiencePlots
{
    private const int MostLevels = 60;
    private const string Bars = "Expected, ± 2 standard deviations of the actual";

    public static Plot Lift(Assessment assessment, int bins)
    {
        var chart = new Chart("Bin, in order of the expected value", Noun(assessment));
        NoteBins(chart, assessment);
        return SideBySide(chart, assessment.Calibration(bins), "bins", isOrdered: true);
    }

    public static Plot ByLevel(Assessment assessment, string column)
    {
        NamedList<ActualAndExpected> levels = assessment.ActualAgainstExpected(column);
        return SideBySide(new(column, Noun(assessment)), levels, $"levels of {Quoted.Text(column)}", isOrdered: false);
    }

    public static Plot Calibration(Assessment assessment, int bins)
    {
        Rate[] rates = [.. assessment.Calibration(bins).Select(Rate.Of)];
        string noun = Noun(assessment).ToLowerInvariant();
        var chart = new Chart($"Expected {noun}", $"Actual {noun}");
        NoteBins(chart, assessment);
        Interval view = ViewOf(rates);
        chart.Guide(new(view.Lower, view.Lower), new(view.Upper, view.Upper));
        Draw(chart, rates, [.. rates.Select(rate => rate.Expected)], view);
        return chart.Finish(view, view);
    }

    private static Plot SideBySide(Chart chart, NamedList<ActualAndExpected> levels, string what, bool isOrdered)
    {
        if (levels.Count > MostLevels)
        {
            throw GlmException.Of(
                $"There are {levels.Count} {what}, and at most {MostLevels} can be drawn. Pool them into fewer.");
        }

        Rate[] rates = [.. levels.Select(Rate.Of)];
        Interval view = ViewOf(rates);
        Coordinates[] expected = [.. rates.Select((rate, i) => new Coordinates(i, rate.Expected))];
        if (isOrdered)
        {
            chart.Line(expected.Where(point => double.IsFinite(point.Y)), Chart.Colour(0));
        }
        else
        {
            chart.Dots(expected, Chart.Colour(0), 13, MarkerShape.HorizontalBar);
        }

        Draw(chart, rates, [.. expected.Select(point => point.X)], view);
        chart.NameColumns(levels.Names);
        return chart.Finish(new(-0.6, rates.Length - 0.4), view);
    }

    private static void Draw(Chart chart, Rate[] rates, double[] places, Interval view)
    {
        Color pale = Chart.Colour(0).WithAlpha(0.35);
        foreach ((Rate rate, double x) in rates.Zip(places).Where(each => double.IsFinite(each.First.Lower)))
        {
            chart.Segment(new(x, Chart.Near(rate.Lower, view)), new(x, Chart.Near(rate.Upper, view)), pale, 6);
        }

        IEnumerable<Coordinates> actual = places.Zip(rates, (x, rate) => new Coordinates(x, rate.Actual));
        chart.Dots(actual, Chart.Colour(1)).LegendText = "Actual";
        chart.Line([], pale, 6).LegendText = Bars;
    }

    /// <summary>A thin level's bar must not take the axis below 0 where no rate goes.</summary>
    private static Interval ViewOf(Rate[] rates)
    {
        double floor = rates.Any(rate => rate.Actual < 0 || rate.Expected < 0) ? double.NegativeInfinity : 0;
        return Chart.Span(rates.SelectMany(rate =>
            new[] { rate.Actual, rate.Expected, Math.Max(rate.Lower, floor), rate.Upper }));
    }

    private static string Noun(Assessment assessment) =>
        assessment.Experience.HasTrials ? "Proportion" : assessment.Experience.HasExposure ? "Rate" : "Mean";

    private static void NoteBins(Chart chart, Assessment assessment)
    {
        string measure = assessment.Auc is { } auc ? $"; AUC {Words.Number(auc)}"
            : assessment.Gini is { } gini ? $"; Gini {Words.Number(gini)}"
            : "";
        chart.Note($"Bins of about equal {(assessment.Experience.HasExposure ? "exposure" : "weight")}{measure}");
    }

    private readonly record struct Rate(double Actual, double Expected, double Reach)
    {
        public double Lower => Expected - Reach;

        public double Upper => Expected + Reach;

        public static Rate Of(ActualAndExpected sums) =>
            new(sums.Actual / sums.Exposure, sums.Expected / sums.Exposure, 2 * sums.StandardDeviation / sums.Exposure);
    }
}
