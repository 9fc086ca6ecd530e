using System.Text.Json;
using BayesGlm.Numerics;
using MathNet.Numerics.Distributions;

namespace BayesGlm.Tests.Distributions;

/// <summary>The data and the models that the tests of families with parts share.</summary>
internal static class PartData
{
    public static string[] Kinds { get; } =
        ["logit", "probit", "cloglog", "beta", "zip", "zinb", "hurdle", "hurdle nb", "sigma", "shape", "size"];

    public static TheoryData<string> EachKind => [.. Kinds];

    public static Dataset Read(string name) => Dataset.ReadCsv(Fixture(name + ".csv"));

    public static Dictionary<string, T> ReadJson<T>(string name) =>
        JsonSerializer.Deserialize<Dictionary<string, T>>(File.ReadAllText(Fixture(name + ".json")), JsonSerializerOptions.Web)!;

    /// <summary>A model of one kind. The second formula is that of the zeros or of the dispersion.</summary>
    public static Glm ModelOf(string kind, Dataset data, string formula = "y ~ x + f", string second = "~ z", Weights? weights = null)
    {
        Family family = kind switch
        {
            "logit" => Family.Ordinal(),
            "probit" => Family.Ordinal(Link.Probit),
            "cloglog" => Family.Ordinal(Link.CLogLog),
            "beta" => Family.Beta(),
            "zip" => Family.ZeroInflated(Family.Poisson(), second),
            "zinb" => Family.ZeroInflated(Family.NegativeBinomial(), second),
            "hurdle" => Family.Hurdle(Family.Poisson(), second),
            "hurdle nb" => Family.Hurdle(Family.NegativeBinomial(), second),
            "sigma" => Family.Normal(),
            "shape" => Family.Gamma(Link.Log),
            _ => Family.NegativeBinomial(),
        };
        string? dispersion = kind is "beta" or "sigma" or "shape" or "size" ? second : null;
        return Glm.FromFormula(formula, data, family, new() { DispersionFormula = dispersion, Weights = weights });
    }

    /// <summary>Rows of y, the numbers x and z, the factor f, the groups g and the counts n, drawn by plain code.</summary>
    public static Dataset Simulated(string kind, int rows = 400, int seed = 1, double groupSpread = 0)
    {
        var random = new Random(seed);
        double[] Normals(int count) => [.. Normal.Samples(random, 0, 1).Take(count)];
        (double[] x, double[] z, double[] effects) = (Normals(rows), Normals(rows), Normals(20));
        double[] y = [.. x.Select((_, i) => Draw(kind, random, 0.8 + (0.5 * x[i]) + (0.3 * (i % 3)) + (groupSpread * effects[i % 20]), 0.5 * z[i]))];
        return Dataset.Empty.With("y", y).With("x", x).With("z", z)
            .With("f", x.Select((_, i) => "abc"[i % 3].ToString()))
            .With("g", x.Select((_, i) => $"g{i % 20:00}"))
            .With("n", x.Select((_, i) => 1.0 + (i % 4)));
    }

    private static double Draw(string kind, Random random, double eta, double second)
    {
        bool IsZero() => random.NextDouble() < Special.Logistic(second - 0.8);
        double Count(double size) => Poisson.Sample(random, Math.Exp(eta) * (size > 0 ? Gamma.Sample(random, size, size) : 1) + 1e-300);
        double Positive(double size) => Enumerable.Range(0, int.MaxValue).Select(_ => Count(size)).First(count => count > 0);
        double precision = Math.Exp(2.5 + second), mean = Special.Logistic(eta - 1);
        return kind switch
        {
            "beta" => Math.Clamp(Beta.Sample(random, mean * precision, (1 - mean) * precision), 1e-12, 1 - 1e-12),
            "zip" or "zinb" => IsZero() ? 0 : Count(kind == "zip" ? 0 : 3),
            "hurdle" or "hurdle nb" => IsZero() ? 0 : Positive(kind == "hurdle" ? 0 : 3),
            "sigma" => Normal.Sample(random, eta, Math.Exp(second)),
            "shape" => Math.Exp(eta) * Gamma.Sample(random, precision / 4, precision / 4),
            "size" => Count(precision / 8),
            _ => Math.Clamp(Math.Ceiling(Normal.Sample(random, eta + 1, 1.2)), 1, 4),
        };
    }

    private static string Fixture(string file) => Repository.TestFile(Path.Combine("Distributions", "Fixtures", file));
}
