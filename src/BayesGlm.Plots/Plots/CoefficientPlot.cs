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
            throw GlmException.Of(
                $"There are {fits.Length} priors, and at most {Chart.Colours} can be told apart.",
                $"Compare fewer at a time.");
        }

        string[] names = Chosen(fits[0].Coefficients.Names, options);
        var series = Array.ConvertAll(fits, fit => (fit.Label, RowsOf(fit.Coefficients)));
        return Draw(names, series, $"Estimate and {Words.Percent(options.Level)} Wald interval");

        Estimate[] RowsOf(NamedList<Coefficient> all) => Array.ConvertAll(names, name => Of(all[name]));

        Estimate Of(Coefficient coefficient) => new(coefficient.Estimate, coefficient.Interval(options.Level));
    }

    public static Plot Draw(NamedList<Marginal> marginals, CoefficientPlotOptions options)
    {
        string[] names = Chosen(marginals.Names, options);
        Estimate[] estimates = Array.ConvertAll(names, name => Estimate.Of(marginals[name], options.Level));
        return Draw(names, [("", estimates)], $"Posterior median and {Words.Percent(options.Level)} interval");
    }

    private static string[] Chosen(IReadOnlyList<string> all, CoefficientPlotOptions options)
    {
        string[] slopes = [.. all.Where(name => !name.EndsWith("(Intercept)", StringComparison.Ordinal))];
        string[] names = [.. options.Names ?? (slopes.Length > 0 ? slopes : all)];
        return names.Length is > 0 and <= MostRows ? names : throw GlmException.Of(
            $"There are {names.Length} coefficients to draw.",
            $"Choose from 1 to {MostRows} in CoefficientPlotOptions.Names.");
    }

    private static Plot Draw(string[] names, (string Label, Estimate[] Rows)[] series, string axis)
    {
        var chart = new Chart(axis, "");
        Interval view = Chart.Span([0, .. series.SelectMany(fit => fit.Rows).SelectMany(row => row.Numbers)]);
        Interval rows = chart.NameRows(names);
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
                    chart.Bar(estimate.Interval, y, view, colour);
                }

                if (double.IsNaN(estimate.Value))
                {
                    chart.Write("aliased", new(0, y), isToLeft: view.Upper <= -view.Lower, colour);
                }
                else if (double.IsInfinity(estimate.Value))
                {
                    bool isAbove = estimate.Value > 0;
                    var edge = new Coordinates(isAbove ? view.Upper : view.Lower, y);
                    chart.Write(isAbove ? "infinite →" : "← infinite", edge, isToLeft: isAbove, colour);
                }
            }

            var places = estimates.Select((estimate, row) => new Coordinates(estimate.Value, shift - row));
            chart.Dots(places, colour, names.Length * series.Length > 30 ? 6 : 9).LegendText = Words.Of(label, 72);
        }

        return chart.Finish(view, rows);
    }
}
