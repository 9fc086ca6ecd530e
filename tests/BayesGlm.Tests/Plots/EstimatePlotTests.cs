using System.Globalization;
using System.Xml.Linq;
using ScottPlot;
using static BayesGlm.Tests.Plots.Drawn;

namespace BayesGlm.Tests.Plots;

public class EstimatePlotTests
{
    [Fact]
    public void Coefficients_are_drawn_from_the_top_without_the_intercept()
    {
        GlmFit fit = Glm.FromFormula("days ~ eth + sex", Sample("quine"), Family.Poisson()).Fit();
        Plot plot = fit.PlotCoefficients(new() { Level = 0.5 });

        Assert.Equal(["ethN", "sexM"], plot.Names(Edge.Left));
        Assert.Equal([new(fit.Coefficients[1].Estimate, 0), new(fit.Coefficients[2].Estimate, -1)], plot.Dots());
        Assert.Equal(fit.Coefficients.Skip(1).Select(each => each.Interval(0.5)), plot.Bars().Select(bar => new Interval(bar.Start.X, bar.End.X)));
        Refused("Did you mean 'sexM'", () => fit.PlotCoefficients(new() { Names = ["sexm"] }));
        Refused("0 coefficients", () => fit.PlotCoefficients(new() { Names = [] }));
    }

    [Fact]
    public void Aliased_and_infinite_coefficients_are_marked_in_words()
    {
        Dataset data = Sample("separated");
        Glm model = Glm.FromFormula("y ~ x + twice", data.With("twice", data.Numbers("x").Select(x => 2 * x)), Family.Binomial());
        Plot plot = model.Sensitivity([null, Prior.Jeffreys]).PlotCoefficients();

        Assert.Equal(["infinite →", "aliased", "aliased"], plot.Writing());
        Assert.Equal(["no prior", "Jeffreys"], plot.Keys());
        Assert.Single(plot.Dots());
    }

    [Fact]
    public void Shrinkage_keeps_the_first_and_last_units_and_their_names()
    {
        Dataset litters = Sample("low-iron-rats");
        EmpiricalBayesFit shrunk = Glm.FromFormula("cbind(dead, litter_size - dead) ~ hb", litters, Family.Binomial()).FitEmpiricalBayes();
        string[] names = [.. litters.Rows.Select(row => new string('x', 1 + (row.Index / 26)) + (char)('a' + (row.Index % 26)))];
        Plot plot = shrunk.Rows.PlotShrinkage(new() { Names = names });

        ShrunkUnit top = shrunk.Rows.MaxBy(unit => unit.Mean)!;
        Assert.Equal([top.Observed, top.PriorMean, top.Mean], plot.Dots().Where(dot => dot.Y == 0).Select(dot => dot.X));
        Assert.Equal(new(shrunk.Rows.Min(unit => unit.Mean), -29), plot.Dots()[^1]);
        Assert.Equal(names[top.SourceIndex], plot.Names(Edge.Left)[0]);
        Assert.Contains("30 of 58", plot.Notes(), StringComparison.Ordinal);
        Refused("a name for each row", () => shrunk.Rows.PlotShrinkage(new() { Names = ["one"] }));
        Refused("no units", () => shrunk.Rows.Take(0).PlotShrinkage());
    }

    [Fact]
    public void Names_stay_text_in_svg()
    {
        string[] levels = ["<script>a</script>", "A & \"B\" ]]>", "two\r\nlines\u0001", new string('w', 5000) + "1", new string('w', 5000) + "2", "\ud800\uffff"];
        Dataset data = Dataset.Empty.With("<g>", [.. levels, .. levels]).WithLevels("<g>", levels).With("y", Enumerable.Range(0, 12));
        GlmFit fit = Glm.FromFormula("y ~ `<g>`", data, Family.Normal()).Fit();
        Plot curve = fit.PlotCurve(data, "<g>");

        Assert.Equal(
            ["<script>a</script>", "A & \"B\" ]]>", "two lines\\u0001", "wwwwwwwwwwwww…wwwww1", "wwwwwwwwwwwww…wwwww2", "\ufffd\ufffd"], curve.Names(Edge.Bottom));
        foreach (Plot plot in new[] { curve, fit.PlotCoefficients(), GlmPlots.PlotCurves(levels.Select(level => (level, fit)), data, "<g>") })
        {
            XElement svg = XElement.Parse(plot.GetSvgXml(720, 480));
            Assert.DoesNotContain(svg.Descendants(), element => element.Name.LocalName == "script" || element.Parent!.Name.LocalName == "text");
            Assert.Equal("PNG"u8, plot.GetImageBytes(720, 480, ImageFormat.Png).AsSpan(1, 3));
        }
    }

    [Fact]
    public void Numbers_are_the_same_in_every_culture()
    {
        GlmFit fit = Glm.FromFormula("days ~ eth + sex", Sample("quine"), Family.Poisson()).Fit();
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (culture.NumberFormat.NumberDecimalSeparator, culture.NumberFormat.NumberGroupSeparator) = (",", ".");
        (CultureInfo before, CultureInfo.CurrentCulture) = (CultureInfo.CurrentCulture, culture);
        try
        {
            Plot plot = fit.PlotCoefficients(new() { Level = 0.995 });

            Assert.Contains("99.5%", plot.Axes.Bottom.Label.Text, StringComparison.Ordinal);
            Assert.Contains("−0.4", plot.Names(Edge.Bottom));
            Assert.Equal("[0.3, 1.5]", string.Format(culture, "{0:F1}", new Interval(0.26, 1.5)));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }
}
