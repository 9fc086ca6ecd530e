namespace BayesGlm.Tests.Groups;

/// <summary>The data sets with groups, and the models of them that many tests share.</summary>
internal static class GroupData
{
    public static Dataset Sleep { get; } = Read("sleepstudy");

    public static Dataset Herds { get; } = Read("cbpp");

    public static Glm SleepModel => Glm.FromFormula("Reaction ~ Days + (Days | Subject)", Sleep, Family.Normal());

    public static Glm HerdModel =>
        Glm.FromFormula("cbind(incidence, size - incidence) ~ factor(period) + (1 | herd)", Herds, Family.Binomial());

    /// <summary>A sample data set, or else one of the fixtures.</summary>
    public static Dataset Read(string name) => Dataset.ReadCsv(
        File.Exists(Repository.SampleData(name)) ? Repository.SampleData(name) : Fixture(name + ".csv"));

    public static string Fixture(string file) => Repository.TestFile(Path.Combine("Groups", "Fixtures", file));
}
