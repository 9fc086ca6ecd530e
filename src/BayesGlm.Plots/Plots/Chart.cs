using System.Diagnostics.CodeAnalysis;
using ScottPlot;
using ScottPlot.AxisPanels;
using ScottPlot.Plottables;
using ScottPlot.TickGenerators;
using SkiaSharp;

namespace BayesGlm.Plots;

/// <summary>A plot in the making, in the look that all of them share.</summary>
[SuppressMessage("Design", "CA1001", Justification = "Finish hands the plot to the caller, who owns it.")]
internal sealed class Chart
{
    /// <summary>The pixels assumed for a horizontal axis, since the size is chosen only when a plot is saved.</summary>
    private const int UsualWidth = 540;

    private const int Steps = 200;

    public static readonly Color Ink = Color.FromHex("#222222"), Grey = Color.FromHex("#777777");

    /// <summary>The colours of Okabe and Ito, which colour-blind readers can tell apart, the palest last.</summary>
    private static readonly Color[] Palette =
        Color.FromHex(["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#B8A900"]);

    /// <summary>On Linux, ScottPlot's own choice can be any installed font.</summary>
    private static readonly string? Sans = Array.Find(
        ["Arial", "Helvetica", "Liberation Sans", "Noto Sans", "DejaVu Sans"],
        SKFontManager.Default.FontFamilies.Contains);

    private readonly Plot plot = new();
    private readonly List<string> notes = [];
    private readonly string font = Fonts.Default == Fonts.Sans ? Sans ?? Fonts.Default : Fonts.Default;

    public Chart(string xLabel, string yLabel)
    {
        StyleAxis(plot.Axes.Bottom, xLabel, tickSpacing: 60);
        StyleAxis(plot.Axes.Left, yLabel, tickSpacing: 36);
        plot.Axes.Top.FrameLineStyle.Width = plot.Axes.Right.FrameLineStyle.Width = 0;
        plot.Axes.Right.MinimumSize = 24;
        plot.Axes.Left.Label.OffsetX = 6;
        plot.Axes.Left.TickLabelStyle.OffsetX = -2;
        plot.Axes.Bottom.TickLabelStyle.OffsetY = 2;
        ((AxisBase)plot.Axes.Left).PaddingBetweenTickAndAxisLabels = new(12, 6);
        plot.Grid.MajorLineColor = Color.FromHex("#EEEEEE");
        Style(plot.Axes.Title.Label, 13, Color.FromHex("#555555"));
        plot.Axes.Title.FullFigureCenter = true;
    }

    public static int Colours => Palette.Length;

    public static Color Colour(int index) => Palette[index % Palette.Length];

    /// <summary>Shifts one of several series that share a row or a level, so that they stand side by side.</summary>
    public static double Dodge(int index, int count) => (index - ((count - 1) / 2.0)) * Math.Min(0.2, 0.7 / count);

    /// <summary>The range of the finite values, with a margin. It is never empty.</summary>
    public static Interval Span(IEnumerable<double> values, double margin = 0.05)
    {
        double[] finite = [.. values.Where(double.IsFinite).DefaultIfEmpty()];
        (double least, double most) = (finite.Min(), finite.Max());
        double size = Math.Max(Math.Abs(least), Math.Abs(most));
        double aroundOne = size > 0 ? 0.1 * size : 1;
        double room = most - least > 1e-11 * size ? margin * (most - least) : aroundOne;
        return new(least - room, most + room);
    }

    /// <summary>
    /// Brings a value that is far outside the view, or infinite, to where it can be drawn and is still out of sight.
    /// </summary>
    public static double Near(double value, Interval view)
    {
        double width = view.Upper - view.Lower;
        return Math.Clamp(value, view.Lower - width, view.Upper + width);
    }

    /// <summary>Evenly spaced places from one end of a range to the other, close enough for a smooth curve.</summary>
    public static double[] Grid(Interval range) =>
        [.. Enumerable.Range(0, Steps + 1).Select(step => double.Lerp(range.Lower, range.Upper, (double)step / Steps))];

    /// <summary>Adds a line to the small print above the plot.</summary>
    public void Note(string text) => notes.Add(text);

    public Scatter Line(IEnumerable<Coordinates> points, Color colour, float width = 2)
    {
        Scatter line = plot.Add.ScatterLine(points.ToArray(), colour);
        line.LineWidth = width;
        return line;
    }

    public LinePlot Segment(Coordinates start, Coordinates end, Color colour, float width = 2)
    {
        LinePlot line = plot.Add.Line(start, end);
        (line.Color, line.LineWidth) = (colour, width);
        return line;
    }

    /// <summary>An interval along one row.</summary>
    public void Bar(Interval interval, double y, Interval view, Color colour, float width = 2) =>
        Segment(new(Near(interval.Lower, view), y), new(Near(interval.Upper, view), y), colour, width);

    /// <summary>A dashed line to judge the rest against.</summary>
    public void Guide(Coordinates start, Coordinates end) =>
        Segment(start, end, Grey, 1).LinePattern = LinePattern.DenselyDashed;

    public Markers Dots(
        IEnumerable<Coordinates> points, Color colour, float size = 8, MarkerShape shape = MarkerShape.FilledCircle)
    {
        Coordinates[] finite = [.. points.Where(point => double.IsFinite(point.X) && double.IsFinite(point.Y))];
        Markers dots = plot.Add.Markers(finite, shape, size, colour);
        dots.MarkerLineWidth = shape == MarkerShape.FilledCircle ? 0 : 1.5f;
        return dots;
    }

    public void Band(IReadOnlyList<(double X, double Lower, double Upper)> limits, Color colour)
    {
        var lower = limits.Select(at => new Coordinates(at.X, at.Lower));
        var upper = limits.Select(at => new Coordinates(at.X, at.Upper));
        Polygon band = plot.Add.Polygon([.. lower, .. upper.Reverse()]);
        (band.FillColor, band.LineWidth) = (colour, 0);
    }

    public void Write(string text, Coordinates place, bool isToLeft, Color colour)
    {
        LabelStyle label = Style(plot.Add.Text(text, place).LabelStyle, 12, colour);
        label.Alignment = isToLeft ? Alignment.MiddleRight : Alignment.MiddleLeft;
        label.OffsetX = isToLeft ? -7 : 7;
    }

    public void WriteAbout(string text, Coordinates centre) =>
        Style(plot.Add.Text(text, centre).LabelStyle, 13, Ink).Alignment = Alignment.MiddleCenter;

    public void HideGrid() => plot.HideGrid();

    /// <summary>
    /// Names the places 0, 1, 2 and so on of the horizontal axis, turning the names on end if they would collide.
    /// </summary>
    public void NameColumns(IEnumerable<string> names)
    {
        string[] labels = [.. names.Select(name => Words.Of(name, 20))];
        SetTicks(labels.Select((label, i) => ((double)i, label)));
        plot.Grid.XAxisStyle.IsVisible = false;
        LabelStyle style = plot.Axes.Bottom.TickLabelStyle;
        using var type = new SKFont(Fonts.GetTypeface(font, bold: false, italic: false), style.FontSize);
        float longest = labels.Max(label => type.MeasureText(label));
        if (labels.Length * (longest + 8) > UsualWidth)
        {
            style.Rotation = -90;
            style.Alignment = Alignment.MiddleRight;
            plot.Axes.Bottom.MinimumSize = 44 + longest;
        }
    }

    public void SetTicks(IEnumerable<(double Place, string Label)> ticks, Edge edge = Edge.Bottom)
    {
        Tick[] major = [.. ticks.Select(tick => Tick.Major(tick.Place, tick.Label))];
        plot.Axes.GetAxes(edge).Single().TickGenerator = new NumericManual(major);
    }

    /// <summary>Names the places 0, −1, −2 and so on of the vertical axis, and gives a range that shows them.</summary>
    public Interval NameRows(IReadOnlyList<string> names)
    {
        Tick[] ticks = [.. names.Select((name, i) => Tick.Major(-i, Words.Of(name)))];
        plot.Axes.Left.TickGenerator = new NumericManual(ticks);
        plot.Axes.Left.TickLabelStyle.FontSize = names.Count > 24 ? 11 : 13;
        return new(0.4 - names.Count, 0.6);
    }

    /// <summary>Numbers the same places from 1, at round ranks, and gives a range that shows them.</summary>
    public Interval RankRows(int count)
    {
        int decade = (int)Math.Pow(10, Math.Floor(Math.Log10(count)) - 1);
        int[] steps = [2 * decade, 5 * decade, 10 * decade, 20 * decade];
        int step = Array.Find(steps, each => count / each <= 7);
        int[] ranks = [1, .. Enumerable.Range(1, count / step).Select(k => k * step)];
        Tick[] ticks = Array.ConvertAll(ranks, rank => Tick.Major(1 - rank, Words.Count(rank)));
        plot.Axes.Left.TickGenerator = new NumericManual(ticks);
        return Span([1 - count, 0], margin: 0.03);
    }

    public void CountAlongX() => ((NumericAutomatic)plot.Axes.Bottom.TickGenerator).IntegerTicksOnly = true;

    public Plot Finish(Interval x, Interval y, Edge legendEdge = Edge.Bottom)
    {
        plot.Axes.SetLimits(x.Lower, x.Upper, y.Lower, y.Upper);
        plot.Title(string.Join('\n', notes));
        Legend legend = plot.Legend;
        (legend.FontName, legend.FontSize, legend.FontColor) = (font, 13, Ink);
        legend.OutlineWidth = 0;
        legend.ShadowColor = legend.BackgroundColor = Colors.Transparent;
        if (legend.GetItems() is { Length: > 0 } items)
        {
            plot.ShowLegend(legendEdge).Padding = new(0, 4);
            legend.SymbolWidth = 26;
            legend.InterItemPadding = new(0, 16, 3, 0);
            legend.TightHorizontalWrapping = true;
            bool isLong = items.Sum(item => item.LabelText.Length + 7) > 84;
            legend.Orientation = isLong || legendEdge == Edge.Right ? Orientation.Vertical : Orientation.Horizontal;
        }

        return plot;
    }

    private void StyleAxis(IAxis axis, string label, float tickSpacing)
    {
        Style(axis.Label, 15, Ink).Text = Words.Of(label, 56);
        Style(axis.TickLabelStyle, 13, Ink);
        axis.MinorTickStyle.Length = 0;
        axis.FrameLineStyle.Color = axis.MajorTickStyle.Color = Grey;
        axis.TickGenerator = new NumericAutomatic { LabelFormatter = TickLabel, MinimumTickSpacing = tickSpacing };

        // A tick at zero can be a rounding error away from it.
        string TickLabel(double value) =>
            Words.Number(Math.Abs(value) < 1e-9 * Math.Abs(axis.Max - axis.Min) ? 0 : value, 12);
    }

    private LabelStyle Style(LabelStyle label, float size, Color colour)
    {
        (label.FontName, label.FontSize, label.Bold, label.ForeColor) = (font, size, false, colour);
        return label;
    }
}
