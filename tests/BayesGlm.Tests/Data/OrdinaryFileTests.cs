using static BayesGlm.Tests.Data.Csv;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Data;

/// <summary>Files that resemble faulty ones, and the faulty ones that they resemble.</summary>
public class OrdinaryFileTests
{
    [Theory]
    [InlineData("\"1940\",\"1945\"\n22.2,44.5\n10.5,15.5", "1940=22.2|10.5 1945=44.5|15.5")]
    [InlineData("\"1940\" \"1945\"\n\"Food\" 22.2 44.5\n\"Rent\" 10.5 15.5", "1940=22.2|10.5 1945=44.5|15.5")]
    [InlineData("land,1940,1945\nA,1,2\nB,5,3", "land:A|B 1940=1|5 1945=2|3")]
    [InlineData("\"\",\"ID\",\"V1\"\n\"1\",7,5\n\"2\",9,3", "ID=7|9 V1=5|3")]
    [InlineData("# first run\n# t x\n1 3.5\n2 4.5", "t=1|2 x=3.5|4.5")]
    public void Columns_keep_the_names_that_the_file_gives_them(string text, string expected) => Read(text).Describe().Should().Be(expected);

    [Theory]
    [InlineData("5.1,3.5,setosa\n4.9,3.0,setosa\n6.1,2.9,virginica")]
    [InlineData("\"5.1\",\"3.5\"\n\"4.9\",\"3.0\"\n\"6.1\",\"2.9\"")]
    public void A_first_row_is_not_taken_for_the_names(string text) => Refused(() => Read(text), "Line 1", "HasHeader");

    [Fact]
    public void Counts_with_an_open_top_band_are_categories()
    {
        var data = Read("children,y\n0,1\n1,2\n2,3\n3+,5\n0,2\n1,4\n2,2\n3+,1");

        data.Levels("children").Should().Equal("0", "1", "2", "3+");
        data.Warnings("y ~ children").Should().BeEmpty();
    }

    [Fact]
    public void Fortran_exponents_do_not_pass_for_categories() =>
        Refused(() => Read("x,y\n1.5D+02,1\n2.0D-01,2\n3.0D+00,3\n4.5D+02,1").Warnings("y ~ x"), "'x'", "1.5D+02");

    [Fact]
    public void A_date_may_end_in_a_full_stop() => Read("d,y\n2020. 03. 04.,1\n2020. 03. 06.,2").Numbers("d.days").Should().Equal(18325, 18327);
}
