namespace BayesGlm.Benchmarks.Workloads;

/// <summary>10,000 bootstrap draws of a small Poisson regression. The two sides' means differ only by Monte Carlo error.</summary>
internal sealed class QuineWorkload() : Workload("quine", Target.TimesFaster(40), tolerance: 6)
{
    public override Contest Prepare(double size, string scratch)
    {
        string path = Path.Combine(AppContext.BaseDirectory, "quine.csv");
        Dataset data = Dataset.ReadCsv(path);
        int draws = Scaled(10_000, size);
        return new(() => Run(data, draws), Rival.Peer("fastglm", Rival.RWithFastglm, "quine.R", () => [path, $"{draws}"]));
    }

    private static Answer Run(Dataset data, int draws)
    {
        Posterior posterior = Glm.FromFormula("days ~ eth * sex + age + lrn", data, Family.Poisson()).Bootstrap(new() { Draws = draws, Seed = 1 });
        return new([.. posterior.Coefficients.Select(c => c.Mean)], [.. posterior.Coefficients.Select(c => c.MonteCarloError)]);
    }
}
