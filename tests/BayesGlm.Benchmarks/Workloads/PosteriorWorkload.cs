namespace BayesGlm.Benchmarks.Workloads;

/// <summary>MCMC for a logistic regression on 10,000 rows of 20 columns, timed per 1,000 of the least bulk effective sample size.</summary>
internal sealed class PosteriorWorkload() : Workload("posterior", Target.TimesFaster(45), tolerance: 0.1)
{
    public override Contest Prepare(double size, string scratch)
    {
        Dataset data = Simulation.Logistic(Scaled(10_000, size), columns: 20);
        return new(() => Sample(data), Rival.Peer("rstanarm", Rival.R, "posterior.R", () => [Rival.Export(data, scratch)]));
    }

    private static Answer Sample(Dataset data)
    {
        NamedList<Marginal> draws = Simulation.LogisticModel(data).WithPrior(Prior.Normal(0, 2.5)).Sample(new() { Seed = 1 }).Coefficients;
        return new([.. draws.Select(c => c.Mean)], [.. draws.Select(c => c.StandardDeviation)], draws.Min(c => c.EffectiveSampleSize) / 1000);
    }
}
