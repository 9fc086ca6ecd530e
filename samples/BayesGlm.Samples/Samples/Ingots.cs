namespace BayesGlm.Samples;

internal sealed class Ingots : ISample
{
    public string Name => "ingots";

    public string Summary => "A logistic regression, by maximum likelihood and by the reference posterior mode.";

    public void Run(TextWriter output)
    {
        Glm model = Glm.FromFormula("cbind(failed, not_failed) ~ age", SampleData.Read("ingots"), Family.Binomial());

        output.WriteLine(model.Fit());
        output.WriteLine(model.WithPrior(Prior.Reference).Fit());
    }
}
