using System.Text.Json;

namespace BayesGlm.Tests.Tweedie;

/// <summary>Simulated policies, and what R finds in them.</summary>
internal static class Claims
{
    private static readonly JsonElement Answers = JsonDocument.Parse(File.ReadAllText(Repository.TestFile("Tweedie/Fixtures/claims.json"))).RootElement;

    public static Dataset Policies { get; } = Dataset.ReadCsv(Repository.TestFile("Tweedie/Fixtures/claims.csv"));

    public static double[] Numbers(string fit, string name) => Answers.GetProperty(fit).GetProperty(name).Deserialize<double[]>()!;

    public static double Number(string fit, string name) => Numbers(fit, name).Single();

    public static Glm ModelOf(string response, Family family, ModelOptions? options = null) =>
        Glm.FromFormula($"{response} ~ age + zone", Policies, family, options);
}
