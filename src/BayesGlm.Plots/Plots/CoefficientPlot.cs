using BayesGlm.Model;
using ScottPlot;

namespace BayesGlm.Plots;

/// <summary>Coefficients with their intervals, a row for each, from one fit or several.</summary>
internal static class CoefficientPlot
{
    private const int MostRows = 60;

    public static Plot Draw(
        (string Label, NamedList<Coefficient> Coefficients)[] fits,
        CoefficientPlotOptions options,
        ModelSpecification? model = null)
    {
        if (fits.Length > Chart.Colours)
        {
            throw GlmException.Of(
                $"There are {fits.Length} priors, and at most {Chart.Colours} can be told apart.",
                $"Compare fewer at a time.");
        }

        string[] names = Chosen(fits[0].Coefficients.Names, options, MostRows, model);
        Series[] series = [.. fits.Select(fit => new Series(fit.Label, RowsOf(fit.Coefficients, names, options)))];
        return Draw(names, series, options, $"Estimate and {Words.Percent(options.Level)} Wald interval");
    }

    public static Plot Draw(Posterior draws, CoefficientPlotOptions options)
    {
        string[] names = Chosen(draws.Coefficients.Names, options, MostRows, draws.State.Model);
        string label = Role.LabelOf(draws.State);
        Series[] series = [new(IsOverlaid(options) ? label : "", RowsOf(draws, names, options))];
        return Draw(names, series, options, $"{label} median and {Words.Percent(options.Level)} interval");
    }

    public static string[] Chosen(
        IReadOnlyList<string> all, CoefficientPlotOptions options, int most, ModelSpecification? model = null)
    {
        string[] slopes = [.. all
            .Skip(model?.Encoding.Layout.Thresholds ?? 0)
            .Except(model?.Encoding.Smooths.SelectMany(smooth => smooth.ColumnNames) ?? [])
            .Where(name => !name.EndsWith("(Intercept)", StringComparison.Ordinal))];
        string[] names = [.. options.Names ?? (slopes.Length > 0 ? slopes : all)];
        return names.Length > 0 && names.Length <= most ? names : throw GlmException.Of(
            $"There are {names.Length} coefficients to draw.",
            $"Choose from 1 to {most} in CoefficientPlotOptions.Names.");
    }

    private static bool IsOverlaid(CoefficientPlotOptions options) => options is not { Prior: null, Fit: null };

    private static Estimate[] RowsOf(NamedList<Coefficient> all, string[] names, CoefficientPlotOptions options) =>
        Array.ConvertAll(names, name => Estimate.Of(all[name], options.Level));

    private static Estimate[] RowsOf(Posterior draws, string[] names, CoefficientPlotOptions options) =>
        Array.ConvertAll(names, name => Estimate.Of(draws.Coefficients[name], options.Level));

    private static Plot Draw(string[] names, Series[] own, CoefficientPlotOptions options, string axis)
    {
        bool isOverlaid = IsOverlaid(options);
        List<Series> series =
            [.. own.Select(each => each.Label == "" && isOverlaid ? each with { Label = "Fit" } : each)];
        if (options.Fit is { } fit)
        {
            series.Add(new(Role.LabelOf(fit), RowsOf(fit.Coefficients, names, options)) { Role = Role.Fit });
        }

        var chart = new Chart(isOverlaid ? $"Estimate and {Words.Percent(options.Level)} interval" : axis, "");
        Interval view = Chart.Span([0, .. series.SelectMany(each => each.Rows).SelectMany(row => row.Numbers)]);
        if (options.Prior is { } prior)
        {
            series.Add(new("Prior", RowsOf(prior, names, options)) { Role = Role.Prior });
            view = WithPrior(chart, view, series[^1].Rows);
        }

        Interval rows = chart.NameRows(names);
        chart.Guide(new(0, rows.Lower), new(0, rows.Upper));
        foreach ((int k, Series each) in series.Index())
        {
            (string label, Estimate[] estimates) = each;
            Color colour = each.Role.Colour(k, own.Length);
            double shift = -Chart.Dodge(k, series.Count);
            foreach ((int row, Estimate estimate) in estimates.Index())
            {
                double y = shift - row;
                if (estimate.HasInterval)
                {
                    chart.Bar(estimate.Interval, y, view, colour);
                }

                if (double.IsNaN(estimate.Value))
                {
                    chart.Write(estimate.Absence, new(0, y), isToLeft: view.Upper <= -view.Lower, colour);
                }
                else if (double.IsInfinity(estimate.Value))
                {
                    bool isAbove = estimate.Value > 0;
                    var edge = new Coordinates(isAbove ? view.Upper : view.Lower, y);
                    chart.Write(isAbove ? "infinite →" : "← infinite", edge, isToLeft: isAbove, colour);
                }
            }

            var places = estimates.Select((estimate, row) => new Coordinates(estimate.Value, shift - row));
            chart.Dots(places, colour, names.Length * series.Count > 30 ? 6 : 9).LegendText = Words.Of(label, 72);
        }

        return chart.Finish(view, rows);
    }

    /// <summary>A vague prior would dwarf the other intervals, so the view goes little past its medians.</summary>
    private static Interval WithPrior(Chart chart, Interval view, Estimate[] prior)
    {
        Interval room = Chart.Span([view.Lower, view.Upper, .. prior.Select(row => row.Value)], margin: 0.3);
        Interval wanted = Chart.Span(prior.SelectMany(row => row.Numbers));
        if (prior.Any(row => !row.Numbers.All(room.Contains)))
        {
            chart.Note("A prior's interval that reaches the edge goes on beyond it");
        }

        return new(Math.Clamp(wanted.Lower, room.Lower, view.Lower), Math.Clamp(wanted.Upper, view.Upper, room.Upper));
    }

    private sealed record Series(string Label, Estimate[] Rows)
    {
        public Role Role { get; init; } = Role.Main;
    }
}
