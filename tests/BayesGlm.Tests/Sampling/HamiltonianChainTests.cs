using BayesGlm.Draws;
using BayesGlm.Estimators.Hamiltonian;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Tests.Sampling;

public class HamiltonianChainTests
{
    private delegate double LogDensity(ReadOnlySpan<double> x, Span<double> gradient);

    [Fact]
    public void A_nearly_normal_density_takes_three_gradients_a_draw()
    {
        // The logarithm of a Gamma(400) variable, in each of five coordinates.
        var density = new Density((x, gradient) => LogGamma(400, x, gradient));

        Posterior draws = Sample(density, 5, centre: Math.Log(400), spread: 0.05);

        draws.Coefficients.Should().AllSatisfy(x => MonteCarlo.Agrees(SpecialFunctions.DiGamma(400), Math.Sqrt(1 / 399.5), x));
        density.Evaluations.Should().BeInRange(0, 33 * draws.DrawCount / 10);
        draws.Warnings.Should().BeEmpty();
    }

    [Fact]
    public void Many_slightly_skewed_coordinates_take_seven_gradients_a_draw()
    {
        // Each is the logarithm of a Gamma(30) variable, whose variance is the trigamma function there.
        var density = new Density((x, gradient) => LogGamma(30, x, gradient));

        Posterior draws = Sample(density, 60, centre: Math.Log(30), spread: 1 / Math.Sqrt(30), draws: 4000);

        draws.Coefficients.Take(5).Should().AllSatisfy(x => MonteCarlo.Agrees(SpecialFunctions.DiGamma(30), Math.Sqrt(1 / 29.5), x));
        density.Evaluations.Should().BeInRange(6 * draws.DrawCount, 8 * draws.DrawCount);
        draws.Divergences.Should().Be(0);
    }

    [Fact]
    public void A_skewed_density_is_sampled_into_both_tails()
    {
        Posterior draws = Sample(new((x, gradient) => LogGamma(1, x, gradient)), 2, centre: 0, spread: 1);

        MonteCarlo.Agrees(-Constants.EulerMascheroni, Math.PI / Math.Sqrt(6), draws.Coefficients[0]);
        MonteCarlo.HasProbability(0.01, draws, draw => draw[1] < Math.Log(-Math.Log(0.99)));
        MonteCarlo.HasProbability(0.01, draws, draw => draw[1] > Math.Log(-Math.Log(0.01)));
    }

    [Fact]
    public void A_wrong_scale_and_an_unknown_correlation_are_learnt()
    {
        // x₀ ~ N(0, 50²) and x₁ | x₀ ~ N(x₀, 3²).
        var density = new Density((x, gradient) =>
        {
            gradient[1] = (x[0] - x[1]) / 9;
            gradient[0] = -x[0] / 2500 - gradient[1];
            return -(x[0] * x[0] / 2500 + (x[0] - x[1]) * (x[0] - x[1]) / 9) / 2;
        });

        Posterior draws = Sample(density, 2, centre: 0, spread: 1);

        MonteCarlo.Agrees(0, 50, draws.Coefficients[0]);
        MonteCarlo.Agrees(0, 3, draws.Coefficients[1].Minus(draws.Coefficients[0]));
        draws.Coefficients[0].EffectiveSampleSize.Should().BeInRange(draws.DrawCount / 3, double.MaxValue);
    }

    [Fact]
    public void A_wall_is_respected_and_is_no_divergence()
    {
        var exponential = new Density((x, gradient) => (gradient[0] = -1) * (x[0] > 0 ? x[0] : double.PositiveInfinity), HasWalls: true);

        Posterior draws = Sample(exponential, 1, centre: 0, spread: 1);

        MonteCarlo.Agrees(1, 1, draws.Coefficients[0]);
        draws.Divergences.Should().Be(0);
    }

    [Fact]
    public void A_funnel_is_reported_as_divergent()
    {
        var funnel = new Density((x, gradient) =>
        {
            gradient[1] = -x[1] * Math.Exp(-2 * x[0]);
            gradient[0] = -x[0] / 9 - 1 - x[1] * gradient[1];
            return -x[0] * x[0] / 18 - x[0] + x[1] * gradient[1] / 2;
        });

        Sample(funnel, 2, centre: 0, spread: 1, draws: 2000).ToString().Should().Contain("trajectories diverged");
    }

    private static double LogGamma(double shape, ReadOnlySpan<double> x, Span<double> gradient)
    {
        double sum = 0;
        for (int j = 0; j < x.Length; j++)
        {
            gradient[j] = shape - Math.Exp(x[j]);
            sum += shape * x[j] - Math.Exp(x[j]);
        }

        return sum;
    }

    private static Posterior Sample(Density density, int dimension, double centre, double spread, int draws = 20_000) => new(MarkovChains.Run(
        [.. Enumerable.Range(0, dimension).Select(j => $"x{j}")],
        new() { Draws = draws, Seed = 1, Threads = 1 },
        random => new HamiltonianChain(
            density, new([.. Enumerable.Repeat(centre, dimension)], spread * Matrix<double>.Build.DenseIdentity(dimension), 0), random, 0.9, default)));

    private sealed record Density(LogDensity Function, bool HasWalls = false) : ILogDensity
    {
        public int Evaluations { get; private set; }

        public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient)
        {
            Evaluations++;
            return Function(position, gradient);
        }

        public void Report(ReadOnlySpan<double> position, Span<double> parameters) => position.CopyTo(parameters);
    }
}
