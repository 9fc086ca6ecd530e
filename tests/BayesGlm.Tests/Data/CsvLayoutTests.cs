using System.IO.Compression;
using System.Text;
using static BayesGlm.Tests.Data.Csv;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Data;

public class CsvLayoutTests
{
    private const string Clean = "x=1.5|2|3 g:a|b|a n=10|20|30";

    [Theory]
    [InlineData("x,g,n\n1.5,a,10\n2,b,20\n3,a,30\n")]
    [InlineData("x,g,n\r\n1.5,a,10\r2,b,20\n3,a,30")]
    [InlineData("x;g;n\n1,5;a;10\n2;b;20\n3;a;30")]
    [InlineData("x\tg\tn\n1,5\ta\t10\n2\tb\t20\n3\ta\t30")]
    [InlineData("x | g | n\n1.5 | a | 10\n2 | b | 20\n3 | a | 30")]
    [InlineData("\"x\", \"g\" ,\"n\"\n \"1,5\", \" a \",10\n2,b\u00A0,20\n3,a,30")]
    [InlineData("\uFEFFsep=:\r\nx:g:n\r\n1.5:a:10\r\n2:b:20\r\n3:a:30")]
    [InlineData("sep=\t\nx\tg\tn\n1.5\ta\t10\n2\tb\t20\n3\ta\t30")]
    [InlineData("Trial 7, spring; draft\n\nx,g,n\n1.5,a,10\n2,b,20\n3,a,30")]
    [InlineData("Trial 7,,\nExported,2024-03-01,\nx,g,n\n1.5,a,10\n2,b,20\n3,a,30")]
    [InlineData("By,Ann,Lab\n,,\nx,g,n\n1.5,a,10\n2,b,20\n3,a,30")]
    [InlineData("Version,2,\nx,g,n\n1.5,a,10\n2,b,20\n3,a,30")]
    [InlineData("# dose, group, count\nx,g,n\n1.5,a,10\n2,b,20\n3,a,30")]
    [InlineData("Dose,,Outcome\nx,g,n\n1.5,a,10\n2,b,20\n3,a,30")]
    [InlineData("\n\nx,g,n\n\n1.5,a,10\n  \n,,\n2,b,20\n3,a,30\n,,\n\n")]
    [InlineData("x,g,n,,\n1.5,a,10,,\n2,b,20,,\n3,a,30,,")]
    [InlineData("x,g,n\n1.5,a,10,\n2,b,20,\n3,a,30,")]
    [InlineData("x,g,n,\n1.5,a,10\n2,b,20\n3,a,30")]
    [InlineData(",x,g,n\n0,1.5,a,10\n1,2,b,20\n2,3,a,30")]
    [InlineData("\"\",\"x\",\"g\",\"n\"\n\"1\",1.5,\"a\",10\n\"2\",2,\"b\",20\n\"3\",3,\"a\",30")]
    [InlineData("x\tg\tn\nr1\t1.5\ta\t10\nr2\t2\tb\t20\nr3\t3\ta\t30")]
    [InlineData(",,,\n,,x,g,n\n,,1.5,a,10\n,,2,b,20\n,,3,a,30")]
    [InlineData("x,g,n\n1.5,a,10\n2,b,20\n3,a,30\nTotal,,60")]
    [InlineData("```csv\nx,g,n\n1.5,a,10\n2,b,20\n3,a,30\n```\n")]
    public void Every_layout_gives_the_clean_table(string text) => Read(text).Describe().Should().Be(Clean);

    [Theory]
    [InlineData("income\n26,5\n35,2\n40", "income=26.5|35.2|40")]
    [InlineData("Incomes, 2020\n\nincome\n26\n35\n40", "income=26|35|40")]
    [InlineData("Survey of households\nincome\n26\n35\n40", "income=26|35|40")]
    [InlineData("Survey\n\nincome 2020\n26\n35\n40", "income 2020=26|35|40")]
    [InlineData("place\nBonn\nParis, Texas\nRome", "place:Bonn|Paris, Texas|Rome")]
    [InlineData("kg, net;cm, net\n1,5;2,5\n3,5;4,5", "kg, net=1.5|3.5 cm, net=2.5|4.5")]
    [InlineData("land,2019,2020\nA,1,2\nB,3,4", "land:A|B 2019=1|3 2020=2|4")]
    [InlineData("Title\na,b\nu,v\nw,z", "a:u|w b:v|z")]
    [InlineData("a,b,\nu,v,note\nw,z,note\nu,z,note", "a:u|w|u b:v|z|z V3:note|note|note")]
    [InlineData("a,,b\n1,2,3\n4,5,6", "a=1|4 V2=2|5 b=3|6")]
    [InlineData("x,x,y\n1,2,3", "x.1=1 x.2=2 y=3")]
    [InlineData("part,n\n5\" pipe,1\n\"6\" pipe,2\n\"a \"\"b\"\",\nc\",3", "part:5\" pipe|\"6\" pipe|a \"b\",\nc n=1|2|3")]
    [InlineData("g,n\na,1\nb,2\nTotal,7", "g:a|b|Total n=1|2|7")]
    [InlineData("x,y\n", "x= y=")]
    public void Unusual_tables_are_read_as_meant(string text, string expected) => Read(text).Describe().Should().Be(expected);

    [Theory]
    [InlineData("#DIV/0!")]
    [InlineData("about 26")]
    [InlineData("(kg)")]
    public void A_stray_first_cell_does_not_pass_for_the_name_of_the_only_column(string cell) =>
        Refused(() => Read($"income\n{cell}\n35\n40").Column("income"), $"'{cell}' in row 1");

    [Theory]
    [InlineData("", "empty")]
    [InlineData("1,2\n3,4", "HasHeader")]
    [InlineData("id,fare\n1,13,5\n2,18,6", "Line 2", "decimal comma")]
    [InlineData("a,b,\n1,2,\n3,4,5,", "Line 3")]
    [InlineData("a,b\r\n\"x\r\ny\",2\r\n3,4\r\nz,5,6", "Line 5", "'z'", "quotation marks")]
    [InlineData("a,b\n1,2\n\"x,3\n\"y\",4", "line 3", "quotation mark")]
    [InlineData("a,b\n1,\"2", "line 2", "quotation mark")]
    [InlineData("PK\u0003\u0004", "workbook")]
    public void A_broken_table_is_refused(string text, params string[] parts) =>
        Refused(() => Dataset.ReadCsv(new MemoryStream(Encoding.UTF8.GetBytes(text))), parts);

    [Fact]
    public void A_file_that_spaces_may_divide_names_the_option() => Refused(() => Read("y x\n1 a\n2 b").Column("y"), "'y x'", "CsvOptions.Separator");

    [Fact]
    public void Options_override_the_guesses()
    {
        Read("a   b\n 1  \"x y\" ", new() { Separator = ' ' }).Describe().Should().Be("a=1 b:x y");
        Read("\"open\r\nu,v\r\n1,2\r\n3,4", new() { SkipLines = 2 }).Describe().Should().Be("1=3 2=4");
        Read("1,2\n3,4", new() { HasHeader = false }).Describe().Should().Be("V1=1|3 V2=2|4");
        Read("g,n\na,1\nb,2\nTotal,3\nSource", new() { RowLimit = 3 }).Describe().Should().Be("g:a|b|Total n=1|2|3");
        Read("land,x\nNA,-99\nEU,1", new() { MissingValues = ["-99"] }).Describe().Should().Be("land:NA|EU x=NA|1");
        Read("land\nNA\nEU", new() { MissingValues = [] }).Levels("land").Should().Equal("EU", "NA");
        Read("zip\n007\n7", new() { TextColumns = ["zip"] }).Describe().Should().Be("zip:007|7");
        Refused(() => Read("zip\n7", new() { TextColumns = ["Zip"] }), "Did you mean 'zip'");
        Refused(() => Read("x\n7", new() { DecimalMark = ';' }), "DecimalMark");
    }

    [Theory]
    [InlineData(65001, false)]
    [InlineData(65001, true)]
    [InlineData(1200, false)]
    [InlineData(1200, true)]
    [InlineData(1201, false)]
    [InlineData(1201, true)]
    [InlineData(12000, true)]
    [InlineData(1252, false)]
    public void The_encoding_is_found_though_the_first_accent_comes_late(int codePage, bool marked)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        string text = "g,x\n" + string.Concat(Enumerable.Repeat("a,1\n", 40_000)) + "Zoë €,2\n";
        byte[] bytes = [.. marked ? encoding.Preamble : [], .. encoding.GetBytes(text)];

        var data = Dataset.ReadCsv(new MemoryStream(bytes));

        data.ColumnNames.Should().Equal("g", "x");
        data.Levels("g").Should().Equal("Zoë €", "a");
    }

    [Fact]
    public void A_given_encoding_is_used_on_a_stream_that_cannot_seek()
    {
        var cyrillic = CodePagesEncodingProvider.Instance.GetEncoding(1251)!;
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionMode.Compress))
        {
            gzip.Write(cyrillic.GetBytes("город,x\nОмск,1"));
        }

        using var stream = new GZipStream(new MemoryStream(packed.ToArray()), CompressionMode.Decompress);

        Dataset.ReadCsv(stream, new() { Encoding = cyrillic }).Describe().Should().Be("город:Омск x=1");
        Refused(() => Dataset.ReadCsv(new MemoryStream(packed.ToArray())).Texts("город"), "CsvOptions.Encoding");
    }

    [Fact]
    public void The_limits_are_enforced()
    {
        Read("a,b\n1," + new string('x', 1_000_000)).Texts("b")[0]!.Length.Should().Be(1_000_000);
        Refused(() => Read("a,b\n1," + new string('x', 1_000_001)), "Line 2", "1,000,000");
        Refused(() => Read("a,b\n1,\"" + new string('x', 16_000_001)), "Line 2", "16,000,000");
        Refused(() => Read(string.Join(',', Enumerable.Range(0, 100_001).Select(column => $"c{column}"))), "Line 1", "100,000");
    }

    [Fact]
    public void Reading_can_be_cancelled() =>
        FluentActions.Invoking(() => Dataset.ReadCsv(Repository.SampleData("quine"), null, new CancellationToken(canceled: true)))
            .Should().ThrowExactly<OperationCanceledException>();
}
