using BayesGlm.Samples;
using ParquetSharp;
using static BayesGlm.Tests.Data.Csv;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Data;

/// <summary>The expected values are those in Fixtures/sources/make.py.</summary>
public class ParquetAndExcelTests
{
    private static readonly string Types = SourcePath("types.parquet"), Book = SourcePath("book.xlsx");

    [Theory]
    [InlineData("double=1.5|NA|-2")]
    [InlineData("float=0.1|NA|2.5")]
    [InlineData("int8=-1|NA|3")]
    [InlineData("uint32=4000000000|NA|1")]
    [InlineData("id=1234567890123456789|NA|1234567890123456788")]
    [InlineData("bool:TRUE|NA|FALSE")]
    [InlineData("text:b|NA|a")]
    [InlineData("category:low|NA|high")]
    [InlineData("price=12.34|NA|-0.05")]
    [InlineData("wide=1.2345678901234568e+20|NA|-1")]
    [InlineData("nothing=NA|NA|NA")]
    [InlineData("place.x=1|NA|3")]
    public void Parquet_gives_each_type_across_row_groups(string expected) =>
        ParquetData.Read(Types, new() { Columns = [expected.Split('=', ':')[0]] }).Describe().Should().Be(expected);

    [Fact]
    public void Parquet_gives_dates_and_says_what_it_leaves_out()
    {
        var data = ParquetData.Read(Types);

        data.Values("day.days", "moment.days", "time.days").Should().Be("day.days=18263|NA|-1 moment.days=18263.5|NA|-0.25 time.days=0.25|NA|0.75");
        ParquetData.Read(SourcePath("spark.parquet")).Values("moment.days", "price").Should().Be("moment.days=18263.5|NA|-0.25 price=12.34|NA|-0.05");
        data.Notes.Should().ContainSingle().Which.Should().Contain("'tags'");
        Refused(() => data.Column("blob"), "'blob'", "not text");
    }

    [Fact]
    public void Parquet_from_pandas_loses_its_index_and_is_checked_like_any_source()
    {
        var data = ParquetData.Read(SourcePath("pandas.parquet"));

        data.Describe().Should().Be("y=3|5|2 x:1.5|2.25|NA");
        data.Notes.Should().Contain(note => note.Contains("read as measurements"));
    }

    [Fact]
    public void Parquet_nulls_stay_in_their_rows_across_batches()
    {
        var random = new Random(6);
        double?[] values = [.. Enumerable.Range(0, 20_000).Select(row => random.Next(20_000) < row ? null : (double?)row)];
        using var stream = new MemoryStream();
        using (var file = new ParquetFileWriter(stream, [new Column<double?>("x"), new Column<int>("row")], leaveOpen: true))
        {
            using var group = file.AppendRowGroup();
            group.NextColumn().LogicalWriter<double?>().WriteBatch(values);
            group.NextColumn().LogicalWriter<int>().WriteBatch([.. Enumerable.Range(0, values.Length)]);
        }

        var data = ParquetData.Read(stream, new() { RowLimit = 19_000 });

        data.Numbers("x").Should().Equal(values.Take(19_000).Select(value => value ?? double.NaN));
        data.Numbers("row").Should().Equal(Enumerable.Range(0, 19_000).Select(row => (double)row));
    }

    [Fact]
    public void A_sheet_has_the_header_and_totals_of_a_file()
    {
        var data = ExcelData.Read(Book);

        data.Describe().Should().Be("region:North|South|East|West dose=1|2|3|4 cases=10|14|19|30");
        data.Notes.Should().Contain(note => note.Contains("'Regions' is read")).And.Contain(note => note.StartsWith("Line 10"));
        Refused(() => data.Column("zip"), "also has 'Types'");
        ExcelData.Read(Book, "regions", new() { KeepTotals = true }).RowCount.Should().Be(5);
    }

    [Fact]
    public void A_sheet_keeps_the_types_of_its_cells()
    {
        var data = ExcelData.Read(Book, "Types");

        data.Values("zip", "weight (kg)", "day.days", "ill", "stored", "lookup", "site", "time.days").Should().Be(
            "zip:01234|90210|10001 weight (kg)=1.234|52.125|NA day.days=18263|18264.5|NA ill:TRUE|FALSE|TRUE stored:1.5|2.25|3 lookup=1|NA|3 site:A|A|B time.days=0.25|0.75|NA");
        data.Notes.Should().ContainSingle().Which.Should().Contain("'stored'").And.Contain("WithNumbers");
        ExcelData.Read(Book, "Types", new() { DecimalMark = ',' }).Numbers("weight (kg)").Should().Equal(1.234, 52.125, double.NaN);
        Refused(() => data.Column("ratio"), "'#DIV/0!' in row 2");
    }

    [Fact]
    public void Mistakes_are_named()
    {
        Refused(() => ParquetData.Read(Types, new() { Columns = ["prize"] }), "Did you mean 'price'");
        Refused(() => ParquetData.Read(Types, new() { Columns = ["tags"] }), "a list");
        Refused(() => ParquetData.Read(Book), "not Parquet");
        Refused(() => ExcelData.Read(Types), "not an Excel workbook");
        Refused(() => ExcelData.Read(Book, "Region"), "Did you mean 'Regions'");
        Refused(() => ExcelData.Read(Book, "Empty"), "empty");
        FluentActions.Invoking(() => ParquetData.Read("absent.parquet")).Should().Throw<FileNotFoundException>();
        FluentActions.Invoking(() => ParquetData.Read(Types, null, new(canceled: true))).Should().Throw<OperationCanceledException>();
        FluentActions.Invoking(() => ExcelData.Read(Book, null, null, new(canceled: true))).Should().Throw<OperationCanceledException>();
    }

    [Theory]
    [InlineData(0, "0.36978", "book.xlsx", "cases ~ dose", "--family", "poisson", "--sheet", "Regions")]
    [InlineData(0, "give --keep-totals", "book.xlsx", "cases ~ dose")]
    [InlineData(0, "2.66666", "pandas.parquet", "y ~ x", "--number", "x", "--dispersion", "fixed:1", "--column", "x", "--column", "y")]
    [InlineData(0, "zip.days", "book.xlsx", "lookup ~ 0 + zip.days", "--sheet", "Types", "--date", "zip=yyyyf", "--row-limit", "1", "--dispersion", "fixed:1")]
    [InlineData(1, "--sheet does not apply", "pandas.parquet", "y ~ 1", "--sheet", "a")]
    public void The_fit_command_takes_both(int exitCode, string expected, string file, params string[] arguments)
    {
        using var output = new StringWriter();

        int code = Program.Run(["fit", SourcePath(file), .. arguments], output, output);

        output.ToString().Should().Contain(expected);
        code.Should().Be(exitCode);
    }
}
