using System.Text.Json.Nodes;
using BayesGlm.Tests.Inference;

namespace BayesGlm.Tests.Pricing;

/// <summary>Simulated motor policies, and what R makes of them.</summary>
internal static class Policies
{
    public const string Bands = "cut(power, c(0, 60, 90, Inf))";

    public static Dataset Portfolio { get; } =
        Dataset.ReadCsv(Repository.TestFile("Pricing/Fixtures/policies.csv"), new() { TextColumns = ["postcode"] });

    public static JsonNode InR => JsonNode.Parse(File.ReadAllText(Repository.TestFile("Pricing/Fixtures/pricing.json")))!;

    public static GlmFit Grouped { get; } = Frequency($"ns(age, df = 3) + {Bands} + lump(make, 50) + zone + (1 | postcode)");

    public static GlmFit Frequency(string terms, Dataset? rows = null, Contrasts? contrasts = null) =>
        Glm.FromFormula($"claims ~ {terms}", rows ?? Portfolio, Family.Poisson(), new() { Exposure = "years", Contrasts = contrasts ?? Contrasts.Treatment })
            .Fit(new() { AllowLimitingFit = true });

    public static GlmFit Reloaded(GlmFit fit) => GlmFit.Load(SavedFiles.Stream(SavedFiles.Text(fit.Save)));

    /// <summary>The fit as a release that kept no ranges saved it.</summary>
    public static GlmFit WithoutRanges(GlmFit fit) =>
        GlmFit.Load(SavedFiles.Resealed(SavedFiles.Text(fit.Save), root => root["model"]!.AsObject().Remove("ranges")));

    public static double[] Numbers(this JsonNode? list) => [.. list!.AsArray().GetValues<double>()];
}
