namespace BayesGlm.Samples;

internal sealed class EavesChang : ISample
{
    public string Name => "eaves-chang";

    public string Summary => "Eaves and Chang (1992): an elicited prior beside the reference one, and a test in a sparse table.";

    public void Run(TextWriter output)
    {
        Belief belief = Belief.Between(0.005, 0.2, probability: 0.9);
        output.WriteLine($"A chance of failure {belief}: {belief.For(Family.Binomial())}");

        Glm ingots = Glm.FromFormula("cbind(failed, not_failed) ~ age", SampleData.Read("ingots"), Family.Binomial());
        output.WriteLine(ingots.Sensitivity([null, Prior.Reference, Prior.Conjugate(belief), Prior.Jeffreys]));

        Dataset table = SampleData.Read("table-3x9").WithFactor("sample").WithFactor("category");
        Glm independent = Glm.FromFormula("count ~ sample + category", table, Family.Poisson());
        Glm associated = Glm.FromFormula("count ~ sample * category", table, Family.Poisson());
        output.WriteLine(associated.WithPrior(Prior.Reference).Compare(independent));
    }
}
