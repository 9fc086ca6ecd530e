using ScottPlot;

namespace BayesGlm.Plots;

/// <summary>The Pareto k of each row or group that was left out.</summary>
internal static class ParetoPlot
{
    private const int MostNamedGroups = 30, MostNamed = 3;

    /// <summary>A k beyond these says no more than one at them, and would squeeze the rest together.</summary>
    private const double Lowest = -1, Highest = 3;

    public static Plot Draw(LeaveOneOutScore score)
    {
        IReadOnlyList<LeftOutRow> rows = score.Rows;
        double threshold = score.ParetoThreshold;
        bool areGroups = rows[0].Group is not null, hasNamedColumns = areGroups && rows.Count <= MostNamedGroups;
        string xLabel = hasNamedColumns ? "Group" : areGroups ? "Group, in the order of the data" : "Row";
        var chart = new Chart(xLabel, "Pareto k");
        Mark[] marks = [.. rows.Select((row, i) => new Mark(row, new(
            hasNamedColumns ? i : areGroups ? i + 1 : row.SourceIndex + 1, Math.Clamp(row.ParetoK, Lowest, Highest))))];

        Interval x = hasNamedColumns ? new(-0.6, rows.Count - 0.4) : Chart.Span(marks.Select(mark => mark.Place.X));
        Interval y = Chart.Span([0, threshold, .. marks.Select(mark => mark.Place.Y)], 0.08);
        chart.Guide(new(x.Lower, threshold), new(x.Upper, threshold));
        chart.Note($"Importance sampling is unreliable above the dashed line, at {Words.Number(threshold, 2)}");
        if (marks.Any(mark => mark.Place.Y != mark.Row.ParetoK))
        {
            chart.Note($"A k below {Words.Number(Lowest)} or above {Words.Number(Highest)} is drawn at that value");
        }

        ILookup<bool, Mark> byTrouble = marks.ToLookup(mark => mark.Row.IsRefitted || mark.Row.ParetoK > threshold);
        CheckPlots.Row AsRow(Mark mark) => new(mark.Row.SourceIndex, new(mark.Place.X, mark.Place.Y, 1));
        CheckPlots.Cloud(chart, [.. byTrouble[false].Select(AsRow)], x, y, numberedRows: 0);
        ILookup<bool, Mark> byRefit = byTrouble[true].ToLookup(mark => mark.Row.IsRefitted);
        Highlight(chart, byRefit[true], "Refitted", colour: 2, MarkerShape.FilledDiamond);
        Highlight(chart, byRefit[false], "Not refitted", colour: 1, MarkerShape.FilledTriangleUp);
        if (hasNamedColumns)
        {
            chart.NameColumns(rows.Select(row => row.Group!));
        }
        else
        {
            chart.CountAlongX();
            NameWorst(chart, byTrouble[true], x, y);
        }

        return chart.Finish(x, y);
    }

    private static void Highlight(Chart chart, IEnumerable<Mark> marks, string legend, int colour, MarkerShape shape)
    {
        if (marks.Select(mark => mark.Place).ToArray() is [_, ..] places)
        {
            chart.Dots(places, Chart.Colour(colour), 9, shape).LegendText = legend;
        }
    }

    private static void NameWorst(Chart chart, IEnumerable<Mark> marks, Interval x, Interval y)
    {
        List<Coordinates> named = [];
        foreach (var (row, place) in marks.OrderByDescending(mark => mark.Row.ParetoK).Take(MostNamed))
        {
            if (!named.Exists(other => Math.Abs(other.X - place.X) < 0.2 * (x.Upper - x.Lower)
                && Math.Abs(other.Y - place.Y) < 0.04 * (y.Upper - y.Lower)))
            {
                chart.Write(Words.Of(row.Group ?? row.Name, 20), place, place.X > (x.Lower + x.Upper) / 2, Chart.Ink);
                named.Add(place);
            }
        }
    }

    private readonly record struct Mark(LeftOutRow Row, Coordinates Place);
}
