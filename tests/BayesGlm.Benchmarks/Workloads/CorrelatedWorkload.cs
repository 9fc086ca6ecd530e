using MathNet.Numerics.Distributions;

namespace BayesGlm.Benchmarks.Workloads;

/// <summary>A logistic regression on 20 columns, in clusters of 10 rows. The name is geepack's for the correlation.</summary>
internal sealed class CorrelatedWorkload(string name, WorkingCorrelation correlation) : Workload(name, Target.TimesFaster(10), tolerance: 0.01)
{
    public override Contest Prepare(double size, string scratch)
    {
        var random = new Random(5);
        int rows = Scaled(100_000, size);
        double[] Noise() => [.. Normal.Samples(random, 0, 1).Take(rows)];
        double[][] x = [.. Enumerable.Range(0, 20).Select(_ => Noise())];
        double[] shared = Noise();
        double Predictor(int row) => shared[row / 10] + (0.1 * x.Sum(column => column[row]));
        Dataset data = x.Index().Aggregate(Dataset.Empty, (all, column) => all.With($"x{column.Index + 1}", column.Item))
            .With("id", shared.Select((_, row) => row / 10))
            .With("y", shared.Select((_, row) => Bernoulli.Sample(random, 1 / (1 + Math.Exp(-Predictor(row))))));
        return new(Ours, Rival.Peer("geepack", Rival.R, "correlated.R", () => [Rival.Export(data, scratch), Name]));

        Answer Ours() => Answer.Of(Glm.FromFormula("y ~ .", data, Family.Binomial(), new() { Clusters = "id", WorkingCorrelation = correlation }).Fit());
    }
}
