using BayesGlm.Text;
using ScottPlot;

namespace BayesGlm.Plots;

/// <summary>The density or distribution function of one quantity, with any prior and fit laid over it.</summary>
internal sealed class DistributionPlot
{
    /// <summary>A vague prior whose density stays below this share of the view's height is magnified.</summary>
    private const double Faint = 0.04;

    private readonly Distribution main;
    private readonly Distribution? prior, fitted;
    private readonly double level;
    private readonly Estimate summary;

    /// <summary>What is shown of the main distribution, and of all.</summary>
    private readonly Interval own, range;

    public DistributionPlot(Distribution main, MarginalPlotOptions options)
    {
        (this.main, level) = (main, options.Level);
        prior = options.Prior is null ? null : Distribution.Of(options.Prior, "Prior");
        fitted = options.Fit is null ? null : Distribution.Of(options.Fit);
        summary = main.Summary(level);
        own = RangeOf(main);

        // A vague prior would leave the posterior a spike, so it may widen the axis only so far.
        Interval room = Chart.Span([own.Lower, own.Upper], margin: 0.75);
        var wanted = Overlays.Select(RangeOf).SelectMany(other => new[] { other.Lower, other.Upper });
        range = Chart.Span([own.Lower, own.Upper, .. wanted.Select(end => Math.Clamp(end, room.Lower, room.Upper))], 0);
    }

    private Distribution[] Overlays => [.. new[] { prior, fitted }.OfType<Distribution>()];

    private Interval View => Chart.Span([range.Lower, range.Upper], 0.02);

    public Plot Density()
    {
        Chart chart = Begin(Overlays is [] ? $"{main.Label} density" : "Density");
        Func<double, double> density = main.DensityOver(own);
        Coordinates[] curve = Along(density, own), inside = Along(density, Common(summary.Interval, own));
        double height = Height(main, density, curve);
        Interval tall = new(0, 2 * height);
        var band = inside.Select(point => (point.X, 0.0, Chart.Near(point.Y, tall)));
        chart.Band([.. band], Chart.Colour(0).WithAlpha(0.2));
        Coordinates peak = new(summary.Value, Chart.Near(density(summary.Value), tall));
        chart.Segment(new(summary.Value, 0), peak, Chart.Colour(0), 1.5f);
        Draw(chart, main, curve.Select(point => new Coordinates(point.X, Chart.Near(point.Y, tall))));
        foreach (Distribution other in Overlays)
        {
            // Its own range sets the kernel's width: the few draws in a narrow view would give a ragged line.
            Interval whole = RangeOf(other), seen = Common(new(other.Values[0], other.Values[^1]), range);
            Interval read = Chart.Span([whole.Lower, whole.Upper, range.Lower, range.Upper], 0);
            Coordinates[] points = seen.Lower < seen.Upper ? Along(other.DensityOver(read), seen) : [];
            double top = points.Select(point => point.Y).DefaultIfEmpty().Max();
            bool isVague = whole.Contains(summary.Value) && whole.Upper - whole.Lower > 2 * (range.Upper - range.Lower);
            bool isFaint = other == prior && isVague && top > 0 && top < Faint * height;
            double times = isFaint ? Math.Pow(10, Math.Floor(Math.Log10(10 * Faint * height / top))) : 1;
            var line = points.Select(point => new Coordinates(point.X, Chart.Near(times * point.Y, tall)));
            Draw(chart, other, line, times > 1 ? $", magnified {Words.Number(times)} times" : "");
            height = Math.Clamp(top, height, tall.Upper);
        }

        return chart.Finish(View, new(0, 1.06 * height));
    }

    public Plot Cdf()
    {
        Chart chart = Begin("Cumulative probability");
        (double tail, Interval view) = (Interval.TailOf(level), View);
        var marks = summary.Numbers.Zip([0.5, tail, 1 - tail]).Where(mark => double.IsFinite(mark.First));
        foreach ((double value, double probability) in marks)
        {
            chart.Guide(new(view.Lower, probability), new(value, probability));
            chart.Guide(new(value, -1), new(value, probability));
        }

        foreach (Distribution each in Overlays.Prepend(main))
        {
            double[] sorted = each.Values;
            int count = Math.Min(sorted.Length, MarginalPlots.MostPoints);
            var steps = Enumerable.Range(1, count)
                .Select(step => (int)((long)step * sorted.Length / count))
                .Select(rank => new Coordinates(Chart.Near(sorted[rank - 1], view), (double)rank / sorted.Length));
            Coordinates first = new(Chart.Near(double.NegativeInfinity, view), 0);
            Coordinates last = new(Chart.Near(double.PositiveInfinity, view), 1);
            Draw(chart, each, [first, .. steps, last]).ConnectStyle = ConnectStyle.StepHorizontal;
        }

        return chart.Finish(view, new(-0.02, 1.02));
    }

    private static Coordinates[] Along(Func<double, double> density, Interval part) =>
        Array.ConvertAll(Chart.Grid(part), x => new Coordinates(x, density(x)));

    private static Interval Common(Interval first, Interval second) =>
        new(Math.Max(first.Lower, second.Lower), Math.Min(first.Upper, second.Upper));

    /// <summary>An exact density can be infinite at an end of its range, and is then cut off.</summary>
    private static double Height(Distribution distribution, Func<double, double> density, Coordinates[] curve)
    {
        double highest = curve.Max(point => point.Y);
        return distribution.IsDrawn ? highest : Math.Min(highest, 4 * density(distribution.Quantile(0.5)));
    }

    /// <summary>The range shows the interval, and the tails as far as they leave the centre legible.</summary>
    private Interval RangeOf(Distribution distribution)
    {
        Estimate stated = distribution.Summary(level);
        Interval centre = Chart.Span([.. stated.Numbers, .. distribution.Summary(0.9).Numbers], margin: 0.75);
        double[] shown = Array.FindAll(distribution.Values, centre.Contains);
        if (!double.IsFinite(stated.Value) || shown.Length == 0 || shown[0] == shown[^1])
        {
            throw GlmException.Of(
                $"Most {(distribution.IsDrawn ? "draws" : "values")} of {Quoted.Text(distribution.Name)} are equal or",
                $"infinite, so there is no spread to draw. Read its quantiles instead.");
        }

        (double lower, double upper) = stated.Interval;
        return new(Math.Min(shown[0], Finite(lower)), Math.Max(shown[^1], Finite(upper)));

        double Finite(double limit) => double.IsFinite(limit) ? limit : stated.Value;
    }

    private Chart Begin(string yLabel)
    {
        var chart = new Chart(main.Name, yLabel);
        double sizeOverWidth = Math.Abs(summary.Value) / (own.Upper - own.Lower);
        int digits = (int)Math.Clamp(3 + Math.Log10(sizeOverWidth) + 0.7, 3, 15);
        foreach (Distribution each in Overlays.Prepend(main))
        {
            (double centre, (double lower, double upper)) = each.Summary(level);
            string lead = Overlays is [] ? "Median" : each == fitted ? "Fit: estimate" : $"{each.Label}: median";
            string limits = $"{Words.Number(lower, digits)} to {Words.Number(upper, digits)}";
            chart.Note($"{lead} {Words.Number(centre, digits)}, {Words.Percent(level)} interval {limits}");
            if (each.ShareBeyond(each == main ? own : range) is > 0.005 and var beyond && each != fitted)
            {
                string share = beyond is > 0.99 and < 1 ? "Over 99" : Words.Number(100 * beyond, 2);
                string what = each.IsDrawn && each == main ? "draws lie" : "prior lies";
                chart.Note($"{share}% of the {what} beyond the {(each == main && own != range ? "curve" : "axis")}");
            }
        }

        return chart;
    }

    private ScottPlot.Plottables.Scatter Draw(
        Chart chart, Distribution distribution, IEnumerable<Coordinates> points, string remark = "")
    {
        Role role = distribution == prior ? Role.Prior : distribution == fitted ? Role.Fit : Role.Main;
        var line = chart.Line(points, role.Colour(0), 2.5f);
        line.LinePattern = role.Pattern;
        line.LegendText = Overlays is [] ? "" : distribution.Label + remark;
        return line;
    }
}
