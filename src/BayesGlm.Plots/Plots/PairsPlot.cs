using BayesGlm.Draws;
using ScottPlot;

namespace BayesGlm.Plots;

/// <summary>
/// The draws of each pair of quantities, with those that diverged marked. Several pairs share one plot, in which each
/// quantity has a unit of each axis.
/// </summary>
internal static class PairsPlot
{
    private const int MostQuantities = 6, MostDraws = 2_000;

    /// <summary>The share of its unit that a panel takes.</summary>
    private const double Filled = 0.92;

    public static Plot Draw(Marginal[] quantities)
    {
        RequirePaired(quantities);
        PosteriorState source = quantities[0].Source;
        int[] divergent = Spaced(source.DivergentDraws);
        int[] others = Spaced([.. Enumerable.Range(0, quantities[0].Values.Length).Except(source.DivergentDraws)]);
        Interval[] views = Array.ConvertAll(quantities, View);
        bool isSingle = quantities.Length == 2;
        var chart = isSingle ? new Chart(quantities[0].Name, quantities[1].Name) : new Chart("", "");
        Interval whole = isSingle ? default : Frame(chart, quantities, views);
        chart.Dots(Points(others), Chart.Colour(0).WithAlpha(0.3), isSingle ? 5 : 3);
        chart.Dots(Points(divergent), Chart.Colour(1), isSingle ? 8 : 6, MarkerShape.FilledDiamond).LegendText =
            divergent is [] ? "" : "Diverged";
        chart.Note(Counted(source, others.Length + divergent.Length));
        if (others.Concat(divergent).Any(draw => quantities.Where((each, j) => IsBeyond(each, j, draw)).Any()))
        {
            chart.Note("Draws far out in a tail are drawn at the edge");
        }

        return isSingle
            ? chart.Finish(Padded(views[0]), Padded(views[1]))
            : chart.Finish(whole, new(-whole.Upper, -whole.Lower));

        bool IsBeyond(Marginal quantity, int j, int draw) => !views[j].Contains(quantity.Values[draw]);

        double Shown(int j, int draw) => Math.Clamp(quantities[j].Values[draw], views[j].Lower, views[j].Upper);

        IEnumerable<Coordinates> Points(int[] draws) =>
            from row in Enumerable.Range(0, quantities.Length)
            from column in Enumerable.Range(0, row)
            from draw in draws
            let x = Shown(column, draw)
            let y = Shown(row, draw)
            select isSingle
                ? new Coordinates(x, y)
                : new(Place(x, views[column]) + column, Place(y, views[row]) - row);
    }

    private static void RequirePaired(Marginal[] quantities)
    {
        if (quantities.Length is < 2 or > MostQuantities)
        {
            throw GlmException.Of(
                $"There are {quantities.Length} quantities to draw in pairs. Choose from 2 to {MostQuantities}.");
        }

        foreach (Marginal quantity in quantities)
        {
            quantities[0].RequirePairedWith(quantity);
            MarginalPlots.RequireDefined(quantity);
        }
    }

    private static int[] Spaced(int[] draws) => draws.Length <= MostDraws
        ? draws
        : [.. Enumerable.Range(0, MostDraws).Select(k => draws[(long)k * draws.Length / MostDraws])];

    private static string Counted(PosteriorState source, int drawn)
    {
        int count = source.Draws[0].Length;
        string draws = $"{Words.Count(count)} draws{(drawn < count ? $" ({Words.Count(drawn)} shown)" : "")}";
        return source switch
        {
            { Chains: 0 } => draws,
            { Divergences: 0 } => $"{draws}; none diverged",
            { DivergentDraws: [] } =>
                $"{draws}; {Words.Count(source.Divergences)} diverged, but the saved file does not say which",
            _ => $"{draws}; {Words.Count(source.Divergences)} diverged",
        };
    }

    /// <summary>All the draws, but for tails so long that they would leave the centre a speck.</summary>
    private static Interval View(Marginal quantity)
    {
        Interval centre = Chart.Span(Estimate.Of(quantity, 0.95).Numbers, margin: 1.5);
        return Chart.Span(quantity.Values.Select(draw => Math.Clamp(draw, centre.Lower, centre.Upper)), margin: 0);
    }

    private static Interval Padded(Interval view) => Chart.Span([view.Lower, view.Upper], 0.03);

    /// <summary>Where a value lies about the centre of its panel.</summary>
    private static double Place(double value, Interval view) =>
        0.94 * Filled * (((value - view.Lower) / (view.Upper - view.Lower)) - 0.5);

    /// <summary>Draws the panels, with the names on the diagonal, and gives the range across them.</summary>
    private static Interval Frame(Chart chart, Marginal[] quantities, Interval[] views)
    {
        const double Half = Filled / 2;
        int count = quantities.Length;
        foreach ((int row, Marginal quantity) in quantities.Index())
        {
            chart.WriteAbout(Words.Lines(quantity.Name, 84 / count), new(row, -row));
            for (int column = 0; column < row; column++)
            {
                (double lower, double upper) = (-row - Half, -row + Half);
                chart.Band([(column - Half, lower, upper), (column + Half, lower, upper)], Chart.Grey.WithAlpha(0.08));
            }
        }

        chart.SetTicks(Enumerable.Range(0, count - 1).SelectMany(column => Ticks(column, column)));
        chart.SetTicks(Enumerable.Range(1, count - 1).SelectMany(row => Ticks(row, -row)), Edge.Left);
        chart.HideGrid();
        return new(-0.5, count - 0.5);

        IEnumerable<(double, string)> Ticks(int j, double centre) =>
            RoundValues(views[j]).Select(value => (centre + Place(value, views[j]), Words.Number(value, 12)));
    }

    /// <summary>Two round values, well apart, yet clear of the ends so that neighbours do not collide.</summary>
    private static double[] RoundValues(Interval view)
    {
        double width = view.Upper - view.Lower, decade = Math.Pow(10, Math.Floor(Math.Log10(width)) - 1);
        (double from, double to) = (view.Lower + (0.13 * width), view.Upper - (0.13 * width));
        double[] steps = [10 * decade, 5 * decade, 2 * decade, decade];
        return steps
            .Select(step => new[] { step * Math.Ceiling(from / step), step * Math.Floor(to / step) })
            .First(ends => ends[1] - ends[0] > 0.4 * width);
    }
}
