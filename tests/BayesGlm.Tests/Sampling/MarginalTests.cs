using System.Text.Json;
using BayesGlm.Draws;

namespace BayesGlm.Tests.Sampling;

public class MarginalTests
{
    private const double Infinity = double.PositiveInfinity;

    private static readonly Expected[] FromR = JsonSerializer.Deserialize<Expected[]>(
        File.ReadAllText(Repository.TestFile("Sampling/Fixtures/diagnostics.json")), JsonSerializerOptions.Web)!;

    public static TheoryData<string> Series => [.. FromR.Select(series => series.Name)];

    [Theory]
    [MemberData(nameof(Series))]
    public void Summaries_and_diagnostics_match_posterior_and_coda(string name)
    {
        Expected r = FromR.Single(series => series.Name == name);
        Marginal marginal = Of(r.Rebuild(), r.Chains);

        Close.Relative([r.Mean, r.Sd], [marginal.Mean, marginal.StandardDeviation]);
        Close.Relative(r.Quantiles, new[] { 0, 0.025, 0.3, 0.5, 0.975, 1 }.Select(marginal.Quantile));
        Close.Relative([r.Quantiles[1], r.Quantiles[4]], [marginal.Interval(0.95).Lower, marginal.Interval(0.95).Upper]);
        Close.Relative(r.Shortest, [marginal.HighestDensityInterval(0.9).Lower, marginal.HighestDensityInterval(0.9).Upper]);
        Close.Relative(
            [r.RHat, r.Bulk, r.Tail, r.Error],
            [marginal.RHat, marginal.EffectiveSampleSize, marginal.TailEffectiveSampleSize, marginal.MonteCarloError]);
        Close.Relative(r.Geweke, marginal.GewekeZ);
    }

    [Fact]
    public void Diagnostics_do_not_depend_on_the_units()
    {
        Expected r = FromR[0];
        Marginal tiny = Of([.. r.Rebuild().Select(draw => draw * 1e-20)], r.Chains);

        Close.Relative([r.Bulk, r.Tail, 0.7228096612], [tiny.EffectiveSampleSize, tiny.TailEffectiveSampleSize, tiny.GewekeZ[0]]);
    }

    [Fact]
    public void Independent_draws_each_count_in_full()
    {
        Marginal marginal = Of([1, 2, 3, 6]);

        new[] { marginal.EffectiveSampleSize, marginal.TailEffectiveSampleSize }.Should().Equal(4, 4);
        Close.Relative(Math.Sqrt(14.0 / 3) / 2, marginal.MonteCarloError);
        new[] { marginal.ProbabilityAbove(2), marginal.ProbabilityBelow(2) }.Should().Equal(0.5, 0.25);
    }

    [Fact]
    public void Infinite_draws_count_in_quantiles_and_probabilities()
    {
        Marginal marginal = Of([Infinity, 1, 2, 4, Infinity]);

        new[] { marginal.Mean, marginal.Median, marginal.Quantile(0.6), marginal.Quantile(0.9) }
            .Should().Equal(Infinity, 4, Infinity, Infinity);
        marginal.ProbabilityAbove(100).Should().Be(0.4);
        marginal.HighestDensityInterval(0.4).Should().Be(new Interval(1, 4));
        marginal.HighestDensityInterval(0.8).Upper.Should().Be(Infinity);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void One_undefined_draw_makes_every_summary_undefined(int chains)
    {
        Marginal m = Of([.. Enumerable.Range(0, 30).Select(Convert.ToDouble), double.NaN], chains);

        double[] summaries =
        [
            m.Mean, m.StandardDeviation, m.Median, m.Interval(0.5).Upper, m.HighestDensityInterval(0.5).Upper, m.ProbabilityAbove(0),
            m.MonteCarloError, m.EffectiveSampleSize, m.TailEffectiveSampleSize, m.RHat, m.GewekeZ[0],
        ];
        summaries.Should().AllSatisfy(summary => summary.Should().Be(double.NaN));
    }

    [Fact]
    public void A_chain_that_never_moves_has_no_diagnostics()
    {
        Marginal stuck = Of([.. Enumerable.Repeat(0.1, 100)], chains: 2);

        new[] { stuck.RHat, stuck.EffectiveSampleSize, stuck.GewekeZ[1] }.Should().AllSatisfy(value => value.Should().Be(double.NaN));
    }

    [Fact]
    public void A_percentage_is_not_taken_for_a_probability()
    {
        Marginal marginal = Of([1, 2, 3]);

        FluentActions.Invoking(() => marginal.Quantile(50))
            .Should().ThrowExactly<GlmException>().Which.Message.Should().Contain("such as 0.5");
        FluentActions.Invoking(() => marginal.Interval(95))
            .Should().ThrowExactly<GlmException>().Which.Message.Should().Contain("such as 0.95");
        FluentActions.Invoking(() => marginal.HighestDensityInterval(double.NaN))
            .Should().ThrowExactly<GlmException>().Which.Message.Should().Contain("such as 0.95");
    }

    private static Marginal Of(double[] draws, int chains = 0) =>
        new Posterior(new PosteriorState { Heading = [], Names = ["x"], Draws = [draws], Chains = chains, Seed = 1 }).Coefficients[0];

    private sealed record Expected(
        string Name, int Chains, int Length, double Correlation, double Shift, string Shape, double Mean, double Sd,
        double[] Quantiles, double[] Shortest, double RHat, double Bulk, double Tail, double Error, double[] Geweke)
    {
        public double[] Rebuild()
        {
            var draws = new double[Chains * Length];
            double state = 1, x = 0;
            for (int t = 0; t < draws.Length; t++)
            {
                state = 16807 * state % int.MaxValue;
                x = Correlation * x + state / int.MaxValue - 0.5;
                double shifted = x + Shift * (t / Length);
                draws[t] = Shape switch { "skewed" => Math.Exp(3 * shifted), "tied" => Math.Floor(8 * shifted), _ => shifted };
            }

            return draws;
        }
    }
}
