using System.Text.Json;
using BayesGlm.Numerics;
using BayesGlm.Reweighting;
using BayesGlm.Reweighting.LeavingOut;

namespace BayesGlm.Tests.Reweighting;

public class ParetoSmoothingTests
{
    private static readonly Fixture FromR = JsonSerializer.Deserialize<Fixture>(
        File.ReadAllText(Repository.TestFile("Reweighting/Fixtures/smoothing.json")), JsonSerializerOptions.Web)!;

    public static TheoryData<string> Tails => [.. FromR.Smoothing.Select(each => each.Name)];

    public static TheoryData<string> Stacks => [.. FromR.Stacking.Select(each => each.Name)];

    [Theory]
    [MemberData(nameof(Tails))]
    public void Smoothing_matches_the_loo_package(string name)
    {
        Tail r = FromR.Smoothing.Single(each => each.Name == name);
        double[] logLikelihood = [.. Series(r.Draws / r.Repeats, r.Correlation)
            .SelectMany(x => Enumerable.Repeat(-Math.Pow((r.Spread * x) - r.Shift, 2) / 2, r.Repeats))];
        var smoother = new ParetoSmoother(r.Draws, r.Chains);

        (double elpd, double k) = smoother.LeaveOut(logLikelihood, new double[r.Draws]);
        double efficiency = smoother.RelativeEfficiency(logLikelihood);
        double[] logs = Array.ConvertAll(logLikelihood, value => -value);
        smoother.Smooth(logs, efficiency);
        double total = LogSpace.Sum(logs);
        double[] sorted = [.. logs.Select(log => log - total).OrderDescending()];

        Close.Relative([r.Efficiency, r.K, r.Elpd], [efficiency, k, elpd], 1e-10);
        Close.Absolute(r.LogWeights, [sorted[0], sorted[1], sorted[9], sorted[18], sorted[^1]], 1e-10);
    }

    [Fact]
    public void The_tail_is_found_even_if_the_draws_that_are_sampled_are_the_largest()
    {
        double[] values = Series(4000, 0), descending = [.. values.OrderDescending()];
        double[] unlucky = [.. Enumerable.Range(0, 4000).Select(i => descending[(i % 16 * 250) + (i / 16)])];
        var smoother = new ParetoSmoother(4000, 0);

        smoother.Smooth(unlucky, 1).Should().Be(smoother.Smooth(values, 1));
    }

    [Fact]
    public void A_likelihood_that_does_not_vary_has_no_tail() =>
        new ParetoSmoother(400, 4).LeaveOut([.. Enumerable.Repeat(-2.0, 400)], new double[400])
            .Should().Match<(double Elpd, double K)>(row => Math.Abs(row.Elpd + 2) < 1e-14 && double.IsNegativeInfinity(row.K));

    [Fact]
    public void Ratios_that_hardly_vary_keep_the_shape_of_their_tail()
    {
        // In the limit the excesses are proportional to the differences of the logs, whatever their scale.
        double ShapeAt(double scale) => new ParetoSmoother(1000, 0).Smooth(Array.ConvertAll(Series(1000, 0), x => scale * x), 1);

        Close.Absolute(ShapeAt(1e-9), ShapeAt(1e-12), 1e-8);
    }

    [Theory]
    [InlineData(5_000)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(double.NaN)]
    public void A_ratio_that_dwarfs_the_rest_has_an_infinite_k(double logRatio) =>
        new ParetoSmoother(400, 0).Smooth([.. Series(399, 0), logRatio], 1).Should().Be(double.PositiveInfinity);

    [Theory]
    [MemberData(nameof(Stacks))]
    public void Stacking_matches_the_loo_package(string name)
    {
        Stack r = FromR.Stacking.Single(each => each.Name == name);
        double[][] logs = [.. r.Centres.Zip(r.Scales, (centre, scale) =>
            Array.ConvertAll(Series(200, 0), y => (-Math.Pow((y - centre) / scale, 2) / 2) - Math.Log(scale)))];

        // The package stops short of the maximum by about this much.
        Close.Absolute(r.Weights, Stacking.Weights(logs, [.. Enumerable.Repeat(1.0, 200)]), 1e-5);
    }

    [Fact]
    public void Stacking_weights_are_the_maximum_for_models_near_and_far()
    {
        for (int seed = 0; seed < 300; seed++)
        {
            var random = new RandomStream(seed, 0);
            int models = 2 + (seed % 7), rows = 1 + (seed * 7 % 90);
            double spread = Math.Pow(10, (seed % 8) - 4);
            double[] counts = [.. Enumerable.Range(0, rows).Select(_ => Math.Ceiling(Math.Exp(3 * random.Normal())))];
            double[][] logs = [.. Enumerable.Range(0, models).Select(_ => Array.ConvertAll(counts, _ => (spread * random.Normal()) - 900))];

            double[] weights = Stacking.Weights(logs, counts);

            // A concave score is at its maximum on the simplex if it rises towards no corner.
            double[] mixture = [.. counts.Select((_, i) => LogSpace.Sum([.. logs.Select((model, k) => model[i] + Math.Log(weights[k]))]))];
            double steepest = logs.Max(model => counts.Select((count, i) => count * Math.Exp(model[i] - mixture[i])).Sum() / counts.Sum());
            steepest.Should().BeLessThan(1 + 1e-6, $"seed {seed}");
            Close.Absolute(1, weights.Sum(), 1e-12);
        }
    }

    [Fact]
    public void Models_that_predict_alike_share_their_weight()
    {
        // Alone, the first model would get 3/4: each row is all but impossible under one of the two.
        double[] first = [0, -800], second = [-800, 0];

        Close.Absolute([0.375, 0.25, 0.375], Stacking.Weights([first, second, first], [3, 1]), 1e-6);
    }

    private static double[] Series(int length, double correlation)
    {
        double state = 48271, x = 0;
        return [.. Enumerable.Range(0, length).Select(_ =>
        {
            state = 16807 * state % int.MaxValue;
            return x = (correlation * x) + (Math.Sqrt(1 - (correlation * correlation)) * Quantiles.Normal(state / int.MaxValue));
        })];
    }

    private sealed record Fixture(Tail[] Smoothing, Stack[] Stacking);

    private sealed record Tail(
        string Name, int Chains, int Draws, double Correlation, double Spread, double Shift, int Repeats,
        double Efficiency, double K, double Elpd, double[] LogWeights);

    private sealed record Stack(string Name, double[] Centres, double[] Scales, double[] Weights);
}
