using MathNet.Numerics.Distributions;

namespace BayesGlm.Snapshots;

/// <summary>A model of any family, link and prior. The truth is log-linear or logistic, so that other links fit badly.</summary>
internal sealed class SeededModel
{
    private static readonly Link[] OfAmounts = [Link.Log, Link.Log, Link.Identity, Link.Inverse, Link.Sqrt];
    private static readonly Link[] OfProportions = [Link.Logit, Link.Logit, Link.Probit, Link.CLogLog, Link.Cauchit, Link.Log, Link.Whittemore(0.1)];

    private readonly Random random;
    private readonly Family family;
    private readonly ModelOptions options;
    private readonly string formula;
    private readonly Prior? prior;

    public SeededModel(int seed)
    {
        random = new(seed);
        int rows = Pick(8, 15, 40, 40, 150, 700), levels = Pick(2, 3, 6);
        double[] x = [.. Enumerable.Range(0, rows).Select(_ => Normal.Sample(random, 0, 1))];
        double[] means = [.. x.Select((value, row) => Math.Exp((0.5 * value) + (0.2 * (row % levels))))];
        Data = Dataset.Empty
            .With("x", x)
            .With("g", x.Select((_, row) => $"g{row % levels}"))
            .With("w", x.Select(_ => random.Next(1, 4)))
            .With("years", x.Select(_ => 0.5 + random.NextDouble()));
        (family, string response) = DrawResponse(means);
        formula = $"{response} ~ {Pick("x + g", "x + g", "x", "x * g", "0 + x + years", "x + I(2 * x) + g")}";
        options = new()
        {
            Weights = Pick(null, null, Weights.Precision("w"), Weights.Frequency("w")),
            Exposure = family.Link.Equals(Link.Log) && response == "y" ? Pick(null, "years") : null,
        };
        prior = Pick(
            null,
            null,
            null,
            Prior.Jeffreys,
            Prior.Reference,
            Prior.Normal(0, 1),
            Prior.Normal(0, 2).For("x", 0.3, 0.1),
            Prior.Conjugate(Belief.MeanAndStandardDeviation(0.6, 0.2)),
            Prior.AtRows(_ => Belief.MeanAndSize(0.5, 1), totalSize: 3));
        Name = $"{seed}: {formula}, {family}, {rows} rows, {options.Weights}, {prior}";
    }

    public string Name { get; }

    public Dataset Data { get; private set; }

    public Glm Model() => Glm.FromFormula(formula, Data, family, options).WithPrior(prior);

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

    private (Family Family, string Response) DrawResponse(double[] means)
    {
        double level = Pick(0.3, 3, 200), shape = Pick(0.5, 3, 100);
        double[] amounts = Array.ConvertAll(means, mean => mean * Gamma.Sample(random, shape, shape));
        Link link = Pick(OfAmounts);
        switch (random.Next(4))
        {
            case 0:
                Data = Data.With("y", amounts);
                return (Pick(Family.Normal(link), Family.Gamma(link), Family.InverseGaussian(link), Family.Tweedie(1.5)), "y");

            case 1 or 2:
                Data = Data.With("y", amounts.Select(amount => Poisson.Sample(random, level * amount)));
                Family estimated = Family.NegativeBinomial(link);
                return (Pick(Family.Poisson(link), Family.QuasiPoisson(link), Family.NegativeBinomial(2, link), estimated, estimated), "y");

            default:
                int trials = Pick(1, 5, 40);
                int[] hits = Array.ConvertAll(amounts, odds => Binomial.Sample(random, odds / (2 + odds), trials));
                int[] others = Array.ConvertAll(hits, count => Binomial.Sample(random, 0.3, trials - count));
                Data = Data.With("a", hits).With("b", others).With("c", hits.Zip(others, (a, b) => trials - a - b));
                link = Pick(OfProportions);
                return random.Next(4) == 0
                    ? (Family.Multinomial(), "cbind(a, b, c)")
                    : (Pick(Family.Binomial(link), Family.Binomial(link), Family.QuasiBinomial(link)), "cbind(a, I(b + c))");
        }
    }
}
