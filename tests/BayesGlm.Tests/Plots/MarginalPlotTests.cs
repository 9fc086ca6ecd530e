using BayesGlm.Draws;
using MathNet.Numerics.Distributions;
using ScottPlot;
using static BayesGlm.Tests.Plots.Drawn;

namespace BayesGlm.Tests.Plots;

public class MarginalPlotTests
{
    [Fact]
    public void The_density_of_normal_draws_is_normal()
    {
        Plot plot = Exact(p => Normal.InvCDF(0, 1, p)).PlotDensity();

        plot.Lines()[0].Should().AllSatisfy(point => Close.Absolute(Normal.PDF(0, 1, point.X), point.Y, 0.005));
        Close.Absolute([-1.96, 1.96], [plot.Bands()[0].Min(point => point.X), plot.Bands()[0].Max(point => point.X)], 0.002);
        plot.Notes().Should().Contain("95% interval −1.96 to 1.96");
    }

    [Fact]
    public void A_density_keeps_its_height_up_to_a_bound() => Exact(p => p).PlotDensity().Lines()[0].Should().AllSatisfy(point =>
    {
        point.X.Should().BeInRange(0, 1);
        Close.Absolute(1, point.Y, 0.005);
    });

    [Fact]
    public void Long_tails_are_cut_and_counted()
    {
        Plot plot = Exact(p => p > 0.999 ? double.PositiveInfinity : Cauchy.InvCDF(0, 1, p)).PlotDensity();

        plot.Axes.GetLimits().Right.Should().BeInRange(12.7, 40);
        plot.Notes().Should().Contain("2% of the draws lie beyond");
        Close.Absolute(1 / Math.PI, plot.Lines()[0].Max(point => point.Y), 0.02);
    }

    [Fact]
    public void The_cdf_of_uniform_draws_is_the_diagonal() =>
        Exact(p => p).PlotCdf().Lines()[0][1..^1].Should().AllSatisfy(point => Close.Absolute(point.X, point.Y, 1e-4));

    [Fact]
    public void A_long_trace_keeps_each_chain_and_its_extremes()
    {
        double[] draws = [.. Enumerable.Range(0, 20_000).Select(i => i == 12_345 ? 9 : Math.Sin(i))];
        Plot plot = Of(draws, chains: 2).PlotTrace();

        plot.Keys().Should().Equal("Chain 1", "Chain 2");
        plot.Lines()[1].Should().Contain(new Coordinates(2_346, 9));
        plot.Lines()[1].Length.Should().BeInRange(1_000, 2_000);
    }

    [Fact]
    public void Draws_without_a_spread_are_refused()
    {
        Refused("aliased", () => Exact(_ => double.NaN).PlotTrace());
        Refused("no spread", () => Exact(_ => 3).PlotDensity());
        Refused("no spread", () => Exact(p => p < 0.2 ? p : double.PositiveInfinity).PlotCdf());
    }

    /// <summary>Evenly spaced quantiles, which stand for draws without their noise.</summary>
    private static Marginal Exact(Func<double, double> quantile) => Of([.. Enumerable.Range(0, 20_000).Select(i => quantile((i + 0.5) / 20_000))], chains: 0);

    private static Marginal Of(double[] draws, int chains) =>
        new Posterior(new PosteriorState { Heading = [], Names = ["x"], Draws = [draws], Chains = chains, Seed = 0 }).Coefficients[0];
}
