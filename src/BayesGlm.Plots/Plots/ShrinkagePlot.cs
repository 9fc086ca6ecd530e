using BayesGlm.Text;
using ScottPlot;

namespace BayesGlm.Plots;

/// <summary>Each unit's own value, the regression's mean for it, and its estimate between them.</summary>
internal static class ShrinkagePlot
{
    private const int MostUnits = 30;

    public static Plot Draw(IEnumerable<ShrunkUnit> units, ShrinkagePlotOptions options)
    {
        units = options.Category is { } category ? OfCategory([.. units], category) : units;
        ShrunkUnit[] ranked = [.. units.Where(unit => double.IsFinite(unit.Mean)).OrderByDescending(unit => unit.Mean)];
        if (ranked.Length == 0)
        {
            throw GlmException.Of(
                $"There are no units with an estimate to draw.",
                $"A fit that was saved without its rows gives them again through Shrink.");
        }

        if (options.Names is { } names && ranked.Max(unit => unit.SourceIndex) is int last && last >= names.Count)
        {
            throw GlmException.Of(
                $"There are {names.Count} names, but a unit is in {Quoted.Row(last)}.",
                $"Give a name for each row of the data.");
        }

        string?[] categories = [.. ranked.Select(unit => unit.Category).Distinct()];
        var chart = new Chart(categories is [string only] ? $"Probability of {only}" : "Mean of the unit", "");
        ShrunkUnit[] shown = ranked;
        if (ranked.Length > MostUnits)
        {
            shown = [.. Enumerable.Range(0, MostUnits).Select(step =>
                ranked[(int)Math.Round(step * (ranked.Length - 1.0) / (MostUnits - 1))])];
            chart.Note($"{Words.Count(MostUnits)} of {Words.Count(ranked.Length)} units, evenly spaced in rank");
        }

        string[] labels = Array.ConvertAll(shown, Label);
        Interval rows = chart.NameRows(labels);
        Interval[] intervals = Array.ConvertAll(shown, unit => unit.Interval(options.Level));
        var marks = shown.SelectMany(unit => new[] { unit.Observed, unit.PriorMean, unit.Mean });
        Interval view = Chart.Span([.. marks, .. intervals.SelectMany(each => new[] { each.Lower, each.Upper })], 0.03);
        foreach ((int row, ShrunkUnit unit) in shown.Index())
        {
            if (!double.IsNaN(intervals[row].Lower + intervals[row].Upper))
            {
                chart.Bar(intervals[row], -row, view, Chart.Colour(0).WithAlpha(0.25), 6);
            }

            if (double.IsFinite(unit.Observed))
            {
                chart.Segment(new(unit.Observed, -row), new(unit.Mean, -row), Chart.Ink, 1);
            }
        }

        chart.Dots(Places(unit => unit.Observed), Chart.Ink, 7, MarkerShape.OpenCircle).LegendText = "Observed";
        chart.Dots(Places(unit => unit.PriorMean), Chart.Colour(1), 8, MarkerShape.FilledDiamond).LegendText =
            "Regression";
        chart.Dots(Places(unit => unit.Mean), Chart.Colour(0)).LegendText =
            $"Estimate and {Words.Percent(options.Level)} interval";
        return chart.Finish(view, rows);

        string Label(ShrunkUnit unit) => (options.Names?[unit.SourceIndex] ?? Quoted.Row(unit.SourceIndex))
            + (categories.Length > 1 ? $", {unit.Category}" : "");

        IEnumerable<Coordinates> Places(Func<ShrunkUnit, double> value) =>
            shown.Select((unit, row) => new Coordinates(value(unit), -row));
    }

    private static ShrunkUnit[] OfCategory(ShrunkUnit[] units, string category)
    {
        string[] known = [.. units.Select(unit => unit.Category).OfType<string>().Distinct()];
        string remedy = known is [] ? "Only those of a multinomial have one." : $"Name one of {Quoted.List(known)}.";
        return known.Contains(category)
            ? Array.FindAll(units, unit => unit.Category == category)
            : throw GlmException.Of($"No unit has the category {Quoted.Text(category)}. {remedy}");
    }
}
