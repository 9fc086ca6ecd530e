using System.Xml.Linq;
using BayesGlm.Draws;
using ScottPlot;

namespace BayesGlm.Tests.Plots;

public sealed class ChainPlotTests
{
    private static readonly double[] Rising = [.. Enumerable.Range(0, 400).Select(draw => (double)draw)];

    private static readonly PosteriorState State = new()
    {
        Heading = [],
        Names = ["a", "b", "<script>&\u0001 two\nlines"],
        Draws = [Rising, [.. Rising.Select(draw => -2 * draw)], [.. Rising.Select(draw => draw % 200)]],
        Chains = 2,
        Seed = 1,
        Divergences = 2,
        DivergentDraws = [0, 399],
    };

    private static readonly NamedList<Marginal> Quantities = new Posterior(State).Coefficients;

    [Fact]
    public void Chains_apart_share_no_ranks() =>
        Heights(Quantities["a"]).Select(height => height > 0).Should().Equal(Enumerable.Range(0, 40).Select(bar => bar is < 10 or >= 30));

    [Fact]
    public void Like_chains_are_level_with_their_guides_however_many_draws_tie()
    {
        using Plot plot = Only([.. Rising.Select(draw => draw % 200 < 150 ? 0.0 : 1)], chains: 2).PlotRanks();

        double[] guides = [.. plot.GetPlottables<ScottPlot.Plottables.LinePlot>().SelectMany(guide => Enumerable.Repeat(guide.Start.Y, 20))];
        Close.Absolute(guides, plot.Bands().Select(bar => bar.Max(corner => corner.Y)), 1e-12);
        plot.Names(Edge.Left).Should().Equal("Chain 1", "Chain 2");
    }

    [Fact]
    public void One_pair_is_drawn_on_its_own_scales_with_the_divergent_draws_last()
    {
        using Plot plot = Quantities.Take(2).PlotPairs();

        plot.Dots().Should().HaveCount(400).And.OnlyContain(dot => dot.Y == -2 * dot.X).And.EndWith([new Coordinates(0, 0), new Coordinates(399, -798)]);
        plot.Keys().Should().Equal("Diverged");
        plot.Notes().Should().Be("400 draws; 2 diverged");
    }

    [Fact]
    public void Several_pairs_have_a_panel_each_whose_ticks_are_in_their_places()
    {
        using Plot plot = Quantities.PlotPairs();

        plot.Dots().Should().HaveCount(1_200);
        plot.Names(Edge.Bottom).Should().Equal("100", "300", "−600", "−200");
        Close.Absolute(plot.Dots()[99].X, plot.Axes.Bottom.TickGenerator.Ticks[0].Position, 1e-12);
        Close.Absolute(plot.Dots()[299].Y, plot.Axes.Left.TickGenerator.Ticks[0].Position, 1e-12);
    }

    [Fact]
    public void Thinning_and_long_tails_lose_no_divergent_draw()
    {
        double[] draws = [double.PositiveInfinity, .. Enumerable.Range(1, 9_999).Select(draw => (double)draw)];
        var posterior = new Posterior(State with { Names = ["a", "b"], Draws = [draws, draws], DivergentDraws = [0, 4_001] });

        using Plot plot = posterior.Coefficients.PlotPairs();

        plot.Dots().Should().HaveCount(2_002).And.EndWith(new Coordinates(4_001, 4_001));
        plot.Notes().Should().Contain("2,002 shown").And.Contain("at the edge");
    }

    [Fact]
    public void An_older_file_says_that_its_divergences_are_not_marked() =>
        new Posterior(State with { DivergentDraws = [] }).Coefficients.PlotPairs().Notes().Should().Contain("2 diverged, but the saved file");

    [Fact]
    public void Names_stay_text() => new[] { Quantities.PlotPairs(), Quantities.Skip(1).PlotPairs(), Quantities[2].PlotRanks() }.Should().AllSatisfy(
        plot => XDocument.Parse(plot.GetSvgXml(720, 480)).Descendants().Should().NotContain(element => element.Name.LocalName == "script"));

    [Fact]
    public void What_cannot_be_drawn_is_refused()
    {
        Drawn.Refused("PlotTrace", () => Only(Rising, chains: 0).PlotRanks());
        Drawn.Refused("NaN", () => Only([1, double.NaN], chains: 2).PlotRanks());
        Drawn.Refused("from 2 to 6", () => Quantities.Take(1).PlotPairs());
        Drawn.Refused("different posteriors", () => GlmPlots.PlotPairs([Quantities[0], Only(Rising, chains: 2)]));
    }

    private static Marginal Only(double[] draws, int chains) => new Posterior(State with { Names = ["a"], Draws = [draws], Chains = chains }).Coefficients[0];

    private static IEnumerable<double> Heights(Marginal quantity) =>
        quantity.PlotRanks().Bands().Select(bar => bar.Max(corner => corner.Y) - bar.Min(corner => corner.Y));
}
