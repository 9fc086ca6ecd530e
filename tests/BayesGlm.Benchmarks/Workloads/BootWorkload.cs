namespace BayesGlm.Benchmarks.Workloads;

/// <summary>1,000 bootstrap draws of a logistic regression on 100,000 rows of 20 columns. Their means must lie near the peer's full fit.</summary>
internal sealed class BootWorkload() : Workload("boot", Target.TimesFaster(35), tolerance: 0.2)
{
    private const int Draws = 1_000;

    public override Contest Prepare(double size, string scratch)
    {
        Dataset data = Simulation.Logistic(Scaled(100_000, size), columns: 20);
        return new(() => Run(data), Rival.Peer("fastglm", Rival.RWithFastglm, "boot.R", () => [Rival.Export(data, scratch), $"{Draws}"]));
    }

    private static Answer Run(Dataset data)
    {
        Posterior posterior = Simulation.LogisticModel(data).Bootstrap(new() { Draws = Draws, Seed = 1 });
        return new([.. posterior.Coefficients.Select(c => c.Mean)], [.. posterior.Coefficients.Select(c => c.StandardDeviation)]);
    }
}
