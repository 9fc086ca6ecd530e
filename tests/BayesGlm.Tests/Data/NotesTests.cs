using static BayesGlm.Tests.Data.Csv;

namespace BayesGlm.Tests.Data;

public class NotesTests
{
    private static readonly Dataset Survey = Read("Survey\n\ny,x,rate,g\n3,1,5%,a\n5,.,7%,?\n2,4,1%,b\n7,2,9%,a\n4,8,2%,?\n6,3,4%,b");

    [Theory]
    [MemberData(nameof(CsvPropertyTests.SampleFiles), MemberType = typeof(CsvPropertyTests))]
    public void A_sound_file_has_none(string name) => Fits.Sample(name).Notes.Should().BeEmpty();

    [Fact]
    public void They_survive_every_change()
    {
        var changed = Survey.Where(row => row.Index > 1).Without("x").With("z", [1, 2, 3, 4]).WithFactor("g").WithReference("rate", "9%");

        Survey.Notes.Should().HaveCount(4);
        changed.Notes.Should().Equal(Survey.Notes);
    }

    [Theory]
    [InlineData("y ~ 1")]
    [InlineData("y ~ log(x)", "'x' has '.'")]
    [InlineData("rate ~ y", "'5%' being 5")]
    [InlineData("y ~ offset(rate) + g", "'5%' being 5", "level '?'")]
    [InlineData("y ~ factor(g)")]
    public void A_fit_warns_of_those_that_touch_its_columns(string formula, params string[] expected)
    {
        var warnings = Survey.Warnings(formula);

        warnings.Should().HaveSameCount(expected);
        warnings.Zip(expected).Should().NotContain(pair => !pair.First.Contains(pair.Second));
    }

    [Fact]
    public void A_column_of_weights_is_touched_too() =>
        Glm.FromFormula("y ~ 1", Survey, Family.Normal(), new() { Weights = Weights.Precision("rate") }).Fit().Warnings.Should().ContainSingle();

    [Fact]
    public void A_warning_ends_with_its_cause()
    {
        Survey.With("x", [1, 2, 3, 4, 5, 6]).Warnings("y ~ x").Should().BeEmpty();
        Survey.WithFactor("g").Warnings("y ~ g").Should().BeEmpty();
        Survey.Where(row => row.Text("g") != "?").Warnings("y ~ g").Should().BeEmpty();
        Survey.WithFactor("x").Warnings("y ~ I(x == \"1\")").Should().ContainSingle();
    }

    [Fact]
    public void Short_rows_touch_a_model_only_where_a_cell_may_have_slipped()
    {
        Dataset.ReadCsv(FilePath("excel-short-rows.csv")).Warnings("y ~ x").Should().BeEmpty();
        Read("y,x,z\n1,2,3\n3,5\n4,1,7").Warnings("y ~ x").Should().ContainSingle().Which.Should().Contain("Line 3 stops short");
    }

    [Theory]
    [InlineData("y\tcode\tx\n1\t250.1\t3,250\n2\t401.9\t2,875\n4\t250.1\t4,125", "'3,250' being 3250")]
    [InlineData("y,x\n1,\"1,2\"\n2,3\n4,\"2,4\"", "'1,2' being 1.2")]
    [InlineData("y,x\n1,EU\n2,NA\n4,APAC\n3,EU", "'NA', which is read as a missing value")]
    public void A_reading_that_rests_on_one_witness_is_told(string text, string expected) =>
        Read(text).Warnings("y ~ x").Should().ContainSingle().Which.Should().Contain(expected);
}
