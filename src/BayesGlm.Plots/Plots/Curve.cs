using ScottPlot;

namespace BayesGlm.Plots;

/// <summary>One series of means along an axis, and how it is drawn.</summary>
internal sealed record Curve(string Label, Color Colour, int Style, Role Role, Estimate[] Means)
{
    private static readonly LinePattern[] Patterns =
        [LinePattern.Solid, LinePattern.DenselyDashed, LinePattern.Dotted, LinePattern.Dashed];

    private static readonly MarkerShape[] Shapes =
        [MarkerShape.FilledCircle, MarkerShape.FilledSquare, MarkerShape.FilledDiamond, MarkerShape.FilledTriangleUp];

    public static int Styles => Patterns.Length;

    /// <summary>A prior's band does not show how steep its curves are, which single draws do.</summary>
    public static void DrawExample(Chart chart, double[] means, double[] places, Interval view) => chart.Line(
        places.Zip(means, (x, mean) => new Coordinates(x, Chart.Near(mean, view))), Chart.Colour(0).WithAlpha(0.35), 1);

    public void DrawBand(Chart chart, double[] places, Interval view, double opacity)
    {
        foreach (int[] run in Runs(mean => mean.HasInterval))
        {
            var limits = run.Select(i => Means[i].Near(view));
            (double X, double Lower, double Upper)[] band =
                [.. run.Zip(limits, (i, at) => (places[i], at.Lower, at.Upper))];
            if (Role == Role.Fit)
            {
                // A fit's band nearly covers its posterior's, so only its edges are drawn.
                DrawEdge(band.Select(at => new Coordinates(at.X, at.Lower)));
                DrawEdge(band.Select(at => new Coordinates(at.X, at.Upper)));
            }
            else
            {
                chart.Band(band, Colour.WithAlpha(opacity));
            }
        }

        void DrawEdge(IEnumerable<Coordinates> edge) => chart.Line(edge, Colour, 1.2f).LinePattern = Role.Pattern;
    }

    public void DrawLine(Chart chart, double[] places, Interval view)
    {
        foreach ((int order, int[] run) in Runs(mean => !double.IsNaN(mean.Value)).Index())
        {
            var points = run.Select(i => new Coordinates(places[i], Chart.Near(Means[i].Value, view)));
            var line = chart.Line(points, Colour, 2.5f);
            line.LinePattern = Patterns[Style];
            line.LegendText = order == 0 ? Label : "";
        }
    }

    public void DrawLevels(Chart chart, double shift, Interval view)
    {
        foreach ((int place, Estimate mean) in Means.Index().Where(level => level.Item.HasInterval))
        {
            (double lower, double upper) = mean.Near(view);
            chart.Segment(new(place + shift, lower), new(place + shift, upper), Colour, 2.5f);
        }

        var means = Means.Select((mean, place) => new Coordinates(place + shift, mean.Value));
        chart.Dots(means, Colour, 10, Shapes[Style]).LegendText = Label;
    }

    /// <summary>The runs of adjacent places where a condition holds, so that nothing is drawn across a gap.</summary>
    private IEnumerable<int[]> Runs(Func<Estimate, bool> holds) =>
        Enumerable.Range(0, Means.Length)
            .Where(i => holds(Means[i]))
            .Index()
            .GroupBy(kept => kept.Item - kept.Index, kept => kept.Item)
            .Select(run => run.ToArray());
}
