using BayesGlm.Data.Streaming;
using BayesGlm.Model;
using BayesGlm.Model.Learning;
using BayesGlm.Numerics;

namespace BayesGlm.Tests.Sources;

/// <summary>Rows that a small even sample misrepresents: sorted, with gaps, and with rare levels at the end.</summary>
internal static class LearningData
{
    public const int Rows = 400;

    public static Dataset Table { get; } = Make();

    public static IEnumerable<int> Indices => Enumerable.Range(0, Rows);

    public static ModelOptions OptionsOf(string name) => name switch
    {
        "frequency" => new() { Weights = Weights.Frequency("w") },
        "precision" => new() { Weights = Weights.Precision("w"), Contrasts = Contrasts.Sum },
        "exposure" => new() { Exposure = "years" },
        "clusters" => new() { Clusters = "school", Weights = Weights.Sampling("w") },
        "spread" => new() { DispersionFormula = "~ poly(z, 2) + factor(dose) + offset(log(size))" },
        _ => new(),
    };

    public static Family FamilyOf(string name) => name switch
    {
        "binomial" => Family.Binomial(),
        "poisson" => Family.Poisson(),
        "gamma" => Family.Gamma(),
        "ordinal" => Family.Ordinal(),
        "multinomial" => Family.Multinomial(),
        "tweedie" => Family.Tweedie(),
        "quadratic" => Family.Quadratic(1, 0, 0),
        "inflated" => Family.ZeroInflated(Family.Poisson(), "~ ns(scale(z), 2) + lump(f, 20)"),
        _ => Family.Normal(),
    };

    /// <summary>The rows in as many partitions, named part0, part1 and so on. With several, the second is empty.</summary>
    public static DataSource SourceOf(Dataset data, int batchRows, int parts = 1)
    {
        int End(int part) => part == 0 ? 0 : parts == 1 ? data.RowCount : Math.Max(part - 1, 1) * data.RowCount / (parts - 1);
        Partition[] Parts() => [.. Enumerable.Range(0, parts).Select(part =>
            new Part($"part{part}", data.Take([.. Enumerable.Range(End(part), End(part + 1) - End(part))])))];
        return new DataSource(Parts).With(new() { BatchRows = batchRows });
    }

    public static LearntModel Learn(DataSource source, string formula, Family family, ModelOptions options)
    {
        using SourceReading reading = source.Open(SourceLearner.ColumnsOf(formula, family, options), Execution.Default);
        long[] even = [.. Enumerable.Range(0, 24).Select(k => k * reading.RowCount / 24).Distinct()];
        return SourceLearner.Learn(formula, family, options, reading, reading.RowCount == 0 ? [] : even, Execution.Default);
    }

    private static Dataset Make()
    {
        var random = new Random(19);
        string? Text(int row) => row switch
        {
            5 => "incomplete",
            7 => "weightless",
            Rows - 2 => "rare",
            _ when row % 41 == 40 => null,
            _ => "abc"[random.Next(3)].ToString() + (row % 9 == 0 ? row / 100 : ""),
        };
        return Dataset.Empty
            .With("x", Indices.Select(row => row == 5 || row % 53 == 52 ? double.NaN : Math.Exp((row + random.NextDouble()) / 90)))
            .With("z", Indices.Select(row => row == 7 ? 9 : (4 * random.NextDouble()) - 1))
            .With("age", Indices.Select(_ => 20 + random.Next(40)))
            .With("size", Indices.Select(_ => 1 + random.NextDouble()))
            .With("f", Indices.Select(Text))
            .With("g", Indices.Select(row => row == Rows - 3 ? "last" : row % 2 == 0 ? "even" : "odd"))
            .With("flag", Indices.Select(row => row == 333))
            .With("dose", Indices.Select(row => row switch { 7 => 7, 391 => 100_000, _ => row % 3 }))
            .With("school", Indices.Select(row => row == 399 ? 100_000 : row / 20))
            .With("room", Indices.Select(row => $"r{row / 5}"))
            .With("rater", Indices.Select(row => $"t{row % 7}"))
            .With("late", Indices.Select(row => row == 278 ? 0.5 : row / 20))
            .With("twin", Indices.Select(row => (row % 4) + (row == 202 ? 0.5 : 0)))
            .With("four", Indices.Select(row => row % 4))
            .With("w", Indices.Select(row => row == 7 || row % 31 == 30 ? 0 : row == 11 ? double.NaN : 1 + (row % 3)))
            .With("years", Indices.Select(row => row == 7 ? 0 : 1 + random.NextDouble()))
            .With("y", Indices.Select(row => row % 67 == 66 ? double.NaN : random.NextDouble() + 0.1))
            .With("count", Indices.Select(row => row == 7 ? 0 : random.Next(4)))
            .With("other", Indices.Select(_ => random.Next(3)))
            .With("seldom", Indices.Select(row => row == 395 ? 1 : 0))
            .With("grade", Indices.Select(row => row switch { 7 => 9, 394 => 1.5, _ => 1 + random.Next(3) }))
            .With("kind", Indices.Select(row => row switch { 5 => "lost", 7 => "unweighed", 393 => "rare", _ => $"k{row % 2}" }))
            .With("day", Indices.Select(row => $"2024-01-{(row == 397 ? 29 : 10 + (row % 4))}"))
            .WithDates("day", "yyyy-MM-dd");
    }

    private sealed class Part(string name, Dataset rows) : Partition
    {
        private readonly BatchPartition batches = new(() => [rows]);

        public override string Name => name;

        public override void Spool(TableSpool spool, Execution execution) => batches.Spool(spool, execution);
    }
}
