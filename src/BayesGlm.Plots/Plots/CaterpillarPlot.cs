using ScottPlot;

namespace BayesGlm.Plots;

/// <summary>One effect of each level of a grouping factor, with its interval, from the highest down.</summary>
internal static class CaterpillarPlot
{
    private const int MostNames = 30, MostBars = 120, SpacedBars = 80;

    /// <summary>The line skips estimates within this share of both axes from its last point.</summary>
    private const double Unseen = 0.001;

    public static Plot Draw(GroupEffects groups, EffectPlotOptions options)
    {
        string name = options.Name ?? groups.StandardDeviations.Names[0];
        double spread = groups.StandardDeviations[name];
        return Draw(groups.Name, name, groups.Levels.Select(RowOf), Intervals(options), spread);

        Row RowOf(string level) => new(level, Estimate.Of(groups.Effect(level, name), options.Level));
    }

    public static Plot Draw(GroupPosterior groups, EffectPlotOptions options)
    {
        string name = options.Name ?? groups.StandardDeviations.Names[0];
        double spread = groups.StandardDeviations[name].Mean;
        string marks = (groups.HasEffectDraws ? "medians and " : "means and normal ") + Intervals(options);
        return Draw(groups.Name, name, groups.Levels.Select(RowOf), marks, spread);

        Row RowOf(string level) => groups.HasEffectDraws
            ? new(level, Estimate.Of(groups.Effect(level, name), options.Level))
            : new(level, Estimate.Of(groups.EffectSummary(level, name), options.Level));
    }

    private static string Intervals(EffectPlotOptions options) => $"{Words.Percent(options.Level)} intervals";

    private static Plot Draw(string group, string name, IEnumerable<Row> levels, string marks, double spread)
    {
        Row[] ranked = [.. levels.OrderByDescending(row => row.Effect.Value)];
        bool areNamed = ranked.Length <= MostNames;
        string factor = Words.Of(group, 24);
        var chart = new Chart($"{Words.Of(name, 24)}: difference from the population", areNamed ? factor : "Rank");
        chart.Note($"{Words.Count(ranked.Length)} levels of {factor}, with {marks}");
        int[] barred = Barred(chart, ranked.Length);
        if (spread == 0)
        {
            chart.Note("Their standard deviation is estimated at 0, so every effect is 0");
        }
        else if (!areNamed)
        {
            chart.Note($"Highest: {Words.Of(ranked[0].Level, 28)}; lowest: {Words.Of(ranked[^1].Level, 28)}");
        }

        Interval view = Chart.Span([0, .. barred.SelectMany(rank => ranked[rank].Effect.Numbers)]);
        Interval rows = areNamed ? chart.NameRows([.. ranked.Select(row => row.Level)]) : chart.RankRows(ranked.Length);
        chart.Guide(new(0, rows.Lower), new(0, rows.Upper));
        Color colour = Chart.Colour(0);
        foreach (int rank in barred.Where(rank => ranked[rank].Effect.HasInterval))
        {
            chart.Bar(ranked[rank].Effect.Interval, -rank, view, areNamed ? colour : colour.WithAlpha(0.4), 1.5f);
        }

        Coordinates[] estimates = [.. ranked.Select((row, rank) => new Coordinates(row.Effect.Value, -rank))];
        if (barred.Length < ranked.Length)
        {
            chart.Line(Thinned(estimates, view), colour);
        }

        chart.Dots(barred.Select(rank => estimates[rank]), colour, areNamed ? 8 : 4);
        return chart.Finish(view, rows);
    }

    /// <summary>The ranks whose intervals are drawn. They include the first and the last.</summary>
    private static int[] Barred(Chart chart, int count)
    {
        if (count <= MostBars)
        {
            return [.. Enumerable.Range(0, count)];
        }

        chart.Note($"The line joins all the estimates; {Words.Count(SpacedBars)} intervals are drawn, evenly spaced");
        return [.. Enumerable.Range(0, SpacedBars).Select(k => (int)Math.Round(k * (count - 1.0) / (SpacedBars - 1)))];
    }

    private static List<Coordinates> Thinned(Coordinates[] points, Interval view)
    {
        List<Coordinates> kept = [points[0]];
        foreach (Coordinates point in points[1..^1])
        {
            double across = (kept[^1].X - point.X) / (view.Upper - view.Lower);
            double down = (kept[^1].Y - point.Y) / points.Length;
            if (Math.Max(across, down) > Unseen)
            {
                kept.Add(point);
            }
        }

        kept.Add(points[^1]);
        return kept;
    }

    private readonly record struct Row(string Level, Estimate Effect);
}
