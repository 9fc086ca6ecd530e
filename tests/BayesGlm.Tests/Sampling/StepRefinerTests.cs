using BayesGlm.Draws;
using BayesGlm.Estimators.Hamiltonian;
using BayesGlm.Numerics;
using MathNet.Numerics.Distributions;

namespace BayesGlm.Tests.Sampling;

public class StepRefinerTests
{
    /// <summary>The step is far too long for the neck, so many are refined, and many of those cannot be retraced.</summary>
    [Fact]
    public void Refined_steps_keep_the_draws_of_a_funnel_exact()
    {
        var draws = new Posterior(MarkovChains.Run(["log scale", "x"], new() { Draws = 200_000, Seed = 1 }, random => new FunnelChain(random)));

        draws.Divergences.Should().Be(0);
        MonteCarlo.Agrees(0, 1, draws.Coefficients[0]);
        MonteCarlo.Agrees(0, 1, draws.Derive(draw => draw[1] * Math.Exp(-draw[0])));
        MonteCarlo.HasProbability(Normal.CDF(0, 1, -2.5), draws, draw => draw[0] < -2.5);
    }

    /// <summary>Neal's funnel: the first coordinate is standard normal, and the log of the second's standard deviation.</summary>
    private sealed class FunnelChain : IMarkovChain, ILogDensity
    {
        private readonly NoUTurn sampler;
        private readonly PhasePoint point;

        public FunnelChain(RandomStream random)
        {
            var dynamics = new Dynamics(this, new SparseWhitening([0, 0], [1, 1], joint: 0), default);
            (sampler, point) = (new(dynamics, random) { Refiner = new(dynamics) }, dynamics.Start(random));
        }

        public bool HasWalls => false;

        public void WarmUp(int? iterations) => Advance();

        public bool Advance() => sampler.Transition(point, stepSize: 1).Diverged;

        public void Read(Span<double> parameters) => Report(point.Position, parameters);

        public void Report(ReadOnlySpan<double> position, Span<double> parameters) => position.CopyTo(parameters);

        public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient)
        {
            (double log, double x) = (position[0], position[1]);
            gradient[1] = -x * Math.Exp(-2 * log);
            gradient[0] = -log - 1 - (x * gradient[1]);
            return (((x * gradient[1]) - (log * log)) / 2) - log;
        }
    }
}
