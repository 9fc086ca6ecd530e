namespace BayesGlm.Benchmarks.Workloads;

/// <summary>The exact Jeffreys mode of a logistic regression on 100,000 rows of 20 columns.</summary>
internal sealed class JeffreysWorkload() : Workload("jeffreys", Target.TimesFaster(60), tolerance: 1e-3)
{
    public override Contest Prepare(double size, string scratch)
    {
        Dataset data = Simulation.Logistic(Scaled(100_000, size), columns: 20);
        return new(
            () => Answer.Of(Simulation.LogisticModel(data).WithPrior(Prior.Jeffreys).Fit()),
            Rival.Peer("brglm2", Rival.R, "jeffreys.R", () => [Rival.Export(data, scratch)]));
    }
}
