using static BayesGlm.Tests.Data.Csv;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Data;

/// <summary>Files as R, haven, pandas and PostgreSQL wrote them, and as Excel, Stata, SAS and sqlcmd would.</summary>
public class ExportedFileTests
{
    private const string Regions = "region:North|South|East|West dose=1|2|3|4 cases=10|14|19|30";
    private const string FromR = "y=3|5|2|7 x=1.234|2.5|NA|1e-05 b:TRUE|FALSE|NA|TRUE big=100000|200000|123456|Inf";

    [Theory]
    [InlineData("total-ok.csv")]
    [InlineData("total-then-source.csv")]
    [InlineData("total-then-average.csv")]
    [InlineData("total-unlabelled.csv")]
    [InlineData("total-all-regions.csv")]
    [InlineData("total-first.csv")]
    [InlineData("total-german.csv")]
    [InlineData("total-french.csv")]
    public void Totals_are_left_out_and_the_summary_says_so(string file)
    {
        var data = Dataset.ReadCsv(FilePath(file));
        var fit = Glm.FromFormula("cases ~ dose", data, Family.Poisson()).Fit();

        data.Describe().Should().Be(Regions);
        data.Levels("region").Should().Equal("East", "North", "South", "West");
        fit.Coefficients["dose"].Estimate.Should().BeApproximately(0.369780, 1e-6);
        fit.ToString().Should().Contain("left out, as totals");
    }

    [Theory]
    [InlineData("total-subtotals.csv", "region:North|North|South|South dose=1|2|3|4 cases=10|14|19|30")]
    [InlineData("two-tables.csv", "g:a|b|c x=1|3|5 y=2|4|6")]
    [InlineData("dot-missing-binary.csv", "y=3|5|2|7|4|6|1|3 smoker=1|NA|0|NA|NA|1|0|NA")]
    [InlineData("dot-missing-number.csv", "y=3|5|2|7|4|6 x=1.5|NA|2.5|NA|3|4 g:a|b|NA|a|b|a")]
    [InlineData("psql-copy-text.tsv", "y=1|2|3|4|5 x=1.5|NA|4.5|6|7.5 g:g1|g0|NA|g0|g1 b:FALSE|FALSE|TRUE|TRUE|TRUE")]
    [InlineData("psql-unaligned.csv", "y=1|2|3|4|5 x=1.5|NA|4.5|6|7.5 g:g1|g0|NA|g0|g1 b:FALSE|FALSE|TRUE|TRUE|TRUE")]
    [InlineData("sodium.csv", "y=3|5|2|7|4 ion:Na|K|Ca|Na|K region:EU|NA|APAC|NA|EU")]
    [InlineData("one-latin1-byte.csv", "y=1|2|3 city:Zürich|Genève|Zürich")]
    [InlineData("pd-twice.csv", "y=3|5|2|7 x=1.5|NA|2.25|Inf")]
    [InlineData("first-row-missing.csv", "id:A|B|C|D weight=NA|2.5|3|4")]
    [InlineData("units-after-blank.csv", "y=1|2|3 weight=2.5|3.5|4")]
    [InlineData("excel-short-rows.csv", "y=1|2|3|4 x=2|3|5|4 note:ok|NA|NA|NA")]
    [InlineData("sqlcmd.csv", "y=1|2|3 x=2.5|NA|0.5 g:a|b|a")]
    [InlineData("comment-mid.csv", "lp=1|3 a=2|4")]
    public void The_whole_table_is_read(string file, string expected) => Dataset.ReadCsv(FilePath(file)).Describe().Should().Be(expected);

    [Theory]
    [InlineData("r-table.txt", FromR)]
    [InlineData("r-table-tab.txt", FromR + " g:a b|c,d|NA|e\"f")]
    [InlineData("r-table-comma-noquote.txt", FromR)]
    [InlineData("r.csv.gz", "y=3|5|2|7")]
    [InlineData("excel-errors.csv", "x=1.5|NA|2.5|4|3")]
    [InlineData("percent-many.csv", "rate=12.5|3.1|7|9.9|1 price=1200|45.1|9.99|310|12 acct=1200|0|-45.1|9.99|3")]
    public void The_named_columns_are_read(string file, string expected)
    {
        string[] names = [.. System.Text.RegularExpressions.Regex.Matches(expected, @"(\w+)[=:]").Select(match => match.Groups[1].Value)];

        Dataset.ReadCsv(FilePath(file)).Values(names).Should().Be(expected);
    }

    [Theory]
    [InlineData("percent-few.csv", "discount=0|5|10 price=9.99|12.5|20", "discount", "price")]
    [InlineData("currency-letters.csv", "a=100.5|107.5|114.5 b=10|11|12 c=12.5|13.5|14.5 d=50|51|52", "a", "b", "c", "d")]
    public void Money_and_percentages_are_numbers(string file, string expected, params string[] names) =>
        Dataset.ReadCsv(FilePath(file)).Where(row => row.Index < 3).Values(names).Should().Be(expected);

    [Theory]
    [InlineData("multi-answer-and-thousands.csv", "income", "DecimalMark")]
    [InlineData("multi-answer-and-thousands.csv", "answers", "list of answers")]
    [InlineData("semicolon-code-and-kg.csv", "Gewicht", "DecimalMark")]
    [InlineData("comma-german-thousands.csv", "Einkommen", "DecimalMark")]
    [InlineData("r-fwrite-semi.csv", "m", "DecimalMark")]
    [InlineData("excel-errors.csv", "g", "'#REF!' in row 2")]
    [InlineData("excel-errors.csv", "h", "'#NV' in row 2")]
    [InlineData("currency-letters.csv", "e", "units")]
    [InlineData("spaces.csv", "h", "'New  York' in row 2")]
    [InlineData("cp1251.csv", "город", "CsvOptions.Encoding")]
    [InlineData("sjis.csv", "都市", "CsvOptions.Encoding")]
    public void A_column_with_two_readings_is_refused(string file, string column, string cause) =>
        Refused(() => Dataset.ReadCsv(FilePath(file)).Column(column), cause);

    [Theory]
    [InlineData("multi-answer-and-thousands.csv", '.', "income=52000|48500|61250|39900")]
    [InlineData("semicolon-code-and-kg.csv", ',', "Gewicht=3.25|2.875|4.125|3.015")]
    [InlineData("comma-german-thousands.csv", ',', "Einkommen=950|48500|61250|720")]
    [InlineData("tab-german-thousands.tsv", ',', "Einkommen=52000|48500|61250|39900")]
    public void The_decimal_mark_settles_it(string file, char mark, string expected) =>
        Dataset.ReadCsv(FilePath(file), new() { DecimalMark = mark }).Values(expected.Split('=')[0]).Should().Be(expected);

    [Fact]
    public void Round_thousands_between_tabs_are_read_as_R_reads_them_with_a_warning() =>
        Dataset.ReadCsv(FilePath("tab-german-thousands.tsv")).Warnings("y ~ Einkommen").Should().ContainSingle().Which.Should().Contain("'52.000' being 52.");

    [Fact]
    public void Every_form_of_date_is_known_for_one()
    {
        var data = Dataset.ReadCsv(FilePath("dates.csv"));

        data.ColumnNames.Skip(1).Should().HaveCount(12).And.AllSatisfy(name => Refused(() => data.Column(name), "dates", $"{name}.days"));
    }

    [Theory]
    [InlineData("r.rds", "an R object")]
    [InlineData("h.dta", "Stata")]
    [InlineData("h.sav", "SPSS")]
    [InlineData("h.xpt", "SAS")]
    [InlineData("r.csv.bz2", "bzip2")]
    [InlineData("r.csv.xz", "xz")]
    [InlineData("pd.parquet", "BayesGlm.Parquet")]
    [InlineData("json.csv", "JSON")]
    public void Another_kind_of_file_is_named(string file, string kind) => Refused(() => Dataset.ReadCsv(FilePath(file)), kind, "not a text table");
}
