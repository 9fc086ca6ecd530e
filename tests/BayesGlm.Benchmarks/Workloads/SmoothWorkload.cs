using MathNet.Numerics.Distributions;

namespace BayesGlm.Benchmarks.Workloads;

/// <summary>
/// A logistic regression on four smooths. The first 20 rows' predictors are compared. bam bins each variable and
/// chooses the smoothing of a working model, so it is near the REML fit but not at it.
/// </summary>
internal sealed class SmoothWorkload() : Workload("smooth", Target.TimesFaster(2), tolerance: 0.25)
{
    public override Contest Prepare(double size, string scratch)
    {
        var random = new Random(3);
        double[][] x = [.. Enumerable.Range(0, 4).Select(_ => ContinuousUniform.Samples(random, 0, 1).Take(Scaled(100_000, size)).ToArray())];
        double Predictor(int row) => -1 + Math.Sin(2 * Math.PI * x[0][row]) + (1.5 * Math.Exp(-40 * Math.Pow(x[1][row] - 0.3, 2)))
            + (2 * Math.Pow(x[2][row], 3)) - (0.4 * Math.Sqrt(x[3][row]));
        Dataset data = x.Index().Aggregate(Dataset.Empty, (all, column) => all.With($"x{column.Index + 1}", column.Item))
            .With("y", x[0].Select((_, row) => Bernoulli.Sample(random, 1 / (1 + Math.Exp(-Predictor(row))))));
        Dataset first = data.Where(row => row.Index < 20);
        return new(Ours, Rival.Peer("bam", Rival.R, "smooth.R", () => [Rival.Export(data, scratch)]));

        Answer Ours()
        {
            GlmFit fit = Glm.FromFormula("y ~ s(x1) + s(x2) + s(x3) + s(x4)", data, Family.Binomial()).Fit();
            IReadOnlyList<Prediction> rows = fit.PredictLink(first);
            return new([.. rows.Select(row => row.Estimate)], [.. rows.Select(row => row.StandardError)]);
        }
    }
}
