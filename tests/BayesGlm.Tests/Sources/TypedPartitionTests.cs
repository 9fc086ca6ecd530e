using System.Data;
using BayesGlm.Data.Streaming;
using BayesGlm.Tests.Data;
using ParquetSharp;
using static BayesGlm.Tests.Fits;
using static BayesGlm.Tests.Sources.Readings;

namespace BayesGlm.Tests.Sources;

/// <summary>Queries and Parquet files as sources.</summary>
public sealed class TypedPartitionTests : IDisposable
{
    // One more than the rows that are typed together.
    private const int Rows = 10_002;

    private readonly ScratchFolder folder = new();

    public static TheoryData<object?, object?, object?> LastValues => new()
    {
        { null, null, "late" },
        { null, null, true },
        { null, null, 1.5 },
        { true, false, null },
        { 1L, 20L, 9_007_199_254_740_993L },
        { 1.5, 2.5, "NA" },
        { 1.5, 2.5, "oops" },
        { "b ", "c", "a" },
        { "a", "b", "B" },
        { "1.5", "2.5", "NA" },
        { DayOfWeek.Friday, DayOfWeek.Monday, DayOfWeek.Sunday },
        { new DateTime(2020, 5, 1), new DateTime(2020, 6, 1), new DateTime(2019, 1, 1) },
    };

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(LastValues))]
    public void A_query_is_typed_by_all_its_rows(object? even, object? odd, object? last)
    {
        using DataTable table = Table(row => row == Rows - 1 ? last : row % 2 == 0 ? even : odd);

        Portrait(() => DataSource.FromReader(table.CreateDataReader).With(new() { BatchRows = 777 }).Whole())
            .Should().Be(Portrait(() => Dataset.FromReader(table.CreateDataReader())));
    }

    [Theory]
    [InlineData(30)]
    [InlineData(Rows)]
    public void A_rollup_is_kept_with_a_warning(int rows)
    {
        using DataTable table = Table(row => $"g{row % 3}", rows);
        table.Rows.Add(Enumerable.Range(0, rows).Sum(row => row % 7), null);

        Dataset read = DataSource.FromReader(table.CreateDataReader).Whole();

        read.Notes.Select(Plain).Should().Equal(Dataset.FromReader(table.CreateDataReader()).Notes).And.ContainSingle();
    }

    [Fact]
    public void A_query_is_run_for_each_reading_and_closed_even_after_a_fault()
    {
        using DataTable table = Table(row => row, 5_000);
        List<IDataReader> readers = [];
        DataSource source = DataSource.FromReader(() =>
        {
            readers.Add(table.CreateDataReader());
            return readers[^1];
        });

        source.Batches().Sum(batch => batch.RowCount).Should().Be(5_000);
        Refused(() => source.With(new() { DiskBytes = 10, BatchRows = 100 }).Open(), "full");

        readers.Select(reader => reader.IsClosed).Should().Equal(true, true);
        Refused(() => DataSource.FromReader(() => readers[0]).Open(), "closed reader", "run the query each time");
    }

    [Theory]
    [InlineData("pandas.parquet")]
    [InlineData("spark.parquet")]
    [InlineData("types.parquet")]
    public void A_parquet_source_is_what_the_file_reads_as(string name) =>
        Portrait(() => ParquetData.Source(Csv.SourcePath(name)).With(new() { BatchRows = 2 }).Whole())
            .Should().Be(Portrait(() => ParquetData.Read(Csv.SourcePath(name))));

    [Fact]
    public void Row_groups_are_read_in_pieces_and_files_are_typed_together()
    {
        long?[] first = [.. Enumerable.Range(0, 25_000).Select(row => row % 11 == 0 ? (long?)null : row % 100)], second = [9_007_199_254_740_993, null, 7];
        Write("a.parquet", first[..21_000], [], first[21_000..]);
        Write("b.parquet", [second]);
        string expected = Portrait(() => Dataset.Empty.With("x", [.. first, .. second]));

        Portrait(() => ParquetData.Source(folder["*.parquet"]).Whole()).Should().Be(expected);
        Portrait(() => new DataSource(new FileSet("parquet", folder["*.parquet"]).Partitions).Whole()).Should().Be(expected);
    }

    [Fact]
    public void A_parquet_file_of_another_type_or_none_is_named()
    {
        Write("a.parquet", [[1, 2]]);
        using (var file = new ParquetFileWriter(folder["b.parquet"], [new Column<string>("x")]))
        {
            using RowGroupWriter group = file.AppendRowGroup();
            group.NextColumn().LogicalWriter<string>().WriteBatch(["a"]);
        }

        Refused(() => ParquetData.Source(folder["*.parquet"]).Open(), "numbers in row 1 of 'a.parquet'", "text in row 1 of 'b.parquet'");
        Refused(() => ParquetData.Source(folder.Write("c.parquet", "x\n1\n")).Open(), "In 'c.parquet': The file is not Parquet");
    }

    private static DataTable Table(Func<int, object?> value, int rows = Rows)
    {
        var table = new DataTable { Columns = { new DataColumn("y", typeof(int)), new DataColumn("x", typeof(object)) } };
        for (int row = 0; row < rows; row++)
        {
            table.Rows.Add(row % 7, value(row));
        }

        return table;
    }

    private void Write(string name, params long?[][] groups)
    {
        using var file = new ParquetFileWriter(folder[name], [new Column<long?>("x")]);
        foreach (long?[] values in groups)
        {
            using RowGroupWriter group = file.AppendRowGroup();
            group.NextColumn().LogicalWriter<long?>().WriteBatch(values);
        }
    }
}
