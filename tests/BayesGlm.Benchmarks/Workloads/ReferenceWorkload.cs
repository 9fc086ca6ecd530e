namespace BayesGlm.Benchmarks.Workloads;

/// <summary>The dense workload under the reference prior, which on so many rows hardly moves the estimates.</summary>
internal sealed class ReferenceWorkload() : Workload("reference", Target.TimesAsLong(1.25), tolerance: 0.25)
{
    public override Contest Prepare(double size, string scratch)
    {
        Dataset data = DenseWorkload.MakeData(size);
        return new(
            () => Answer.Of(Simulation.LogisticModel(data).WithPrior(Prior.Reference).Fit()),
            Rival.Own("no prior", () => Answer.Of(Simulation.LogisticModel(data).Fit())));
    }
}
