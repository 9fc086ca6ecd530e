using BayesGlm.Data.Streaming;
using BayesGlm.Numerics;

namespace BayesGlm.Tests.Sources;

public class BatchSourceTests
{
    [Fact]
    public void Batches_are_cut_afresh_and_share_their_levels()
    {
        Dataset first = Dataset.Empty.With("x", [1.0, 2, 3]).With("g", ["b", "c", null]).With("id", [10, 9, 10]);
        Dataset second = Dataset.Empty.With("id", [2, 9]).With("g", ["a", "b"]).With("x", [4.0, 5]);
        DataSource source = DataSource.FromBatches(() => [first, Dataset.Empty, second]).With(new() { BatchRows = 2 });

        using SourceReading reading = source.Open(new(null, ["id"]), Execution.Default);

        TableBatch[] batches = [.. reading.Partitions.Local![0].Table.Batches(Execution.Default)];
        batches.Select(batch => batch.FirstRow).Should().Equal(0, 2, 4);
        batches[1].Rows.Numbers("x").Should().Equal(3, 4);
        batches[1].Rows.Levels("g").Should().Equal("a", "b", "c");
        batches[2].Rows.Levels("id").Should().Equal("2", "9", "10");
        reading.Take([0, 2, 3], Execution.Default).Texts("g").Should().Equal("b", null, "a");
        reading.NameOf(3).Should().Be("row 4 of the batches");
    }
}
