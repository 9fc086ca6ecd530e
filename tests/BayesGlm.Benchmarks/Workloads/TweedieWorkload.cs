using MathNet.Numerics.Distributions;

namespace BayesGlm.Benchmarks.Workloads;

/// <summary>
/// Amounts of power 1.6, of which about 40% are 0, with the power and dispersion estimated. mgcv's gam is a little
/// faster than bam, and glmmTMB is far slower; peers/tweedie.R can time each. The coefficients of the mean are compared.
/// </summary>
internal sealed class TweedieWorkload() : Workload("tweedie", Target.TimesFaster(10), tolerance: 0.05)
{
    private const double Power = 1.6, Shape = (2 - Power) / (Power - 1);

    public override Contest Prepare(double size, string scratch)
    {
        var simulation = new Simulation(Scaled(100_000, size), 20);
        Dataset data = simulation.Data.With("y", simulation.Predictor.Select(Amount));
        return new(Ours, Rival.Peer("gam", Rival.R, "tweedie.R", () => [Rival.Export(data, scratch)]));

        double Amount(double eta)
        {
            double expected = Math.Exp((2 - Power) * eta);
            int claims = Poisson.Sample(simulation.Random, expected);
            return claims == 0 ? 0 : Gamma.Sample(simulation.Random, claims * Shape, expected * Shape / (1000 * Math.Exp(eta)));
        }

        Answer Ours()
        {
            Answer all = Answer.Of(Glm.FromFormula("y ~ .", data, Family.Tweedie()).Fit());
            return new(all.Estimates[..^2], all.Scales[..^2]);
        }
    }
}
