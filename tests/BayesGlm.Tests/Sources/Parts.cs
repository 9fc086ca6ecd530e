using BayesGlm.Data.Streaming;
using BayesGlm.Numerics;

namespace BayesGlm.Tests.Sources;

/// <summary>Rows as a source of several partitions, as several files would give them.</summary>
internal static class Parts
{
    /// <summary>So many partitions of about equal length, named part 1, part 2 and so on.</summary>
    public static DataSource Of(Dataset data, int count = 3, int batchRows = 128, IProgress<SourceProgress>? progress = null)
    {
        int[][] rows = [.. Enumerable.Range(0, data.RowCount).Chunk((data.RowCount + count - 1) / count)];
        return new DataSource(() => [.. rows.Select((own, index) => new Part($"part {index + 1}", data.Take(own)))])
            .With(new() { BatchRows = batchRows, SampleRows = Streams.SampleRows, Progress = progress });
    }

    public static double[] Numbers(Dataset data, string column) =>
        [.. Enumerable.Range(0, data.RowCount).Select(data.Column(column).Number)];

    /// <summary>The rows with a column that is computed from each one's place.</summary>
    public static Dataset WithEach(this Dataset data, string column, Func<int, double> value) =>
        data.With(column, Enumerable.Range(0, data.RowCount).Select(value));

    public static void RequireClose(IEnumerable<double> actual, IEnumerable<double> expected, double share = 1e-8) =>
        actual.Should().Equal(expected, (one, other) => one.Equals(other) || Math.Abs(one - other) <= share * Math.Max(1, Math.Abs(other)));

    private sealed class Part(string name, Dataset rows) : Partition
    {
        private readonly BatchPartition batches = new(() => [rows]);

        public override string Name => name;

        public override void Spool(TableSpool spool, Execution execution) => batches.Spool(spool, execution);
    }
}
