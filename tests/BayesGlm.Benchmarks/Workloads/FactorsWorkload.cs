using MathNet.Numerics.Distributions;

namespace BayesGlm.Benchmarks.Workloads;

/// <summary>Poisson regression with an offset on a million rows of 5 columns and factors of 10, 50 and 500 levels.</summary>
internal sealed class FactorsWorkload() : Workload("factors", Target.TimesFaster(9), tolerance: 1e-3)
{
    public static Dataset MakeData(double size)
    {
        var simulation = new Simulation(Scaled(1_000_000, size), columns: 5);
        simulation.AddFactor("f10", 10);
        simulation.AddFactor("f50", 50);
        simulation.AddFactor("f500", 500);
        double[] offsets = [.. simulation.Predictor.Select(_ => Math.Log(0.5 + simulation.Random.NextDouble()))];
        return simulation.Data
            .With("log_years", offsets)
            .With("y", simulation.Predictor.Zip(offsets, (eta, offset) => Poisson.Sample(simulation.Random, Math.Exp(eta + offset))));
    }

    public static Answer Fit(Dataset data) =>
        Answer.Of(Glm.FromFormula("y ~ x1 + x2 + x3 + x4 + x5 + f10 + f50 + f500 + offset(log_years)", data, Family.Poisson()).Fit());

    public override Contest Prepare(double size, string scratch)
    {
        Dataset data = MakeData(size);
        return new(() => Fit(data), Rival.Peer("glum", Rival.Python, "factors.py", () => [Rival.Export(data, scratch, "f10", "f50", "f500")]));
    }
}
