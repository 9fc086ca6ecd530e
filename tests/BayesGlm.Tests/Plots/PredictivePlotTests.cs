using ScottPlot;
using static BayesGlm.Tests.Plots.Drawn;

namespace BayesGlm.Tests.Plots;

public class PredictivePlotTests
{
    private static readonly Dataset Rows = Dataset.Empty.With("y", [0, 0, 0, 0, 1, 1, 2, 5]).With("wide", [0, 0, 1, 5, 6, 40, 41, 70]);

    [Fact]
    public void A_rootogram_has_the_root_of_each_frequency()
    {
        Plot plot = Draws("y ~ 1", Family.Poisson()).PlotReplicates(Rows);

        Close.Absolute([4, 2, 1, 0, 0, 1], plot.Bands().Select(bar => Math.Pow(bar.Max(corner => corner.Y), 2)), 1e-12);
        plot.Names(Edge.Bottom).Should().Equal("0", "1", "2", "3", "4", "5+");
        plot.Dots().Should().HaveCount(6);
    }

    [Fact]
    public void Wide_counts_share_bars_but_zeros_do_not()
    {
        Plot plot = Draws("wide ~ 1", Family.Poisson()).PlotReplicates(Rows);

        plot.Names(Edge.Bottom).Should().StartWith(["0", "1–5", "6–10"]);
        Close.Absolute([2, 2, 1], plot.Bands().Take(3).Select(bar => Math.Pow(bar.Max(corner => corner.Y), 2)), 1e-12);
    }

    [Fact]
    public void Amounts_with_zeros_get_distribution_functions_and_others_densities()
    {
        Plot steps = Draws("y ~ 1", Family.Tweedie(1.5), 4).PlotReplicates(Rows), densities = Draws("y ~ 1", Family.Normal(), 4).PlotReplicates(Rows);
        Coordinates[] density = densities.Lines()[4];

        steps.Lines()[4].Should().StartWith([new Coordinates(0, 0), new Coordinates(0, 0.5)]);
        densities.Keys().Should().Equal("Observed", "4 replicates");
        density.MaxBy(point => point.Y).X.Should().BeInRange(0, 1);
    }

    [Fact]
    public void The_bars_of_a_share_are_centred_on_its_values()
    {
        PredictiveCheck check = Draws("y ~ 1", Family.Poisson()).Check(Rows, y => y.Count(v => v == 0) / 8.0);

        Plot plot = check.PlotStatistic();

        plot.Keys().Should().Equal("Observed: 0.5");
        plot.Bands().Should().AllSatisfy(bar => bar.Max(corner => corner.Y).Should()
            .Be(check.Replicates.Draws.Count(share => Math.Abs(share - bar.Average(corner => corner.X)) < 1e-9)));
        plot.Bands().Sum(bar => bar.Max(corner => corner.Y)).Should().Be(200);
    }

    [Fact]
    public void A_constant_statistic_is_drawn_and_an_undefined_one_is_not()
    {
        Posterior draws = Draws("y ~ 1", Family.Poisson());

        draws.Check(Rows, _ => 0).PlotStatistic().Notes().Should().Contain("warnings");
        Refused("'statistic' is NaN", () => draws.Check(Rows, _ => double.NaN).PlotStatistic());
    }

    private static Posterior Draws(string formula, Family family, int count = 200) =>
        Glm.FromFormula(formula, Rows, family).Bootstrap(new() { Draws = count, Seed = 1 });
}
