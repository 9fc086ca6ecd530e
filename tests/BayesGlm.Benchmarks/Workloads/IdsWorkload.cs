namespace BayesGlm.Benchmarks.Workloads;

/// <summary>Reading a million rows of a text identifier that no two share, a factor and a number. The two sides must agree on the last number.</summary>
internal sealed class IdsWorkload() : Workload("ids", Target.TimesFaster(1), tolerance: 1e-12)
{
    public override Contest Prepare(double size, string scratch)
    {
        string path = Path.Combine(scratch, "ids.csv");
        var random = new Random(1);
        var lines = Enumerable.Range(0, Scaled(1_000_000, size)).Select(_ => $"P{random.NextInt64(1L << 48):X12},zone{random.Next(20)},{random.NextDouble()}");
        File.WriteAllLines(path, lines.Prepend("id,zone,x"));
        return new(() => Answer.LastRow(Dataset.ReadCsv(path).Without("id", "zone")), Rival.Peer("pandas", Rival.Python, "read_csv.py", () => [path]));
    }
}
