using BayesGlm.Draws;

namespace BayesGlm.Tests.Sampling;

/// <summary>Assertions on draws, which allow four Monte Carlo standard errors and insist that those are small.</summary>
internal static class MonteCarlo
{
    private const double Errors = 4;

    public static void HasMean(double mean, Marginal marginal)
    {
        marginal.MonteCarloError.Should().BeInRange(0, marginal.StandardDeviation / 20);
        Close.Absolute(mean, marginal.Mean, Errors * marginal.MonteCarloError);
    }

    public static void Agrees(double mean, double standardDeviation, Marginal marginal)
    {
        HasMean(mean, marginal);
        double[] squares = [.. marginal.Draws.Select(draw => (draw - mean) * (draw - mean))];
        var state = new PosteriorState { Heading = [], Names = ["square"], Draws = [squares], Chains = marginal.GewekeZ.Count, Seed = 0 };
        HasMean(standardDeviation * standardDeviation, new Posterior(state).Coefficients[0]);
    }

    public static void HasProbability(double probability, Posterior posterior, Func<NamedList<double>, bool> holds) =>
        HasMean(probability, posterior.Derive(draw => holds(draw) ? 1 : 0));
}
