using ScottPlot;

namespace BayesGlm.Plots;

/// <summary>Coefficients with their intervals, a row for each, from one fit or several.</summary>
internal static class CoefficientPlot
{
    private const int MostRows = 60;

    public static Plot Draw((string Label, NamedList<Coefficient> Coefficients)[] fits, CoefficientPlotOptions options)
    {
        if (fits.Length > Chart.Colours)
        {
            throw GlmException.Of($"There are {fits.Length} priors, and at most {Chart.Colours} can be told apart. Compare fewer at a time.");
        }

        string[] names = Chosen(fits[0].Coefficients.Names, options);
        return Draw(
            names,
            [.. fits.Select(fit => (fit.Label, Array.ConvertAll(names, name => new Estimate(fit.Coefficients[name].Estimate, fit.Coefficients[name].Interval(options.Level)))))],
            $"Estimate and {Words.Percent(options.Level)} Wald interval");
    }

    public static Plot Draw(NamedList<Marginal> marginals, CoefficientPlotOptions options)
    {
        string[] names = Chosen(marginals.Names, options);
        return Draw(names, [("", Array.ConvertAll(names, name => Estimate.Of(marginals[name], options.Level)))], $"Posterior median and {Words.Percent(options.Level)} interval");
    }

    private static string[] Chosen(IReadOnlyList<string> all, CoefficientPlotOptions options)
    {
        string[] slopes = [.. all.Where(name => !name.EndsWith("(Intercept)", StringComparison.Ordinal))];
        string[] names = [.. options.Names ?? (slopes.Length > 0 ? slopes : all)];
        return names.Length is > 0 and <= MostRows ? names : throw GlmException.Of($"There are {names.Length} coefficients to draw. Choose from 1 to {MostRows} in CoefficientPlotOptions.Names.");
    }

    private static Plot Draw(string[] names, (string Label, Estimate[] Rows)[] series, string axis)
    {
        var chart = new Chart(axis, "");
        Interval view = Chart.Span([0, .. series.SelectMany(fit => fit.Rows).SelectMany(row => row.Numbers)]), rows = chart.NameRows(names);
        chart.Guide(new(0, rows.Lower), new(0, rows.Upper));
        foreach ((int k, (string label, Estimate[] estimates)) in series.Index())
        {
            Color colour = Chart.Colour(k);
            double shift = -Chart.Dodge(k, series.Length);
            foreach ((int row, Estimate estimate) in estimates.Index())
            {
                double y = shift - row;
                if (estimate.HasInterval)
                {
                    chart.Segment(new(Chart.Near(estimate.Interval.Lower, view), y), new(Chart.Near(estimate.Interval.Upper, view), y), colour);
                }

                if (double.IsNaN(estimate.Value))
                {
                    chart.Write("aliased", new(0, y), view.Upper > -view.Lower ? Alignment.MiddleLeft : Alignment.MiddleRight, colour);
                }
                else if (double.IsInfinity(estimate.Value))
                {
                    bool isAbove = estimate.Value > 0;
                    chart.Write(isAbove ? "infinite →" : "← infinite", new(isAbove ? view.Upper : view.Lower, y), isAbove ? Alignment.MiddleRight : Alignment.MiddleLeft, colour);
                }
            }

            var places = estimates.Select((estimate, row) => new Coordinates(estimate.Value, shift - row)).Where(place => double.IsFinite(place.X));
            chart.Dots(places, colour, names.Length * series.Length > 30 ? 6 : 9).LegendText = Words.Of(label, 72);
        }

        return chart.Finish(view, rows);
    }
}
