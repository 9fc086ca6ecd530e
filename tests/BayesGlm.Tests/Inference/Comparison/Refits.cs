using System.Text.Json;

namespace BayesGlm.Tests.Inference.Comparison;

/// <summary>The models of Fixtures/refits.R, and R's results for them.</summary>
internal static class Refits
{
    public const double Tolerance = 1e-6;

    public static JsonElement All { get; } = JsonElement.Parse(File.ReadAllText(Repository.TestFile("Inference/Comparison/Fixtures/refits.json")));

    public static Dictionary<string, Family> Families { get; } = new()
    {
        ["poisson"] = Family.Poisson(),
        ["quasi"] = Family.QuasiPoisson(),
        ["normal"] = Family.Normal(),
        ["aliased"] = Family.Poisson(),
        ["cloglog"] = Family.Binomial(Link.CLogLog),
        ["offset"] = Family.Binomial(Link.Probit),
        ["gamma"] = Family.Gamma(),
        ["identity"] = Family.Poisson(Link.Identity),
    };

    public static Glm Model(string name, string formula = "formula") =>
        Glm.FromFormula(All.GetProperty(name).GetProperty(formula).GetString()!, Fits.Sample(All.GetProperty(name).GetProperty("data").GetString()!), Families[name]);

    public static Glm Quine(string terms, Family? family = null, ModelOptions? options = null) =>
        Glm.FromFormula("days ~ " + terms, Fits.Sample("quine"), family ?? Family.Poisson(), options);

    public static Glm Separated(string terms) => Glm.FromFormula("y ~ " + terms, Fits.Sample("separated"), Family.Binomial());

    public static Glm Miners(string terms) => Glm.FromFormula("cbind(normal, mild, severe) ~ " + terms, Fits.Sample("pneumoconiosis"), Family.Multinomial());

    /// <summary>The numbers of a property, by rows. R's NA becomes NaN.</summary>
    public static double[] Numbers(this JsonElement parent, string name) => [.. Flatten(parent.GetProperty(name))];

    public static IEnumerable<string?> Texts(this JsonElement parent, string name) => parent.GetProperty(name).EnumerateArray().Select(text => text.GetString());

    private static IEnumerable<double> Flatten(JsonElement element) => element.ValueKind switch
    {
        JsonValueKind.Array => element.EnumerateArray().SelectMany(Flatten),
        JsonValueKind.Number => [element.GetDouble()],
        _ => [double.NaN],
    };
}
