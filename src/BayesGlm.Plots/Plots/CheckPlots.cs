using BayesGlm.Numerics;
using BayesGlm.Text;
using MathNet.Numerics.Distributions;
using ScottPlot;

namespace BayesGlm.Plots;

/// <summary>Plots that show whether a model suits its data.</summary>
internal static class CheckPlots
{
    private const int MostPoints = 5_000, Columns = 160, Rows = 100;

    public static Plot Residuals(GlmFit fit, Dataset data, ResidualOptions? options)
    {
        (IReadOnlyList<Residual> residuals, ResidualKind kind) = Find(fit, data, options);
        string xLabel = options?.Category is { } category ? $"Log probability of {category}" : "Linear predictor";
        var chart = new Chart(xLabel, NameOf(kind));
        NoteGroups(chart, fit);
        Func<int, double> weight = Multiplicity(fit, data);
        Row[] rows = Finite(chart, residuals.Select(row => new Row(row.SourceIndex, PointOf(row))));
        Interval x = Chart.Span(rows.Select(row => row.Point.X));
        Interval y = Chart.Span([0, .. rows.Select(row => row.Point.Y)]);
        chart.Guide(new(x.Lower, 0), new(x.Upper, 0));
        Cloud(chart, rows, x, y);
        int runs = Math.Clamp((int)Math.Sqrt(rows.Length) / 2, 1, 30);
        if (Point.Pool(rows.Select(row => row.Point), runs) is { Length: > 2 } means)
        {
            chart.Line(means.Select(mean => mean.Place), Chart.Colour(1), 2.5f).LegendText = "Local mean";
        }

        return chart.Finish(x, y);

        Point PointOf(Residual row) => new(row.LinearPredictor, row.Value, weight(row.SourceIndex));
    }

    public static Plot NormalQuantiles(GlmFit fit, Dataset data, ResidualOptions? options)
    {
        (IReadOnlyList<Residual> residuals, ResidualKind kind) = Find(fit, data, options);
        var chart = new Chart("Normal quantile", NameOf(kind));
        NoteGroups(chart, fit);
        Func<int, double> weight = Multiplicity(fit, data);

        // An infinite residual cannot be drawn, but it keeps its rank.
        Residual[] sorted = [.. residuals.Where(row => !double.IsNaN(row.Value)).OrderBy(row => row.Value)];
        double total = sorted.Sum(row => weight(row.SourceIndex));
        double below = 0;
        var ranked = new Row[sorted.Length];
        foreach ((int rank, Residual row) in sorted.Index())
        {
            double own = weight(row.SourceIndex);
            ranked[rank] = new(row.SourceIndex, new(Quantiles.Normal((below + (own / 2)) / total), row.Value, own));
            below += own;
        }

        Row[] rows = Finite(chart, ranked);
        Interval x = Chart.Span(rows.Select(row => row.Point.X));

        // Group effects take up part of the residuals if they are fitted, and add to them if they are left out.
        bool hasUnitScale = kind == ResidualKind.Quantile && fit.State.Integration is null;
        bool areStandardNormal = hasUnitScale && Array.TrueForAll(rows, row => row.Point.Weight == 1);
        (double X, double Lower, double Upper)[] band = areStandardNormal ? Envelope(sorted.Length) : [];
        var limits = band.SelectMany(at => new[] { at.Lower, at.Upper });
        Interval y = Chart.Span([.. rows.Select(row => row.Point.Y), .. limits]);
        if (band.Length > 0)
        {
            chart.Band(band, Chart.Grey.WithAlpha(0.2));
            chart.Note("Pointwise 95% band for standard normal residuals");
        }

        (double centre, double slope) = kind == ResidualKind.Quantile ? (0, 1) : ThroughQuartiles(rows);
        chart.Guide(new(x.Lower, centre + (slope * x.Lower)), new(x.Upper, centre + (slope * x.Upper)));
        Cloud(chart, rows, x, y, numberedRows: 0);
        return chart.Finish(x, y);
    }

    public static Plot Influence(GlmFit fit, Dataset data)
    {
        var chart = new Chart("Leverage", "Cook's distance");
        var all = fit.Influence(data).Select(row => new Row(row.SourceIndex, new(row.Leverage, row.CooksDistance, 1)));
        Row[] rows = Finite(chart, all);
        Interval x = Chart.Span([0, .. rows.Select(row => row.Point.X)]);
        Interval y = Chart.Span([0, .. rows.Select(row => row.Point.Y)]);
        Cloud(chart, rows, x, y);
        return chart.Finish(x, y);
    }

    private static (IReadOnlyList<Residual>, ResidualKind) Find(GlmFit fit, Dataset data, ResidualOptions? options)
    {
        try
        {
            ResidualOptions chosen = options ?? new() { Kind = ResidualKind.Quantile };
            return (fit.Residuals(data, chosen), chosen.Kind);
        }
        catch (GlmException) when (options is null && !fit.Family.HasParts)
        {
            // The family has no distribution, or the counts are not whole. Any other fault is met again here.
            return (fit.Residuals(data), ResidualKind.Deviance);
        }
    }

    private static void NoteGroups(Chart chart, GlmFit fit)
    {
        if (fit.State.Integration is not null)
        {
            chart.Note(fit.Groups.Count > 0
                ? "Residuals are measured from each group's own fit"
                : "Residuals are measured from a typical group, so they include the group effects");
        }
    }

    private static string NameOf(ResidualKind kind) => kind switch
    {
        ResidualKind.StandardisedDeviance => "Standardised deviance residual",
        ResidualKind.StandardisedPearson => "Standardised Pearson residual",
        _ => $"{kind} residual",
    };

    /// <summary>How many observations each row of the data stands for.</summary>
    private static Func<int, double> Multiplicity(GlmFit fit, Dataset data)
    {
        double[]? values = fit.State.Model.Weights is { Kind: not WeightKind.Precision } weights
            ? data.Numbers(weights.Column)
            : null;
        return row => values?[row] ?? 1;
    }

    private static Row[] Finite(Chart chart, IEnumerable<Row> rows)
    {
        Row[] all = [.. rows];
        Row[] finite = Array.FindAll(all, row => row.Point.IsFinite);
        if (finite.Length == 0)
        {
            throw GlmException.Of(
                $"No row has a finite value to draw, as when the data are separated or the fit is exact.",
                $"Use a prior, or fewer terms.");
        }

        if (finite.Length < all.Length)
        {
            string count = $"{Words.Count(all.Length - finite.Length)} of {Words.Count(all.Length)}";
            chart.Note($"Not drawn: {count} rows, whose values are infinite or undefined");
        }

        return finite;
    }

    /// <summary>
    /// Draws the rows and numbers the furthest from zero. Of very many, one in each cell of a grid keeps every outlier.
    /// </summary>
    public static void Cloud(Chart chart, Row[] rows, Interval x, Interval y, int numberedRows = 3)
    {
        Row[] furthest = [.. rows.OrderByDescending(row => Math.Abs(row.Point.Y)).Take(numberedRows)];
        Row[] drawn = rows.Length <= MostPoints ? rows : [.. furthest.Concat(rows).DistinctBy(row => Cell(row.Point))];
        if (drawn.Length < rows.Length)
        {
            chart.Note($"Of {Words.Count(rows.Length)} rows, only one is drawn where several would overlap");
        }

        chart.Dots(drawn.Select(row => row.Point.Place), Chart.Colour(0).WithAlpha(0.6), drawn.Length > 500 ? 4 : 7);
        List<Point> numbered = [];
        foreach ((int index, Point point) in furthest)
        {
            if (!numbered.Exists(other => WouldCollide(point, other)))
            {
                chart.Write(Quoted.Row(index), point.Place, isToLeft: Share(point.X, x) > 0.5, Chart.Ink);
                numbered.Add(point);
            }
        }

        bool WouldCollide(Point one, Point other) =>
            Math.Abs(Share(other.X, x) - Share(one.X, x)) < 0.12
            && Math.Abs(Share(other.Y, y) - Share(one.Y, y)) < 0.04;

        int Cell(Point point) => ((int)(Share(point.X, x) * Columns) * Rows) + (int)(Share(point.Y, y) * Rows);

        static double Share(double value, Interval range) => (value - range.Lower) / (range.Upper - range.Lower);
    }

    /// <summary>
    /// The central 95% of normal order statistics, which are beta on the uniform scale, at evenly spaced places.
    /// </summary>
    private static (double, double, double)[] Envelope(int count)
    {
        double reach = Quantiles.NormalUpper(0.5 / count);
        return [.. Enumerable.Range(-50, 101).Select(RankAt).Distinct().Select(rank => (
            Quantiles.Normal((rank - 0.5) / count),
            Quantiles.Normal(Quantiles.Beta(0.025, rank, count + 1 - rank)),
            Quantiles.Normal(Quantiles.BetaUpper(0.025, rank, count + 1 - rank))))];

        double RankAt(int step) =>
            Math.Clamp(Math.Round((count * Normal.CDF(0, 1, reach * step / 50)) + 0.5), 1, count);
    }

    private static (double Centre, double Slope) ThroughQuartiles(Row[] rows)
    {
        double quartile = Quantiles.Normal(0.75);
        Point lower = rows.MinBy(row => Math.Abs(row.Point.X + quartile)).Point;
        Point upper = rows.MinBy(row => Math.Abs(row.Point.X - quartile)).Point;
        double slope = upper.X > lower.X ? (upper.Y - lower.Y) / (upper.X - lower.X) : 0;
        return (lower.Y - (slope * lower.X), slope);
    }

    public readonly record struct Row(int SourceIndex, Point Point);
}
