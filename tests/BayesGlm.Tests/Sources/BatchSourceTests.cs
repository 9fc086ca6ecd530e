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

    [Theory]
    [InlineData("c a b|c a b", "c a b")]
    [InlineData("c b|c a|a b", "c a b")]
    [InlineData("b|c|a", "a b c")]
    [InlineData("b a c|a b", "a b c")]
    public void Declared_levels_keep_their_order_if_the_batches_agree(string declared, string expected)
    {
        var batches = declared.Split('|').Select(levels => levels.Split(' '))
            .Select(levels => Dataset.Empty.With("g", [levels[0]]).WithLevels("g", levels));

        DataSource.FromBatches(() => batches).Whole().Levels("g").Should().Equal(expected.Split(' '));
    }

    [Fact]
    public void Batches_of_one_row_or_none_give_the_kinds_and_levels_of_one_data_set()
    {
        DayOfWeek?[] days = [DayOfWeek.Friday, null, DayOfWeek.Monday, DayOfWeek.Sunday];
        long?[] ids = [10, null, 9_007_199_254_740_993, 9];
        bool?[] flags = [null, true, true, null];
        Dataset Of(Range rows) => Dataset.Empty
            .With("day", days[rows]).With("id", ids[rows]).With("flag", flags[rows])
            .With("dose", Array.ConvertAll(ids[rows], id => id % 100)).WithFactor("dose");

        Readings.Portrait(() => DataSource.FromBatches(() => [Of(0..0), Of(0..1), Of(1..2), Of(2..3), Of(3..4)]).Whole())
            .Should().Be(Readings.Portrait(() => Of(..)));
    }

    [Fact]
    public void Batches_that_have_run_out_are_blamed_for_a_missing_column() =>
        Fits.Refused(() => Glm.FromSource("y ~ x", DataSource.FromBatches(() => []), Family.Normal()).Fit(), "gave no batches");

    [Fact]
    public void A_batch_with_other_columns_or_kinds_is_named()
    {
        Dataset first = Dataset.Empty.With("x", [1.0]);

        Fits.Refused(() => DataSource.FromBatches(() => [first, first, first.With("z", [1.0])]).Open(), "batch 3", "adds 'z'");
        Fits.Refused(() => DataSource.FromBatches(() => [first, first.With("x", ["a"])]).Open(), "numbers in batch 1", "categories in batch 2");
        Fits.Refused(() => DataSource.FromBatches(() => [first, null!]).Open(), "batch 2 is null");
    }

    [Fact]
    public void A_batch_names_its_rows_and_knows_where_its_numbers_lie()
    {
        using SourceReading reading = DataSource.FromBatches(() => [Dataset.Empty.With("x", [1.0, 2, 3])]).With(new() { BatchRows = 2 }).Open();
        TableBatch last = reading.Batches().Last();
        double[] values = ((BayesGlm.Data.NumericVariable)last.Rows.Column("x")).Values, read = new double[1];

        reading.Partitions.Local![0].File.Read<double>(last.PositionOf(values)!.Value, read);

        read.Should().Equal(3);
        last.PositionOf(read).Should().BeNull();
        using (last.NamingRows())
        {
            BayesGlm.Text.Quoted.Row(0).Should().Be("row 3 of the batches");
        }

        BayesGlm.Text.Quoted.Row(0).Should().Be("row 1");
    }
}
