namespace BayesGlm.Tests.Fitting;

/// <summary>Small made-up data sets on which a fit or a profile easily goes wrong.</summary>
internal static class SmallSets
{
    public static Dataset Read(string name) => Dataset.ReadCsv(Repository.TestFile($"Fitting/Fixtures/small-sets/{name}.csv"));

    public static Glm Firth(string name, string formula) => Glm.FromFormula(formula, Read(name), Family.Binomial()).WithPrior(Prior.Jeffreys);
}
