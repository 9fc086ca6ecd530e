using BayesGlm.Tests.Fitting.Awkward;
using MathNet.Numerics.Distributions;

namespace BayesGlm.Tests.Lasso;

/// <summary>A seeded model with awkward columns, and its conditions of optimality by plain code.</summary>
internal sealed class PlainNet
{
    private static readonly (Family Family, string Link, Func<double, double, double> Variance)[] Kinds =
    [
        (Family.Normal(), "identity", (_, _) => 1),
        (Family.Binomial(), "logit", (mu, rest) => mu * rest),
        (Family.Poisson(), "log", (mu, _) => mu),
        (Family.Binomial(Link.Probit), "probit", (mu, rest) => mu * rest),
        (Family.Gamma(Link.Log), "log", (mu, _) => mu * mu),
        (Family.NegativeBinomial(2), "log", (mu, _) => mu + (mu * mu / 2)),
        (Family.Tweedie(1.5), "log", (mu, _) => Math.Pow(mu, 1.5)),
    ];

    private readonly int kind;
    private readonly double[] y, weights, offset;
    private readonly List<double[]> x = [];

    public PlainNet(int seed, int? rows = null, int? columns = null)
    {
        var random = new Random(seed);
        int n = rows ?? random.Next(15, 90), p = columns ?? (random.Next(3) == 0 ? random.Next(n, 2 * n) : random.Next(2, 15));
        double[] Draw(Func<int, double> value) => [.. Enumerable.Range(0, n).Select(value)];
        double Noise() => Normal.Sample(random, 0, 1);

        kind = seed % Kinds.Length;
        double shared = rows is null ? new[] { 0, 1, 30 }[random.Next(3)] : 0.5;
        double[] common = Draw(_ => shared * Noise()), signal = Draw(_ => Noise());
        x.Add(Draw(_ => 1));
        for (int j = 1; j <= p; j++)
        {
            double[] earlier = x[random.Next(j)];
            double unit = Math.Pow(10, random.Next(-100, 100)), level = Noise();
            x.Add((j == 1 ? -1 : random.Next(12)) switch
            {
                -1 => signal,
                0 => earlier,
                1 => Draw(_ => level),
                2 => Draw(i => earlier[i] + signal[i]),
                3 => Draw(i => unit * (Noise() + common[i])),
                4 => Draw(_ => 1000 + Noise()),
                5 => Draw(_ => random.Next(10) == 0 ? 1 : 0),
                _ => Draw(i => Noise() + common[i] + (level * signal[i] / 2)),
            });
        }

        bool isSeparated = rows is null && random.Next(2) == 0, isWeighted = random.Next(2) == 0;
        (weights, offset) = (Draw(_ => isWeighted ? Math.Exp(Noise()) : 1), Draw(_ => isWeighted ? Noise() / 3 : 0));
        y = Draw(i => kind switch
        {
            0 => 50 + signal[i] + Noise(),
            1 or 3 => i < 2 ? i : signal[i] + (isSeparated ? 0 : Noise()) > 0 ? 1 : 0,
            4 => Math.Exp((signal[i] + Noise()) / 2),
            _ => i == 0 ? 1 : isSeparated && signal[i] < 0 ? 0 : Poisson.Sample(random, Math.Exp(signal[i])),
        });
        Alpha = new[] { 1, 1, 0.5, 0.05, 0 }[random.Next(5)];
        Lambda = Math.Pow(10, -1 - (6 * random.NextDouble()));

        Dataset data = Enumerable.Range(1, p).Aggregate(Dataset.Empty, (so, j) => so.With($"x{j}", x[j]));
        string terms = string.Join(" + ", data.ColumnNames);
        data = data.With("y", y).With("w", weights).With("o", offset);
        Model = Glm.FromFormula($"y ~ {terms} + offset(o)", data, Kinds[kind].Family, new() { Weights = Weights.Precision("w") });
    }

    public Glm Model { get; }

    public double Alpha { get; }

    public double Lambda { get; }

    /// <summary>The greatest miss in a condition, as a slope of the objective in a standardised coefficient.</summary>
    public double Violation(GlmFit fit, double lambda)
    {
        double[] beta = fit.Estimates(), scores = [.. offset];
        for (int j = 0; j < beta.Length; j++)
        {
            for (int i = 0; i < y.Length; i++)
            {
                scores[i] += x[j][i] * beta[j];
            }
        }

        (PlainLink link, double total) = (PlainLink.Named(Kinds[kind].Link), weights.Sum());
        for (int i = 0; i < y.Length; i++)
        {
            (double mu, double rest, double slope) = link.At(scores[i]);
            double residual = kind is 1 or 3 && y[i] == 1 ? rest : y[i] - mu;
            scores[i] = residual == 0 ? 0 : weights[i] / total * residual * (slope / Kinds[kind].Variance(mu, rest));
        }

        return Enumerable.Range(1, beta.Length - 1).Select(Miss).Aggregate(Math.Abs(scores.Sum()), Math.Max);

        double Miss(int j)
        {
            double mean = x[j].Zip(weights, (value, weight) => weight / total * value).Sum(), squares = 0, slope = 0;
            for (int i = 0; i < y.Length; i++)
            {
                squares += weights[i] / total * (x[j][i] - mean) * (x[j][i] - mean);
                slope += scores[i] * (x[j][i] - mean);
            }

            slope = (slope / Math.Sqrt(squares)) - (lambda * (1 - Alpha) * Math.Sqrt(squares) * beta[j]);
            return x[j].Min() == x[j].Max() ? Math.Abs(beta[j])
                : beta[j] == 0 ? Math.Abs(slope) - (lambda * Alpha)
                : Math.Abs(slope - (lambda * Alpha * Math.Sign(beta[j])));
        }
    }
}
