using System.Xml.Linq;
using BayesGlm.Tests.Plots;
using ScottPlot;

namespace BayesGlm.Tests.Groups;

public sealed class GroupPlotTests
{
    private static readonly GlmFit Sleep = GroupData.SleepModel.Fit();

    [Theory]
    [InlineData(null, "(Intercept)")]
    [InlineData("Days", "Days")]
    public void Few_levels_are_named_and_sorted_with_their_intervals(string? asked, string name)
    {
        GroupEffects subjects = Sleep.Groups["Subject"];
        string[] levels = [.. subjects.Levels.OrderByDescending(level => subjects.Effect(level, name).Estimate)];
        Coefficient[] effects = Array.ConvertAll(levels, level => subjects.Effect(level, name));

        using Plot plot = subjects.PlotEffects(new() { Name = asked, Level = 0.8 });

        plot.Names(Edge.Left).Should().Equal(levels);
        Close.Relative(effects.Select(effect => effect.Estimate), plot.Dots().Select(dot => dot.X));
        Close.Relative(effects.Select(effect => 2 * 1.2815515655 * effect.StandardError), plot.Bars().Select(bar => bar.End.X - bar.Start.X));
        plot.Notes().Should().Contain("80%");
    }

    [Fact]
    public void A_posteriors_levels_are_sorted_by_their_medians()
    {
        GroupPosterior subjects = GroupData.SleepModel.Bootstrap(new() { Draws = 40, Seed = 1 }).Groups["Subject"];
        Marginal[] effects = [.. subjects.Levels.Select(level => subjects.Effect(level, "Days")).OrderByDescending(effect => effect.Median)];

        using Plot plot = subjects.PlotEffects(new() { Name = "Days", Level = 0.8 });

        plot.Names(Edge.Left).Select(level => $"Days | Subject[{level}]").Should().Equal(effects.Select(effect => effect.Name));
        Close.Relative(effects.Select(effect => effect.Median), plot.Dots().Select(dot => dot.X));
        Close.Relative(effects.Select(effect => effect.Quantile(0.9)), plot.Bars().Select(bar => bar.End.X));
    }

    [Fact]
    public void Summaries_of_effects_get_normal_intervals()
    {
        GroupPosterior herds = GroupData.HerdModel.Sample(new() { Draws = 40, Chains = 1, Warmup = 100, Seed = 1, KeepEffectDraws = false }).Groups[0];
        var effects = herds.Levels.Select(level => herds.EffectSummary(level, "(Intercept)")).OrderByDescending(effect => effect.Estimate);

        using Plot plot = herds.PlotEffects();

        Close.Relative(effects.Select(effect => effect.Estimate + (1.959963985 * effect.StandardError)), plot.Bars().Select(bar => bar.End.X), 1e-6);
        plot.Notes().Should().Contain("means and normal");
    }

    [Theory]
    [InlineData(31, 31)]
    [InlineData(120, 120)]
    [InlineData(121, 80)]
    [InlineData(100_000, 80)]
    public void Many_levels_are_ranked_and_keep_their_extremes(int levels, int bars)
    {
        GroupEffects groups = Rising([.. Enumerable.Range(1, levels).Select(level => $"L{level}")]);

        using Plot plot = groups.PlotEffects();

        plot.Bars().Should().HaveCount(bars);
        plot.Notes().Should().Contain($"Highest: L{levels}; lowest: L1");
        plot.Dots()[0].X.Should().Be(groups.Effect($"L{levels}", "(Intercept)").Estimate);
        plot.Dots()[^1].X.Should().Be(groups.Effect("L1", "(Intercept)").Estimate);
        plot.Lines().Sum(line => line.Length).Should().BeLessThan(2_100);
        plot.Names(Edge.Left).Should().HaveCountLessThan(10).And.StartWith("1");
    }

    [Theory]
    [InlineData(0)]
    [InlineData(40)]
    public void Names_stay_text(int others)
    {
        using Plot plot = Rising(["<script>&\u0001", .. Enumerable.Range(0, others + 1).Select(i => $"L{i}"), "two\nlines"]).PlotEffects();

        XDocument.Parse(plot.GetSvgXml(720, 480)).Descendants().Should().NotContain(element => element.Name.LocalName == "script");
        string.Join(' ', [plot.Notes(), .. plot.Names(Edge.Left)]).Should().Contain("<script>&\\u0001").And.Contain("two lines");
    }

    [Fact]
    public void A_spread_of_zero_is_explained() => Glm.FromFormula("Yield ~ (1 | Batch)", GroupData.Read("Dyestuff2"), Family.Normal())
        .Fit().Groups[0].PlotEffects().Notes().Should().Contain("estimated at 0");

    [Fact]
    public void What_cannot_be_drawn_is_refused()
    {
        Drawn.Refused("'Days'", () => Sleep.Groups[0].PlotEffects(new() { Name = "Day" }));
        Drawn.Refused("(Days | Subject)", () => Sleep.PlotInfluence(GroupData.Sleep));
    }

    [Fact]
    public void A_curve_is_that_of_a_typical_group()
    {
        using Plot plot = Sleep.PlotCurve(GroupData.Sleep.Without("Subject"), "Days");

        // The design is balanced, so this is the line of least squares.
        Coordinates[] line = plot.Lines().Single();
        Close.Relative(line.Select(point => 251.405105 + (10.467286 * point.X)), line.Select(point => point.Y), 1e-6);
        plot.Notes().Should().Contain("typical group");
    }

    [Fact]
    public void Residuals_say_where_they_are_measured_from_and_get_no_band()
    {
        Sleep.PlotResiduals(GroupData.Sleep).Notes().Should().Contain("each group's own fit");
        Sleep.WithoutGroups().PlotResiduals(GroupData.Sleep).Notes().Should().Contain("include the group effects");
        Sleep.PlotNormalQuantiles(GroupData.Sleep).Bands().Should().BeEmpty();
    }

    [Fact]
    public void Coefficients_are_the_populations() => Close.Relative(10.467286, Sleep.PlotCoefficients().Dots().Single().X, 1e-6);

    /// <summary>Groups of two rows, whose means rise in the order given.</summary>
    private static GroupEffects Rising(string[] levels)
    {
        int[] rows = [.. Enumerable.Range(0, 2 * levels.Length)];
        Dataset data = Dataset.Empty.With("g", rows.Select(i => levels[i / 2])).With("y", rows.Select(i => (10.0 * (i / 2) / levels.Length) + (i % 2)));
        return Glm.FromFormula("y ~ (1 | g)", data, Family.Normal()).Fit().Groups["g"];
    }
}
