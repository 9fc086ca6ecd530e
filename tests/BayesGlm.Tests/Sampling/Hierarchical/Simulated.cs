using MathNet.Numerics.Distributions;

namespace BayesGlm.Tests.Sampling.Hierarchical;

/// <summary>Seeded rows with the columns x and w, a factor g in h, and factors k and m that are crossed with all.</summary>
internal sealed class Simulated(int seed, int groups, int rowsEach, int crossed = 4)
{
    public Random Random { get; } = new(seed);

    public int Rows => groups * rowsEach;

    public Dataset Predictors => field ??= Dataset.Empty
        .With("x", Normals(Rows)).With("w", Normals(Rows))
        .With("g", Labels(row => row / rowsEach)).With("h", Labels(row => row / rowsEach / 3))
        .With("k", Labels(_ => Random.Next(crossed))).With("m", Labels(_ => Random.Next(3)));

    public double[] Normals(int count) => [.. Normal.Samples(Random, 0, 1).Take(count)];

    /// <summary>With a response y about a predictor. A normal one has the given standard deviation.</summary>
    public Dataset With(string family, Func<DatasetRow, double> predictor, double sigma = 1) =>
        Predictors.With("y", Predictors.Rows.Select(predictor).Select(eta => family switch
        {
            "normal" => Normal.Sample(Random, eta, sigma),
            "binomial" => Bernoulli.Sample(Random, 1 / (1 + Math.Exp(-eta))),
            "gamma" => Gamma.Sample(Random, 4, 4 / Math.Exp(eta)),
            "negbin" => Poisson.Sample(Random, Gamma.Sample(Random, 3, 3 / Math.Exp(eta))),
            _ => Poisson.Sample(Random, Math.Exp(eta)),
        }).ToArray());

    /// <summary>With a response that g and k both move.</summary>
    public Dataset With(string family, double spread = 0.7)
    {
        (double[] ofG, double[] slopes, double[] ofK) = (Normals(groups), Normals(groups), Normals(crossed));
        return With(family, row => 0.3 + (spread * (ofG[Level(row, "g")] + ofK[Level(row, "k")])) + ((0.5 + (spread / 2 * slopes[Level(row, "g")])) * row.Number("x")));
    }

    public static Family FamilyOf(string name) => name switch
    {
        "normal" => Family.Normal(),
        "binomial" => Family.Binomial(),
        "gamma" => Family.Gamma(Link.Log),
        "negbin" => Family.NegativeBinomial(),
        _ => Family.Poisson(),
    };

    public static int Level(DatasetRow row, string factor) => int.Parse(row.Text(factor)![1..], System.Globalization.CultureInfo.InvariantCulture);

    private string[] Labels(Func<int, int> level) => [.. Enumerable.Range(0, Rows).Select(row => $"L{level(row):000000}")];
}
