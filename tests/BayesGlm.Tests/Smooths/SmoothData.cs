using System.Text.Json;

namespace BayesGlm.Tests.Smooths;

/// <summary>The data sets that the tests of smooths share.</summary>
internal static class SmoothData
{
    public static Dataset MadeUp { get; } = Read("made-up");

    /// <summary>The rows at which mgcv.R predicts. Some lie outside the fitted range.</summary>
    public static Dataset NewRows { get; } = MadeUp.Where(row => row.Index < 5)
        .With("x", [-0.2, 0.1, 0.5, 0.8, 1.3])
        .With("hour", [0, 5.5, 23, 26, -3])
        .With("gappy", MadeUp.Numbers("w").Take(5));

    public static Glm Smoothed(string formula, Family? family = null, ModelOptions? options = null) =>
        Glm.FromFormula(formula, MadeUp, family ?? Family.Normal(), options);

    public static Dataset Read(string name) => Dataset.ReadCsv(Fixture(name + ".csv"));

    public static Dictionary<string, T> ReadJson<T>(string name) =>
        JsonSerializer.Deserialize<Dictionary<string, T>>(File.ReadAllText(Fixture(name + ".json")), JsonSerializerOptions.Web)!;

    private static string Fixture(string file) => Repository.TestFile(Path.Combine("Smooths", "Fixtures", file));
}
