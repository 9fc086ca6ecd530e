using MathNet.Numerics.Distributions;

namespace BayesGlm.Benchmarks.Workloads;

/// <summary>A negative binomial fit that estimates its size, beside the fit that is given the true one.</summary>
internal sealed class SizeWorkload() : Workload("size", Target.TimesAsLong(2), tolerance: 0.05)
{
    private const double TrueSize = 2;

    public override Contest Prepare(double size, string scratch)
    {
        var simulation = new Simulation(Scaled(200_000, size), columns: 20);
        double Rate(double eta) => Math.Exp(1 + eta) * Gamma.Sample(simulation.Random, TrueSize, TrueSize);
        Dataset data = simulation.Data.With("y", simulation.Predictor.Select(eta => Poisson.Sample(simulation.Random, Rate(eta))));
        Answer Fit(Family family) => Answer.Of(Glm.FromFormula("y ~ .", data, family).Fit());
        return new(() => Fit(Family.NegativeBinomial()), Rival.Own("size given", () => Fit(Family.NegativeBinomial(TrueSize))));
    }
}
