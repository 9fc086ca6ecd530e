namespace BayesGlm.Benchmarks.Workloads;

/// <summary>
/// MCMC for contraception in 60 districts of Bangladesh, from R's mlmRev package. It is timed per 1,000 of the least bulk
/// effective sample size of the coefficients, the spread and the effects.
/// </summary>
internal sealed class HierarchicalPosteriorWorkload() : Workload("hier-posterior", Target.TimesFaster(20), tolerance: 0.15)
{
    public override Contest Prepare(double size, string scratch)
    {
        string path = Path.Combine(scratch, "districts.csv");
        ChildProcess.LastLine(Rival.R, [Path.Combine(AppContext.BaseDirectory, "peers", "districts.R"), path]);
        var data = Dataset.ReadCsv(path);
        return new(() => Sample(data), Rival.Peer("rstanarm", Rival.R, "hierarchical.R", () => [Rival.Export(data, scratch, ["livch", "district"])]));
    }

    private static Answer Sample(Dataset data)
    {
        Prior prior = Prior.Normal(0, 2.5).For("(Intercept)", Prior.WeaklyInformative).ForGroupSpread("district", Spread.Exponential(1));
        Posterior draws = Glm.FromFormula("y ~ age + I(age^2) + urban + livch + (1 | district)", data, Family.Binomial())
            .WithPrior(prior).Sample(new() { Seed = 1 });
        GroupPosterior districts = draws.Groups[0];
        Marginal[] compared = [.. draws.Coefficients, districts.StandardDeviations[0]];
        double least = compared.Concat(districts.Levels.Select(level => districts.Effect(level, "(Intercept)"))).Min(each => each.EffectiveSampleSize);
        return new([.. compared.Select(each => each.Mean)], [.. compared.Select(each => each.StandardDeviation)], least / 1000);
    }
}

/// <summary>MCMC for a logistic regression on 100 rows of 250 columns, under both sides' default priors.</summary>
internal sealed class WidePosteriorWorkload() : Workload("wide-posterior", Target.TimesFaster(5), tolerance: 0.15)
{
    public override Contest Prepare(double size, string scratch)
    {
        Dataset data = Simulation.Logistic(100, columns: Scaled(250, size));
        return new(() => Sample(data), Rival.Peer("rstanarm", Rival.R, "posterior.R", () => [Rival.Export(data, scratch), "default"]));
    }

    private static Answer Sample(Dataset data)
    {
        NamedList<Marginal> draws = Simulation.LogisticModel(data).WithPrior(Prior.WeaklyInformative).Sample(new() { Seed = 1 }).Coefficients;
        return new([.. draws.Select(c => c.Mean)], [.. draws.Select(c => c.StandardDeviation)], draws.Min(c => c.EffectiveSampleSize) / 1000);
    }
}
