using System.Globalization;

namespace BayesGlm.Benchmarks.Workloads;

/// <summary>
/// The dense workload from its CSV file, beside reading it all and fitting that. A heap can only be capped when a process
/// starts, so each of our calls is a new one, and its time includes starting and compiling.
/// </summary>
internal sealed class StreamWorkload() : Workload("stream", Target.TimesAsLong(2), tolerance: 1e-6)
{
    /// <summary>The first argument of that process.</summary>
    public const string Command = "--fit-source";

    private const long HeapBytes = 150_000_000;

    /// <summary>Prints the estimates and then their errors.</summary>
    public static void FitSource(string path)
    {
        Answer answer = Answer.Of(Glm.FromSource("y ~ .", DataSource.FromCsv(path), Family.Binomial()).Fit());
        Console.WriteLine(string.Join(' ', answer.Estimates.Concat(answer.Scales).Select(value => value.ToString(CultureInfo.InvariantCulture))));
    }

    public override Contest Prepare(double size, string scratch)
    {
        string path = Path.Combine(scratch, "dense.csv");
        CsvWorkload.Write(DenseWorkload.MakeData(size), path);
        return new(UnderCap, Rival.Own("in memory", () => Answer.Of(Simulation.LogisticModel(Dataset.ReadCsv(path)).Fit())));

        Answer UnderCap()
        {
            string line = ChildProcess.OfThisProgram([Command, path], ("DOTNET_GCHeapHardLimit", $"{HeapBytes:X}"));
            double[] numbers = [.. line.Split(' ').Select(text => double.Parse(text, CultureInfo.InvariantCulture))];
            return new(numbers[..(numbers.Length / 2)], numbers[(numbers.Length / 2)..]);
        }
    }
}

/// <summary>
/// A Poisson model of 10⁷ rows that are made a batch at a time, beside a tenth of them. The two estimate the same
/// coefficients, within the errors of the smaller.
/// </summary>
internal sealed class ManyRowsWorkload() : Workload("many-rows", Target.TimesAsLong(12), tolerance: 15)
{
    private const int BatchRows = 50_000, Zones = 20;

    public override Contest Prepare(double size, string scratch)
    {
        int batches = Scaled(200, size);
        Answer Fit(int count)
        {
            DataSource source = DataSource.FromBatches(() => Enumerable.Range(0, count).Select(Batch)).With(new() { TemporaryFolder = scratch });
            return Answer.Of(Glm.FromSource("claims ~ x1 + x2 + x3 + x4 + zone", source, Family.Poisson(), new() { Exposure = "years" }).Fit());
        }

        return new(() => Fit(batches), Rival.Own("a tenth", () => Fit(batches / 10)));
    }

    private static Dataset Batch(int seed)
    {
        var random = new Random(seed);
        double[] Uniform(double least) => [.. Enumerable.Range(0, BatchRows).Select(_ => least + random.NextDouble())];
        double[][] x = [Uniform(-0.5), Uniform(-0.5), Uniform(-0.5), Uniform(-0.5)];
        double[] years = Uniform(0.1);
        string[] names = [.. Enumerable.Range(0, Zones).Select(zone => $"Z{zone:00}")];
        int[] zones = [.. years.Select(_ => random.Next(Zones))];
        double Rate(int row) => Math.Exp(-2 + x[0][row] - (0.5 * x[1][row]) + (0.2 * x[2][row]) + (0.03 * zones[row]));
        return x.Index().Aggregate(Dataset.Empty, (data, column) => data.With($"x{column.Index + 1}", column.Item))
            .With("years", years)
            .With("zone", zones.Select(zone => names[zone]))
            .With("claims", years.Select((exposure, row) => MathNet.Numerics.Distributions.Poisson.Sample(random, exposure * Rate(row))));
    }
}
