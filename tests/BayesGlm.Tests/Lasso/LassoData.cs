using System.Text.Json;

namespace BayesGlm.Tests.Lasso;

/// <summary>The fixtures of the elastic net, and a model that many tests share.</summary>
internal static class LassoData
{
    public const string Terms = "x1 + x2 + x3 + x4 + x5 + zone + zone:x3";

    public static Dataset Simulated { get; } = Read("simulated.csv");

    public static Glm Logistic => Explaining("ill", Family.Binomial());

    public static Glm Explaining(string response, Family family, ModelOptions? options = null) =>
        Glm.FromFormula($"{response} ~ {Terms}", Simulated, family, options);

    public static Dataset Read(string file) => Dataset.ReadCsv(Fixture(file));

    public static T Json<T>(string file) => JsonSerializer.Deserialize<T>(File.ReadAllText(Fixture(file)), JsonSerializerOptions.Web)!;

    public static double[] Estimates(this GlmFit fit) => [.. fit.Coefficients.Select(coefficient => coefficient.Estimate)];

    private static string Fixture(string file) => Repository.TestFile(Path.Combine("Lasso", "Fixtures", file));
}
