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

        plot.Names(Edge.Left).Should().Equal("ethN", "sexM");
        plot.Dots().Should().Equal([new(fit.Coefficients[1].Estimate, 0), new(fit.Coefficients[2].Estimate, -1)]);
        plot.Bars().Select(bar => new Interval(bar.Start.X, bar.End.X))
            .Should().Equal(fit.Coefficients.Skip(1).Select(each => each.Interval(0.5)));
        Refused("Did you mean 'sexM'", () => fit.PlotCoefficients(new() { Names = ["sexm"] }));
        Refused("0 coefficients", () => fit.PlotCoefficients(new() { Names = [] }));
    }

    [Fact]
    public void Aliased_and_infinite_coefficients_are_marked_in_words()
    {
        Dataset data = Sample("separated");
        Glm model = Glm.FromFormula("y ~ x + twice", data.With("twice", data.Numbers("x").Select(x => 2 * x)), Family.Binomial());
        Plot plot = model.Sensitivity([null, Prior.Jeffreys]).PlotCoefficients();

        plot.Writing().Should().Equal("infinite →", "aliased", "aliased");
        plot.Keys().Should().Equal("no prior", "Jeffreys");
        plot.Dots().Should().ContainSingle();
    }

    [Fact]
    public void Shrinkage_keeps_the_first_and_last_units_and_their_names()
    {
        Dataset litters = Sample("low-iron-rats");
        EmpiricalBayesFit shrunk = Glm.FromFormula("cbind(dead, litter_size - dead) ~ hb", litters, Family.Binomial()).FitEmpiricalBayes();
        string[] names = [.. litters.Rows.Select(row => new string('x', 1 + (row.Index / 26)) + (char)('a' + (row.Index % 26)))];
        Plot plot = shrunk.Rows.PlotShrinkage(new() { Names = names });

        ShrunkUnit top = shrunk.Rows.MaxBy(unit => unit.Mean)!;
        plot.Dots().Where(dot => dot.Y == 0).Select(dot => dot.X).Should().Equal(top.Observed, top.PriorMean, top.Mean);
        plot.Dots()[^1].Should().Be(new Coordinates(shrunk.Rows.Min(unit => unit.Mean), -29));
        plot.Names(Edge.Left)[0].Should().Be(names[top.SourceIndex]);
        plot.Notes().Should().Contain("30 of 58");
        Refused("a name for each row", () => shrunk.Rows.PlotShrinkage(new() { Names = ["one"] }));
        Refused("no units", () => shrunk.Rows.Take(0).PlotShrinkage());
    }

    [Fact]
    public void Shrinkage_draws_one_category_of_a_multinomial_or_names_each()
    {
        EmpiricalBayesFit shrunk = Glm.FromFormula("cbind(normal, mild, severe) ~ 1", Sample("pneumoconiosis"), Family.Multinomial()).FitEmpiricalBayes();

        shrunk.Rows.PlotShrinkage(new() { Category = "mild" }).Dots()[^8..].Select(dot => dot.X)
            .Should().Equal(shrunk.Rows.Where(unit => unit.Category == "mild").Select(unit => unit.Mean).OrderDescending());
        shrunk.Rows.PlotShrinkage().Names(Edge.Left).Should().HaveCount(24).And.HaveElementAt(0, "row 1, normal");
        Refused("'severe'", () => shrunk.Rows.PlotShrinkage(new() { Category = "grave" }));
    }

    [Fact]
    public void Names_stay_text_in_svg()
    {
        string[] levels = ["<script>a</script>", "A & \"B\" ]]>", "two\r\nlines\u0001", new string('w', 5000) + "1", new string('w', 5000) + "2", "\ud800\uffff"];
        Dataset data = Dataset.Empty.With("<g>", [.. levels, .. levels]).WithLevels("<g>", levels).With("y", Enumerable.Range(0, 12));
        GlmFit fit = Glm.FromFormula("y ~ `<g>`", data, Family.Normal()).Fit();
        Plot curve = fit.PlotCurve(data, "<g>");

        curve.Names(Edge.Bottom).Should().Equal(
            "<script>a</script>", "A & \"B\" ]]>", "two lines\\u0001", "wwwwwwwwwwwww…wwwww1", "wwwwwwwwwwwww…wwwww2", "\ufffd\ufffd");
        foreach (Plot plot in new[] { curve, fit.PlotCoefficients(), GlmPlots.PlotCurves(levels.Select(level => (level, fit)), data, "<g>") })
        {
            XElement svg = XElement.Parse(plot.GetSvgXml(720, 480));
            svg.Descendants().Should().NotContain(
                element => element.Name.LocalName == "script" || element.Parent!.Name.LocalName == "text");
            plot.GetImageBytes(720, 480, ImageFormat.Png)[1..4].Should().Equal("PNG"u8.ToArray());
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

            plot.Axes.Bottom.Label.Text.Should().Contain("99.5%");
            plot.Names(Edge.Bottom).Should().Contain("−0.4");
            string.Format(culture, "{0:F1}", new Interval(0.26, 1.5)).Should().Be("[0.3, 1.5]");
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }
}
