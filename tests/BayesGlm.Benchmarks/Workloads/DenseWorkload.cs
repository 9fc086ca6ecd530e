namespace BayesGlm.Benchmarks.Workloads;

/// <summary>Logistic regression on a million rows of 50 columns.</summary>
internal sealed class DenseWorkload() : Workload("dense", Target.TimesFaster(6), tolerance: 1e-3)
{
    public static Dataset MakeData(double size) => Simulation.Logistic(Scaled(1_000_000, size), columns: 50);

    public override Contest Prepare(double size, string scratch)
    {
        Dataset data = MakeData(size);
        return new(
            () => Answer.Of(Simulation.LogisticModel(data).Fit()),
            Rival.Peer("glum", Rival.Python, "dense.py", () => [Rival.Export(data, scratch)]));
    }
}
