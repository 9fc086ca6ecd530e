using ScottPlot;
using ScottPlot.Plottables;

namespace BayesGlm.Tests.Plots;

/// <summary>Reads what a plot holds, which does not depend on fonts or pixels.</summary>
internal static class Drawn
{
    public static Dataset Sample(string name) => Dataset.ReadCsv(Repository.SampleData(name));

    public static Coordinates[][] Lines(this Plot plot) => [.. plot.GetPlottables<Scatter>().Select(line => line.Data.GetScatterPoints().ToArray())];

    public static Coordinates[] Dots(this Plot plot) => [.. plot.GetPlottables<Markers>().SelectMany(dots => dots.Data.GetScatterPoints())];

    public static Coordinates[][] Bands(this Plot plot) => [.. plot.GetPlottables<Polygon>().Select(band => band.Coordinates)];

    public static LinePlot[] Bars(this Plot plot) => [.. plot.GetPlottables<LinePlot>().Where(line => line.LineWidth > 1)];

    public static string[] Writing(this Plot plot) => [.. plot.GetPlottables<ScottPlot.Plottables.Text>().Select(text => text.LabelText)];

    public static string[] Keys(this Plot plot) => [.. plot.Legend.GetItems().Select(item => item.LabelText)];

    /// <summary>The labels of an axis's ticks, which exist only once the plot is rendered.</summary>
    public static string[] Names(this Plot plot, Edge edge)
    {
        plot.RenderInMemory(720, 480);
        return [.. plot.Axes.GetAxes(edge).Single().TickGenerator.Ticks.Where(tick => tick.IsMajor).Select(tick => tick.Label)];
    }

    public static string Notes(this Plot plot) => plot.Axes.Title.Label.Text;

    public static void Refused(string expected, Func<Plot> draw) =>
        Record.Exception(draw).Should().BeAssignableTo<GlmException>().Which.Message.Should().Contain(expected);
}
