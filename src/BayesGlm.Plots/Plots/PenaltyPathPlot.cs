using ScottPlot;

namespace BayesGlm.Plots;

/// <summary>An elastic net's fits against the log of λ, which falls from left to right.</summary>
internal static class PenaltyPathPlot
{
    public static Plot Coefficients(PenaltyPath path)
    {
        double[] places = PlacesOf(path);
        (string Name, double[] Heights)[] lines =
        [
            .. path.Fits[0].Coefficients.Names
                .Select((name, j) => (Name: name, Heights: path.Fits.Select(fit => Standardised(fit, j)).ToArray()))
                .Where(line => line.Heights.Any(height => Math.Abs(height) > 0))
                .OrderByDescending(line => Math.Abs(line.Heights[^1])),
        ];
        Chart chart = NewChart(path, "Coefficient × SD of its column");
        Interval y = Chart.Span([0, .. lines.SelectMany(line => line.Heights)]);
        Array.ForEach([.. lines.Skip(Chart.Colours)], line => chart.Line(Along(line.Heights), Colors.Silver, 1));
        foreach ((int k, (string name, double[] heights)) in lines.Take(Chart.Colours).Index())
        {
            chart.Line(Along(heights), Chart.Colour(k)).LegendText = Words.Of(name, 20);
        }

        if (lines.Length > Chart.Colours)
        {
            chart.Note($"The {Chart.Colours} largest of {Words.Count(lines.Length)} that leave 0 are named");
        }

        if (path.Choices is var (best, sparser))
        {
            Array.ForEach([best, sparser], step => chart.Guide(new(places[step], y.Lower), new(places[step], y.Upper)));
            chart.Note("Dashed: the one-standard-error fit and the best");
        }

        return chart.Finish(Chart.Span(places, 0.02), y, Edge.Right);

        double Standardised(GlmFit fit, int j) =>
            fit.Coefficients[j].Estimate * path.ColumnDeviations[j % path.ColumnDeviations.Length];

        IEnumerable<Coordinates> Along(double[] heights) => places.Zip(heights, (x, at) => new Coordinates(x, at));
    }

    public static Plot CrossValidation(PenaltyPath path)
    {
        (int best, int sparser) = path.RequireChoices();
        double[] places = PlacesOf(path);
        (double X, double Mean, double Error)[] curve = [.. places.Zip(path.Deviances, path.DevianceStandardErrors)];
        (double X, double Lower, double Upper)[] limits = [.. curve
            .Where(at => double.IsFinite(at.Mean))
            .Select(at => (at.X, at.Mean - at.Error, at.Mean + at.Error))];
        Chart chart = NewChart(path, "Cross-validated deviance");
        Interval x = Chart.Span(places, 0.02), y = Chart.Span(limits.SelectMany(at => new[] { at.Lower, at.Upper }));
        double bound = curve[best].Mean + curve[best].Error;
        chart.Band(limits, Chart.Colour(0).WithAlpha(0.15));
        chart.Guide(new(x.Lower, bound), new(x.Upper, bound));
        chart.Line(
            curve.Where(at => double.IsFinite(at.Mean)).Select(at => new Coordinates(at.X, at.Mean)), Chart.Colour(0));
        Mark(sparser, "Within one SE", 2, MarkerShape.FilledDiamond);
        Mark(best, "Best", 1, MarkerShape.FilledCircle);
        chart.Note($"The mean over {Words.Count(path.Folds)} folds, with one standard error on either side");
        return chart.Finish(x, y);

        void Mark(int step, string name, int colour, MarkerShape shape) =>
            chart.Dots([new(places[step], curve[step].Mean)], Chart.Colour(colour), 11, shape).LegendText =
                $"{name}: λ = {Words.Number(path.Lambdas[step])}, {Words.Count(path.Fits[step].Rank)} not 0";
    }

    private static double[] PlacesOf(PenaltyPath path) => path.Lambdas[0] > path.Lambdas[^1]
        ? [.. path.Lambdas.Select(lambda => -Math.Log10(lambda))]
        : throw GlmException.Of($"A line needs at least two values of lambda. Give more.");

    private static Chart NewChart(PenaltyPath path, string yLabel)
    {
        var chart = new Chart("Penalty λ (log scale)", yLabel);
        var ticks = CurvePlot.LogTicks(Math.Log10(path.Lambdas[^1]), Math.Log10(path.Lambdas[0]));
        chart.SetTicks(ticks.Select(((double Place, string Label) tick) => (-tick.Place, tick.Label)));
        return chart;
    }
}
