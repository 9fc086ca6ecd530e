using System.Text;
using BayesGlm.Data.Streaming;
using BayesGlm.Tests.Data;
using static BayesGlm.Tests.Sources.Readings;

namespace BayesGlm.Tests.Sources;

/// <summary>A file read as a source is what ReadCsv makes of it.</summary>
public sealed class CsvSourceTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(null)]
    public void Every_fixture_is_read_or_refused_alike(int? batchRows)
    {
        string[] paths =
        [
            .. Directory.GetFiles(Path.Combine(Repository.Root, "samples", "data"), "*.csv"),
            .. Directory.GetDirectories(Repository.TestFile("")).Select(area => Path.Combine(area, "Fixtures")).Where(Directory.Exists)
                .SelectMany(fixtures => Directory.GetFiles(fixtures, "*.csv", SearchOption.AllDirectories))
                .Union(Directory.GetFiles(Path.GetFullPath(Csv.FilePath("")))),
        ];

        paths.Length.Should().BeGreaterThan(150);
        paths.Should().AllSatisfy(path =>
            Portrait(() => DataSource.FromCsv(path).With(new() { BatchRows = batchRows }).Whole())
                .Should().Be(Portrait(() => Dataset.ReadCsv(path)), path));
    }

    [Theory]
    [InlineData("01|02", "A3", ',')]
    [InlineData("", "late", ',')]
    [InlineData("NA", "Na", ',')]
    [InlineData("|NA", ".c", ',')]
    [InlineData("1|.", "2", ',')]
    [InlineData("F", "T", ',')]
    [InlineData("Yes|yes", "no", ',')]
    [InlineData("1,250|2,500", "0,5", '\t')]
    [InlineData("1,250|2,500", "0.5", '\t')]
    [InlineData("1,250|2,500", "3,125", ';')]
    [InlineData("1.250|2.500", "0,5", ';')]
    [InlineData("1.250|2.500", "1.234,5", ';')]
    [InlineData("1,2|2,4", "1,3", '\t')]
    [InlineData("1|2", "9007199254740993", ',')]
    [InlineData("1.5|2.5|3", "n.d.", ',')]
    [InlineData("1.5|2.5|3", "n/a", ',')]
    [InlineData("5|10", "$20", ',')]
    [InlineData("a|b", "B", ',')]
    [InlineData("a|b", "?", ',')]
    [InlineData("caf\u00E9|b", "cafe\u0301", ',')]
    [InlineData("03/04/2020|05/04/2020", "13/04/2020", ',')]
    public void The_last_row_can_settle_what_a_column_is(string early, string late, char separator)
    {
        string[] cells = early.Split('|');
        var rows = Enumerable.Range(0, 1_100).Select(row => $"{row % 7}{separator}{cells[row % cells.Length]}\n");
        string path = folder.Write("a.csv", $"y{separator}x\n{string.Concat(rows)}1{separator}{late}\n");
        string expected = Portrait(() => Dataset.ReadCsv(path));

        Portrait(() => AsLong(path).With(new() { BatchRows = 100 }).Whole()).Should().Be(expected);
        Portrait(() => AsLong(path).Whole(new(null, ["x"]))).Should().Be(expected);
    }

    [Fact]
    public void Random_tables_are_read_alike()
    {
        string[] cells =
        [
            "", "NA", "Na", ".", ".a", "0", "1", "01", "750", "1.5", "1,5", "1,2", "1.234", "2.300", "1,234", "1.234,5", "1,234.5", "1e3", "Inf", "-2",
            "99999999999999999999", "$5", "5%", "3 kg", "T", "F", "true", "yes", "No", "a", "A", "?", "#REF!", "2024-01-02", "3/4/2020", "é", "１",
        ];
        var random = new Random(1);
        for (int trial = 0; trial < 500; trial++)
        {
            char separator = "\t;|"[trial % 3];
            string[][] columns = [.. Enumerable.Range(0, 3).Select(_ => random.GetItems(cells, random.Next(1, 4)))];
            string[] lines = [.. Enumerable.Range(0, 8).Select(row =>
                $"r{row}{separator}{string.Join(separator, columns.Select(some => some[random.Next(some.Length)]))}\n")];
            string header = "id,a,b,c\n".Replace(',', separator), text = header + string.Concat(lines);
            string path = folder.Write("whole.csv", text);
            var options = new CsvOptions { KeepTotals = true, SkipLines = 0, DecimalMark = trial % 11 == 0 ? ',' : null };

            Portrait(() => AsLong(path, options, from: 1 + (trial % 4)).With(new() { BatchRows = 3 }).Whole())
                .Should().Be(Portrait(() => Dataset.ReadCsv(path, options)), text);
        }
    }

    [Fact]
    public void A_column_that_is_not_wanted_still_witnesses_the_decimal_mark()
    {
        string path = folder.Write("a.csv", "x\tother\n" + string.Concat(Enumerable.Repeat("1,250\t2\n", 1_500)) + "1,375\t0,75\n");

        Dataset read = AsLong(path).Whole(new(["x"], []));

        read.ColumnNames.Should().Equal("x");
        read.Numbers("x").Distinct().Should().Equal(1.25, 1.375);
    }

    [Fact]
    public void Windows_1252_is_found_however_late()
    {
        byte[] early = Encoding.UTF8.GetBytes("y,g,code\n" + string.Concat(Enumerable.Repeat("1,café,01\n2,tea,02\n", 8_000)));
        string path = folder.Write("a.csv", [.. early, .. Encoding.Latin1.GetBytes("3,thé,A3\n")]);

        Dataset read = AsLong(path).Whole();

        read.Levels("g").Should().Equal("café", "tea", "thé");
        Portrait(() => read).Should().Be(Portrait(() => Dataset.ReadCsv(path)));
    }

    [Theory]
    [InlineData("y,x,\n", "1,2,\n", "1,2,late\n")]
    [InlineData("y,x,z\n", "1,2,3\n", "1,2\n4,5\n")]
    [InlineData("y,x,z\n", "1,$2,3\n", "1,$2\n")]
    [InlineData("y,x\n", "1,2\n3,4\n", "y,x\n5,6\n# done\nSource: a registry\n")]
    [InlineData("y,x\n", "1,2\n", "1,2,3\n")]
    [InlineData("y,x\n", "1,2\n", "1,\"2\n")]
    public void Late_lines_that_are_no_plain_rows_are_treated_alike(string header, string early, string late)
    {
        string path = folder.Write("a.csv", header + string.Concat(Enumerable.Repeat(early, 1_100)) + late);

        Portrait(() => AsLong(path).Whole()).Should().Be(Portrait(() => Dataset.ReadCsv(path)));
    }

    [Theory]
    [InlineData("A3", "y,x\n3,A3\n4,01\n")]
    [InlineData("", "y,x\n3,\n4,\n")]
    [InlineData("", "x,y\n7,3\n8,4\n")]
    [InlineData("", "y,x\n")]
    public void Files_are_typed_together(string level, string second)
    {
        folder.Write("a.csv", "y,x\n1,01\n2,02\n");
        folder.Write("b.csv", second);

        Dataset read = DataSource.FromCsv(folder["*.csv"]).Whole();

        read.Numbers("y").Should().Equal(Enumerable.Range(1, read.RowCount).Select(row => (double)row));
        read.Texts("x").Take(2).Should().Equal(level == "" ? ["1", "2"] : ["01", "02"]);
        read.Levels("x").Contains("A3").Should().Be(level != "");
    }

    [Fact]
    public void One_file_settles_the_decimal_mark_of_another()
    {
        folder.Write("a.csv", "y\tx\n1\t1.250\n2\t2.500\n");
        folder.Write("b.csv", "y\tx\n3\t1.000,5\n4\t7\n");

        DataSource.FromCsv(folder["*.csv"]).Whole().Numbers("x").Should().Equal(1250, 2500, 1000.5, 7);
    }

    [Fact]
    public void Files_that_prove_different_decimal_marks_keep_them()
    {
        folder.Write("a.csv", "y;x\n1;0,25\n");
        folder.Write("b.csv", "y,x\n2,0.75\n");

        DataSource.FromCsv(folder["*.csv"]).Whole().Numbers("x").Should().Equal(0.25, 0.75);
    }

    [Fact]
    public void A_file_written_in_another_way_does_not_turn_decimals_into_thousands()
    {
        folder.Write("a.csv", "y;x\n1;0,75\n");
        folder.Write("b.csv", "y,x\n2,1.250\n");

        DataSource.FromCsv(folder["*.csv"]).Whole().Numbers("x").Should().Equal(0.75, 1.25);
    }

    [Theory]
    [InlineData("y,x\n1,0.75\n", "y;x\n2;1,250\n")]
    [InlineData("y\tx\n0.5\t0.75\n", "y\tx\n0,25\t1,250\n")]
    [InlineData("y,x\n1,0.75%\n2,0.5%\n", "y;x\n4;1,250%\n")]
    public void A_comma_that_reads_two_ways_is_not_settled_by_a_file_written_in_another_way(string first, string second)
    {
        folder.Write("a.csv", first);
        folder.Write("b.csv", second);

        Fits.Refused(
            () => Glm.FromSource("y ~ x", DataSource.FromCsv(folder["*.csv"]), Family.Normal()).Fit(),
            "row 1 of 'b.csv'",
            "files differ in their marks");
    }

    [Fact]
    public void A_stray_is_placed_in_its_file()
    {
        folder.Write("a.csv", "y,x\n1,1.5\n2,2.5\n");
        folder.Write("b.csv", "y,x\n3,3.5\n4,oops\n");

        using SourceReading reading = DataSource.FromCsv(folder["*.csv"]).Open();

        Fits.Refused(() => reading.Schema.Column("x"), "'oops' in row 2 of 'b.csv'", "CsvOptions.MissingValues");
    }

    [Fact]
    public void Options_apply_to_each_file()
    {
        folder.Write("a.csv", "skip me\n1;01\n-99;02\n9;09\n");
        folder.Write("b.csv", "skip me\n3;03\n");
        var options = new CsvOptions { SkipLines = 1, HasHeader = false, RowLimit = 2, MissingValues = ["-99"], TextColumns = ["V2"] };

        DataSource.FromCsv(folder["*.csv"], options).Whole().Describe().Should().Be("V1=1|NA|3 V2:01|02|03");
    }
}
