using ParquetSharp;

namespace BayesGlm.Benchmarks.Workloads;

/// <summary>Reading the dense workload's data from Parquet as pandas writes it: Snappy, and every column nullable. The two sides must agree on the last row.</summary>
internal sealed class ParquetWorkload() : Workload("parquet", Target.TimesFaster(1), tolerance: 1e-15)
{
    private const int GroupRows = 1 << 20;

    public override Contest Prepare(double size, string scratch)
    {
        string path = Path.Combine(scratch, "dense.parquet");
        Write(DenseWorkload.MakeData(size), path);
        return new(() => Answer.LastRow(ParquetData.Read(path)), Rival.Peer("pyarrow", Rival.Python, "read_parquet.py", () => [path]));
    }

    private static void Write(Dataset data, string path)
    {
        double[][] columns = [.. data.ColumnNames.Select(data.Numbers)];
        using var file = new ParquetFileWriter(path, [.. data.ColumnNames.Select(name => new Column<double?>(name))], Compression.Snappy);
        for (int start = 0; start < data.RowCount; start += GroupRows)
        {
            using RowGroupWriter group = file.AppendRowGroup();
            foreach (double[] column in columns)
            {
                using var writer = group.NextColumn().LogicalWriter<double?>();
                writer.WriteBatch([.. column.Skip(start).Take(GroupRows).Select(value => (double?)value)]);
            }
        }

        file.Close();
    }
}
