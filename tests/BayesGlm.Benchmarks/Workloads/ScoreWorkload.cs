namespace BayesGlm.Benchmarks.Workloads;

/// <summary>
/// Scoring records one at a time with a Poisson model of 20 terms. The time is quoted for a million records, so its seconds
/// are also microseconds a record, and the rival is a budget of one.
/// </summary>
internal sealed class ScoreWorkload() : Workload("score", Target.TimesAsLong(1), tolerance: 1e-12)
{
    private const int Rows = 10_000;

    private const string Formula =
        "Y ~ X1 + X2 + X3 + X4 + X5 + X6 + X7 + X8 + X9 + X10 + X11 + X12 + log(Value) + poly(Age, 3) + X1:X2 + Urban + Cover + Zone + Make + Zone:X3";

    private enum Cover
    {
        Basic,
        Extended,
        Full,
    }

    public override Contest Prepare(double size, string scratch)
    {
        var random = new Random(1);
        double X() => random.NextDouble();
        Policy[] policies = [.. Enumerable.Range(0, Rows).Select(_ => new Policy(
            X(), X(), X(), X(), X(), X(), X(), X(), X(), X(), X(), X(), 1000 + (9000 * X()), random.Next(18, 90), X() < 0.5,
            (Cover)random.Next(3), $"zone {random.Next(10)}", $"make {random.Next(50)}", 0.1 + X(), random.Next(3)))];
        Dataset data = Dataset.FromRecords(policies);
        GlmFit fit = Glm.FromFormula(Formula, data, Family.Poisson(), new() { Exposure = "Years" }).Fit();

        Scorer<Policy> scorer = fit.CreateScorer<Policy>();
        int passes = Math.Max(1, Scaled(100, size));
        double[] expected = fit.Predict(data);
        var answer = new Answer(new double[Rows], expected, Work: (double)passes * Rows / 1e6);
        return new(ScoreAll, new("1 µs each", IsPeer: false, () => (1, expected)));

        Answer ScoreAll()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int i = 0; i < passes * Rows; i++)
            {
                answer.Estimates[i % Rows] = scorer.Predict(policies[i % Rows]);
            }

            long bytes = GC.GetAllocatedBytesForCurrentThread() - before;
            return bytes < passes * Rows ? answer : throw new BenchmarkException($"Scoring allocated {bytes} bytes.");
        }
    }

    private sealed record Policy(
        double X1, double X2, double X3, double X4, double X5, double X6, double X7, double X8, double X9, double X10, double X11, double X12,
        double Value, int Age, bool Urban, Cover Cover, string Zone, string Make, double Years, int Y);
}
