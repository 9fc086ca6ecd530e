using static BayesGlm.Tests.Data.Csv;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Data;

public class CsvValueTests
{
    [Theory]
    [InlineData("1,234.5|12", "x=1234.5|12")]
    [InlineData("1.234,5|12", "x=1234.5|12")]
    [InlineData("1,234|1,234,567", "x=1234|1234567")]
    [InlineData("1.234|1.234.567", "x=1234|1234567")]
    [InlineData("2,300|750", "x=2300|750")]
    [InlineData("12,500|0,125", "x=12.5|0.125")]
    [InlineData("1.250|999,5", "x=1250|999.5")]
    [InlineData("1\u00A0234,5|1 000|2'500|12\u202F000", "x=1234.5|1000|2500|12000")]
    [InlineData("12,34,567|\u22123|+4", "x=1234567|-3|4")]
    [InlineData("２６|－３．５|１，２３４|7", "x=26|-3.5|1234|7")]
    [InlineData("1e3|1,5E-2|-Inf", "x=1000|0.015|-Inf")]
    [InlineData("1||na|NaN|n/a|#N/A|Null", "x=1|NA|NA|NA|NA|NA|NA")]
    [InlineData("NA|true|False|T|f", "x:NA|TRUE|FALSE|TRUE|FALSE")]
    [InlineData("WAHR|FALSCH", "x:TRUE|FALSE")]
    [InlineData("F|F", "x:F|F")]
    [InlineData("inf|inf|sup", "x:inf|inf|sup")]
    [InlineData("yes|no", "x:yes|no")]
    [InlineData("Yes|no|YES|NA|No", "x:Yes|no|Yes|NA|no")]
    [InlineData("y|N|Y", "x:y|N|y")]
    [InlineData("0|low|high|info", "x:0|low|high|info")]
    [InlineData("20-29|30-39|40-49|50+", "x:20-29|30-39|40-49|50+")]
    [InlineData("5 mg|10 mg|5 mg", "x:5 mg|10 mg|5 mg")]
    [InlineData("Zoe\u0308|Zo\u00EB", "x:Zo\u00EB|Zo\u00EB")]
    public void Cells_are_read_as_meant(string cells, string expected) => Column(cells).Describe().Should().Be(expected);

    [Theory]
    [InlineData("1|2|oops|4", "'oops' in row 3", "MissingValues")]
    [InlineData("#DIV/0!|2|3", "'#DIV/0!' in row 1")]
    [InlineData("kg|2|3", "'kg' in row 1", "if it gives units")]
    [InlineData("１|２|oops", "'oops' in row 3")]
    [InlineData("１２，５００|１３，２５０", "row 1", "DecimalMark")]
    [InlineData("1.5|2,5|3.5", "'2,5' in row 2")]
    [InlineData("<1|<1|<1|<1|1.5|2|3", "'<1' in row 1", "4 such cells")]
    [InlineData("1|2|1,23,4", "'1,23,4'")]
    [InlineData("12,500|13,250", "'12,500' in row 1", "DecimalMark")]
    [InlineData("1.234|5.678|2,5", "'1.234' in row 1", "DecimalMark")]
    [InlineData("1 kg|2 kg|3.5 kg|4 kg", "'1 kg' in row 1", "units", "WithNumbers")]
    [InlineData("North|South|north", "'North' in row 1", "'north' in row 3", "case")]
    [InlineData("North|North.", "'North.' in row 2")]
    [InlineData("2024-03-01|2024-03-02T10:00:00Z", "dates")]
    [InlineData("31.01.2024|1/2/24", "dates")]
    [InlineData("31 Jan 2024|Feb 1, 2024", "dates")]
    public void A_doubtful_column_is_refused_when_it_is_used(string cells, params string[] parts)
    {
        var data = Column(cells);

        Refused(() => data.Column("x"), ["'x'", .. parts]);
        data.WithFactor("x").Describe().Should().Be("x:" + cells);
    }

    [Theory]
    [InlineData("x,y\n\"12,500\",0.5", 12500)]
    [InlineData("x,y\n\"12,500\",\"0,5\"", 12.5)]
    [InlineData("x;y\n12,500;1", 12.5)]
    [InlineData("x;y\n12.500;0,5", 12500)]
    [InlineData("x;y\n12.500;0.5", 12.5)]
    [InlineData("x,y\n12.500,1", 12.5)]
    public void The_rest_of_the_file_settles_a_number_that_reads_two_ways(string text, double expected) =>
        Read(text).Numbers("x").Should().Equal(expected);

    [Theory]
    [InlineData("x;y\n12.500;1")]
    [InlineData("x\ty\n12.500\t1\n750\t2")]
    [InlineData("x,y\n12.500,\"1,2\"")]
    [InlineData("x;y;z\n12,500;0.5;0,5")]
    public void A_number_that_nothing_settles_is_refused(string text) => Refused(() => Read(text).Column("x"), "'x'", "DecimalMark");

    [Fact]
    public void The_decimal_mark_option_settles_ambiguous_fares()
    {
        string path = Repository.TestFile("Data/Fixtures/decimal-comma.csv");

        Refused(() => Dataset.ReadCsv(path).Column("fare"), "'fare'", "CsvOptions.DecimalMark");
        Dataset.ReadCsv(path, new() { DecimalMark = ',' }).Numbers("fare")[1].Should().Be(18.601);
        Dataset.ReadCsv(path, new() { DecimalMark = '.' }).Numbers("fare")[1].Should().Be(18601);
        Refused(() => Read("x\n1.5\n2.5", new() { DecimalMark = ',' }).Column("x"), "'1.5'", "DecimalMark");
    }

    [Fact]
    public void No_is_the_baseline_whatever_its_case() => Column("Yes|no").Levels("x").Should().Equal("no", "Yes");

    [Fact]
    public void Filtering_out_a_stray_cell_leaves_numbers() =>
        Column("1|oops|2,5").Where(row => row.Text("x") != "oops").Describe().Should().Be("x=1|2.5");

    [Theory]
    [InlineData("en-US")]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    public void The_current_culture_changes_nothing(string culture)
    {
        var data = Cultures.In(new(culture), () => Dataset.ReadCsv(Repository.TestFile("Data/Fixtures/culture-neutral.csv")));

        data.Numbers("rate")[0].Should().Be(7.289);
        data.Levels("variety").Should().Equal("Iris", "Zeta", "alpha", "iota");
        Cultures.In(new(culture), () => data.Texts("rate")[0]).Should().Be("7.289");
    }

    [Fact]
    public void A_null_among_the_options_is_refused()
    {
        Refused(() => Read("x\n1", new() { MissingValues = [null!] }), "MissingValues", "null");
        Refused(() => Read("x\n1", new() { TextColumns = [null!] }), "TextColumns", "null");
    }

    private static Dataset Column(string cells) =>
        Read("x,other\n" + string.Concat(cells.Split('|').Select(cell => $"\"{cell}\",1\n"))).Without("other");
}
