namespace BayesGlm.Tests.Formulas;

public sealed record Policy(double Claims, double? Age, double Power, string? Make, int Zone, string Region, double Count);

/// <summary>A small motor portfolio. Makes A, B and C are common; P, Q and R have 9, 6 and 3 rows.</summary>
internal static class Policies
{
    public static Policy[] Records { get; } = [.. Enumerable.Range(0, 300).Select(i => new Policy(
        Claims: ((i * 7 % 11) + (i % 3) + (i % 10 / 2)) / 4,
        Age: i % 25 == 24 ? null : 18 + (i * 37 % 61),
        Power: 40 + (i * 13 % 81),
        Make: i < 9 ? "P" : i < 15 ? "Q" : i < 18 ? "R" : "ABC"[(i % 3)..][..1],
        Zone: i < 4 ? 100 + i : 1 + (i * 5 % 7 % 3),
        Region: $"r{i % 10}",
        Count: i is >= 15 and < 18 ? 5 : 1))];

    public static Dataset Portfolio { get; } = Dataset.FromRecords(Records);

    public static Policy Typical { get; } = new(0, 40, 70, "A", 1, "r1", 1);

    public static GlmFit Fit(string terms, ModelOptions? options = null) =>
        Glm.FromFormula($"Claims ~ {terms}", Portfolio, Family.Poisson(), options).Fit();

    public static double[] Predict(this GlmFit fit, params Policy[] records) => fit.Predict(Dataset.FromRecords(records));
}
