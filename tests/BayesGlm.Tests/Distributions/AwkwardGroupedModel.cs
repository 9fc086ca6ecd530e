using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace BayesGlm.Tests.Distributions;

/// <summary>A small model with groups and parts, whose spread, inflation or overdispersion is often none.</summary>
internal sealed record AwkwardGroupedModel(string Kind, string Formula, string Second, Dictionary<string, double[]> Columns)
{
    public Dataset Data => Columns.Aggregate(Dataset.Empty, (data, column) => data.With(column.Key, column.Value));

    public Glm Model => PartData.ModelOf(Kind, Data, Formula, Second);

    public static AwkwardGroupedModel Of(int seed)
    {
        var random = new Random(seed);
        T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
        double[] Normals(int count) => [.. Normal.Samples(random, 0, 1).Take(count).Select(value => Math.Round(value, 2))];

        string kind = Pick([.. PartData.Kinds, "zip", "zinb", "zinb", "hurdle nb"]);
        int groups = Pick(3, 5, 8, 15), rows = Math.Max(groups * Pick(3, 5, 10), 20);
        (double spread, double level, double inflation, double size) = (Pick(0, 0.3, 1, 2), Pick(-0.5, 0.7, 2), Pick(0, 0.1, 0.4), Pick(1e6, 5, 0.7));
        (double[] x, double[] z, double[] effects) = (Normals(rows), Normals(rows), Normals(groups));
        double[] g = [.. x.Select((_, i) => i < groups ? i : Math.Floor(groups * Math.Pow(random.NextDouble(), 1.5)))];
        double[] y = [.. x.Select((_, i) => Draw(level + (0.5 * x[i]) + (spread * effects[(int)g[i]]), 0.5 * z[i]))];
        string formula = Pick("y ~ x + (1 | g)", "y ~ x + (1 | g)", "y ~ x + factor(f) + (1 | g)", "y ~ x + (1 + x | g)", "y ~ x + (1 | g) + (1 | f)");
        double[] f = [.. x.Select((_, i) => (double)(i % 3))];
        return new(kind, formula, Pick("~ 1", "~ z", "~ factor(f)"), new() { ["y"] = y, ["x"] = x, ["z"] = z, ["f"] = f, ["g"] = g });

        double Draw(double eta, double second)
        {
            double precision = Math.Exp(2 + second), mean = SpecialFunctions.Logistic(eta - 1);
            double count = Poisson.Sample(random, (Math.Exp(eta) * Gamma.Sample(random, size, size)) + 1e-9);
            return kind switch
            {
                "logit" or "probit" or "cloglog" => Math.Clamp(Math.Ceiling(Normal.Sample(random, eta + 1.5, 1)), 1, 4),
                "beta" => Math.Clamp(Beta.Sample(random, mean * precision, (1 - mean) * precision), 1e-6, 1 - 1e-6),
                "sigma" => Normal.Sample(random, eta, Math.Exp(second)),
                "shape" => Math.Exp(eta) * Gamma.Sample(random, precision / 4, precision / 4),
                _ => kind != "size" && random.NextDouble() < inflation * Math.Exp(second) ? 0 : count,
            };
        }
    }

    /// <summary>The model as one line of JSON, for awkward-grouped.R.</summary>
    public string ToJson() => System.Text.Json.JsonSerializer.Serialize(new { Kind, Formula, Second, Columns });
}
