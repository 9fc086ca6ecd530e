using System.IO.Compression;
using System.Text;
using BayesGlm.Data.Streaming;
using BayesGlm.Numerics;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Sources;

/// <summary>Finding a source's files, the temporary file, changes, progress and cancelling.</summary>
public sealed class SourceFileTests : IDisposable
{
    private static readonly string Long = "y,x\n" + string.Concat(Enumerable.Range(0, 15_000).Select(row => $"{row % 9},{row % 13}\n"));

    private readonly ScratchFolder folder = new(), temporary = new();

    public void Dispose()
    {
        folder.Dispose();
        temporary.Dispose();
    }

    [Theory]
    [InlineData("a9.csv", "a9.csv")]
    [InlineData("*.csv", "B.csv a10.csv a9.csv")]
    [InlineData("a?.csv", "a9.csv")]
    [InlineData("*/p.csv", "2020/p.csv")]
    [InlineData("**/p.csv", "2020/05/p.csv 2020/p.csv")]
    [InlineData("2020/**", "05/p.csv p.csv")]
    [InlineData("**/*.csv", "2020/05/p.csv 2020/p.csv B.csv a10.csv a9.csv")]
    public void A_pattern_finds_its_files_in_ordinal_order(string pattern, string expected)
    {
        Array.ForEach(["a9.csv", "a10.csv", "B.csv", ".lock.csv", "a9.csv.bak", "2020/p.csv", "2020/05/p.csv"], name => folder.Write(name, ""));

        new FileSet("csv", folder[pattern]).Names().Should().Equal(expected.Split(' '));
    }

    [Theory]
    [InlineData("*.tsv", "Check it against the files in")]
    [InlineData("absent.csv", "Check it against the files in")]
    [InlineData("absent/*.csv", "There is no folder")]
    [InlineData("", "It is a folder")]
    public void No_match_is_an_error(string pattern, string remedy) =>
        Refused(() => DataSource.FromCsv(folder[pattern]).Open(), "No file matches", remedy);

    [Theory]
    [InlineData("y,z\n1,2\n", "The columns of 'b.csv' differ from those of 'a.csv': it lacks 'x' and adds 'z'")]
    [InlineData("", "In 'b.csv': The file is empty")]
    public void A_file_that_does_not_belong_is_named(string text, string message)
    {
        folder.Write("a.csv", "y,x\n1,2\n");
        folder.Write("b.csv", text);

        Refused(() => DataSource.FromCsv(folder["*.csv"]).Open("y"), message);
    }

    [Fact]
    public void A_misspelt_name_is_sought_among_the_columns_that_were_not_read()
    {
        using SourceReading reading = DataSource.FromCsv(folder.Write("a.csv", "y,weight\n1,2\n")).Open("y", "weigth");

        Refused(() => reading.Schema.Column("weigth"), "no column 'weigth'", "'weight'");
    }

    [Fact]
    public void Gzip_is_unpacked_for_each_pass_and_a_cut_file_is_refused()
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest, leaveOpen: true))
        {
            gzip.Write(Encoding.UTF8.GetBytes(Long + "1,A3\n"));
        }

        string path = folder.Write("a.csv.gz", packed.ToArray());

        Readings.Portrait(() => DataSource.FromCsv(path).Whole()).Should().Be(Readings.Portrait(() => Dataset.ReadCsv(path)));
        Refused(() => DataSource.FromCsv(folder.Write("cut.csv.gz", packed.ToArray()[..^9])).Open(), "In 'cut.csv.gz'", "cut short");
    }

    [Fact]
    public void The_temporary_file_is_closed_on_success_fault_and_cancel()
    {
        using var cancel = new CancellationTokenSource();
        DataSource source = Source(Long);
        ArrayFile? file = null;
        DataSource watched = source.HostedBy((inner, _) =>
        {
            var partitions = new LocalPartitions(inner);
            file = partitions.Local[0].File;
            return partitions;
        });
        void RequireGone()
        {
            Directory.GetFileSystemEntries(temporary.Path).Should().BeEmpty();
            file!.Invoking(closed => closed.Append<int>([1])).Should().Throw<ObjectDisposedException>();
        }

        watched.Open().Dispose();
        RequireGone();

        var cancelling = new SourceOptions { BatchRows = 2_000, TemporaryFolder = temporary.Path, Progress = new Reports(_ => cancel.Cancel()) };
        watched.With(cancelling).Invoking(it => it.Open(ColumnChoice.All, new(2, cancel.Token))).Should().Throw<OperationCanceledException>();
        file!.Length.Should().BeLessThan(2 * 4_000 * sizeof(double));
        RequireGone();

        Source(Long + "1,2,3\n");
        Refused(() => watched.Open(), "In 'a.csv': Line 15002");
        RequireGone();
    }

    [Fact]
    public void Outside_Windows_the_temporary_file_has_no_name_even_while_it_is_open()
    {
        using SourceReading reading = Source(Long).Open();

        Directory.GetFiles(temporary.Path).Should().HaveCount(OperatingSystem.IsWindows() ? 1 : 0);
    }

    [Fact]
    public void A_full_disk_and_a_missing_folder_are_clear_errors()
    {
        Refused(() => Source(Long).With(new() { DiskBytes = 100_000 }).Open(), "the disk seems to be full", "SourceOptions.TemporaryFolder");
        Refused(() => Source(Long).With(new() { TemporaryFolder = folder["absent"] }).Open(), "absent", "no such folder", "SourceOptions.TemporaryFolder");
        Refused(() => Source(Long).With(new() { BatchRows = 0 }), "SourceOptions.BatchRows");
    }

    [Theory]
    [InlineData("b.csv", "y,x\n5,6\n7,9\n", "column 'x' of 'b.csv' has other values")]
    [InlineData("b.csv", "y,x\n5,8\n7,6\n", "values have moved between the rows of 'b.csv'")]
    [InlineData("b.csv", "y,x\n5,6\n", "'b.csv' had 2 rows, and now 1")]
    [InlineData("b.csv", null, "'b.csv' is gone")]
    [InlineData("c.csv", "y,x\n1,1\n", "'c.csv' is new")]
    public void A_change_between_readings_names_the_file(string name, string? text, string message)
    {
        folder.Write("a.csv", "y,x\n1,2\n3,4\n");
        folder.Write("b.csv", "y,x\n5,6\n7,8\n");
        DataSource source = DataSource.FromCsv(folder["*.csv"]);
        using SourceReading before = source.Open();

        File.Delete(folder[name]);
        _ = text is null ? null : folder.Write(name, text);
        using SourceReading after = source.Open();

        Refused(() => after.RequireSameAs(before.Fingerprint), message);
    }

    [Fact]
    public void Other_columns_batches_or_order_of_rows_are_no_change()
    {
        DataSource source = Source("y,x,g\n1,2,a\n3,4,b\n5,,a\n");
        using SourceReading before = source.Open();
        Source("y,x,g\n5,,a\n3,4.0,b\n1,2,a\n");

        using SourceReading reordered = source.With(new() { BatchRows = 2 }).Open(new(null, ["x"]), Execution.Default), fewer = source.Open("g");

        reordered.Invoking(it => it.RequireSameAs(before.Fingerprint)).Should().NotThrow();
        fewer.Invoking(it => it.RequireSameAs(before.Fingerprint)).Should().NotThrow();
    }

    [Theory]
    [InlineData("1,2\n")]
    [InlineData("1,\"half a ro")]
    public void A_file_that_grows_while_it_is_read_is_named(string added)
    {
        bool hasGrown = false;
        var progress = new Reports(_ =>
        {
            File.AppendAllText(folder["a.csv"], hasGrown ? "" : added);
            hasGrown = true;
        });

        Refused(() => Source(Long).With(new() { BatchRows = 2_000, Progress = progress }).Open(), "'a.csv' changed while");
    }

    [Fact]
    public void A_partition_that_is_read_again_elsewhere_must_have_the_same_rows()
    {
        DataSource source = Source("y,g\n1,a\n2,b\n");
        using var first = new LocalPartitions(source);
        var spool = new SpoolJob(ColumnChoice.All, null);
        var schema = new SchemaJob(SourceSchema.Of(first.Run(spool, Execution.Default), ColumnChoice.All));
        var same = new SameRowsJob([first.Run(schema, Execution.Default)[0].RowHash]);
        bool Replay(string text)
        {
            using var moved = new LocalPartitions(Source(text));
            moved.Run(spool, Execution.Default);
            moved.Run(schema, Execution.Default);
            return moved.Run(same, Execution.Default);
        }

        Replay("y,g\n1,a\n2,b\n").Should().BeTrue();
        Array.ForEach(["y,g\n1,a\n3,b\n", "y,g\n1,a\n2,c\n", "y,g\n1,a\n", "y,g\n1,1\n2,2\n"], text => Refused(() => Replay(text), "'a.csv' changed"));
    }

    [Fact]
    public void Progress_counts_each_row_once_and_then_the_passes()
    {
        folder.Write("b.csv", "y,x\n1,A3\n");
        Source(Long);
        List<SourceProgress> seen = [];

        using SourceReading reading = DataSource.FromCsv(folder["*.csv"]).With(new() { BatchRows = 4_096, Progress = new Reports(seen.Add) }).Open();
        reading.ReportPass();

        seen.Select(report => report.RowsRead).Should().BeInAscendingOrder().And.HaveCountGreaterThan(4);
        seen.Select(report => report.File).Distinct().Should().BeEquivalentTo("a.csv", "b.csv", null);
        seen[^1].ToString().Should().Be("15,001 rows read, pass 1 done");
    }

    [Fact]
    public void Rows_are_numbered_past_two_billion() =>
        SourceSchema.NameOf(7_000_000_000, [new("'a.csv'", 3_000_000_000), new("'b.csv'", 5_000_000_000)]).Should().Be("row 4000000001 of 'b.csv'");

    private DataSource Source(string text) => DataSource.FromCsv(folder.Write("a.csv", text)).With(new() { TemporaryFolder = temporary.Path });

    private sealed class Reports(Action<SourceProgress> take) : IProgress<SourceProgress>
    {
        public void Report(SourceProgress value) => take(value);
    }
}
