using MathNet.Numerics.Distributions;

namespace BayesGlm.Tests.Speed;

/// <summary>Seeded, well-behaved data for counting work. The predictors are standard normal, and the response is y.</summary>
internal static class Simulated
{
    /// <summary>The model of y on every other column: x1, x2, … and a factor for each number of levels.</summary>
    public static Glm Regression(Family family, Func<Random, double, double> response, int rows, int columns, params int[] levels) =>
        Glm.FromFormula("y ~ .", Table(response, rows, columns, levels), family);

    /// <summary>Each response is drawn given a linear predictor, whose numeric part has a variance of 1/2.</summary>
    public static Dataset Table(Func<Random, double, double> response, int rows, int columns, params int[] levels)
    {
        var random = new Random(1);
        double[] predictors = new double[rows];
        Dataset data = Dataset.Empty;
        for (int j = 1; j <= columns; j++)
        {
            double[] x = [.. Enumerable.Range(0, rows).Select(_ => Normal.Sample(random, 0, 1))];
            predictors = [.. predictors.Zip(x, (sum, value) => sum + (value / Math.Sqrt(2 * columns)))];
            data = data.With($"x{j}", x);
        }

        foreach (var (j, count) in levels.Index())
        {
            int[] codes = [.. Enumerable.Range(0, rows).Select(_ => random.Next(count))];
            predictors = [.. predictors.Zip(codes, (sum, code) => sum + (0.5 * Math.Sin(code)))];
            data = data.With($"g{j + 1}", codes.Select(code => $"L{code}"));
        }

        return data.With("y", Array.ConvertAll(predictors, predictor => response(random, predictor)));
    }

    public static double Binary(Random random, double predictor) => random.NextDouble() < 1 / (1 + Math.Exp(-predictor)) ? 1 : 0;

    /// <summary>A negative binomial count of size 2.</summary>
    public static double Count(Random random, double predictor) =>
        Poisson.Sample(random, Math.Exp(1 + predictor) * Gamma.Sample(random, 2, 2));

    /// <summary>One of the categories 0, 1 and 2.</summary>
    public static double Category(Random random, double predictor) =>
        Categorical.Sample(random, [1, Math.Exp(predictor), Math.Exp(-predictor / 2)]);
}
