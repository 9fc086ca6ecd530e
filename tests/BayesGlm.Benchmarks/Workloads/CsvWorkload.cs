namespace BayesGlm.Benchmarks.Workloads;

/// <summary>Reading the dense workload's data from a CSV file with every digit. The two sides must agree on the last row.</summary>
internal sealed class CsvWorkload() : Workload("csv", Target.TimesFaster(1), tolerance: 1e-12)
{
    public override Contest Prepare(double size, string scratch)
    {
        string path = Path.Combine(scratch, "dense.csv");
        Write(DenseWorkload.MakeData(size), path);
        return new(() => Answer.LastRow(Dataset.ReadCsv(path)), Rival.Peer("pandas", Rival.Python, "read_csv.py", () => [path]));
    }

    public static void Write(Dataset data, string path)
    {
        double[][] columns = [.. data.ColumnNames.Select(data.Numbers)];
        var lines = Enumerable.Range(0, data.RowCount).Select(i => string.Join(',', columns.Select(column => column[i])));
        File.WriteAllLines(path, lines.Prepend(string.Join(',', data.ColumnNames)));
    }
}
