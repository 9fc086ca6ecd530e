using MathNet.Numerics.Distributions;

namespace BayesGlm.Benchmarks;

/// <summary>Seeded data: columns x1, x2, … are standard normal with correlation 0.3, and the linear predictor has about unit spread.</summary>
internal sealed class Simulation
{
    private const double Correlation = 0.3;

    public Simulation(int rows, int columns)
    {
        Predictor = [.. Enumerable.Repeat(-0.3, rows)];
        double[] common = new double[rows], column = new double[rows];
        Normal.Samples(Random, common, 0, Math.Sqrt(Correlation));
        for (int j = 0; j < columns; j++)
        {
            // Alternating signs cancel the common part, so that each column adds the same variance.
            double slope = (j % 2 == 0 ? 1 : -1) / Math.Sqrt(columns * (1 - Correlation));
            Normal.Samples(Random, column, 0, Math.Sqrt(1 - Correlation));
            for (int i = 0; i < rows; i++)
            {
                column[i] += common[i];
                Predictor[i] += slope * column[i];
            }

            Data = Data.With($"x{j + 1}", column);
        }
    }

    public Random Random { get; } = new(1);

    public double[] Predictor { get; }

    public Dataset Data { get; private set; } = Dataset.Empty;

    public IEnumerable<double> Probabilities => Predictor.Select(eta => 1 / (1 + Math.Exp(-eta)));

    /// <summary>The columns and a 0/1 response y.</summary>
    public static Dataset Logistic(int rows, int columns)
    {
        var simulation = new Simulation(rows, columns);
        return simulation.Data.With("y", simulation.Probabilities.Select(p => Bernoulli.Sample(simulation.Random, p)));
    }

    public static Glm LogisticModel(Dataset data) => Glm.FromFormula("y ~ .", data, Family.Binomial());

    /// <summary>Adds a factor with equally likely levels L000, L001, … and small normal effects.</summary>
    public void AddFactor(string name, int levels)
    {
        string[] labels = [.. Enumerable.Range(0, levels).Select(level => $"L{level:000}")];
        double[] effects = [.. labels.Select(_ => Normal.Sample(Random, 0, 0.2))];
        int[] codes = [.. Predictor.Select(_ => Random.Next(levels))];
        for (int i = 0; i < codes.Length; i++)
        {
            Predictor[i] += effects[codes[i]];
        }

        Data = Data.With(name, codes.Select(code => labels[code]));
    }
}
