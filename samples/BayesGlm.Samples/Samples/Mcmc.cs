namespace BayesGlm.Samples;

internal sealed class Mcmc : ISample
{
    public string Name => "mcmc";

    public string Summary => "A mode beside the exact posterior, with a derived quantity and a credible band.";

    public void Run(TextWriter output)
    {
        Dataset ingots = SampleData.Read("ingots");
        Glm model = Glm.FromFormula("cbind(failed, not_failed) ~ age", ingots, Family.Binomial()).WithPrior(Prior.WeaklyInformative);
        Posterior draws = model.Sample(new() { Seed = 1 });

        output.WriteLine(model.Fit());
        output.WriteLine(draws);
        output.WriteLine(draws.Derive("odds ratio for 10 units of age", beta => Math.Exp(10 * beta["age"])));
        foreach (Marginal chanceOfFailure in draws.Predict(ingots))
        {
            output.WriteLine(chanceOfFailure);
        }
    }
}
