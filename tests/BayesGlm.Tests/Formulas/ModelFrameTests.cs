using BayesGlm.Data;
using BayesGlm.Formulas;

namespace BayesGlm.Tests.Formulas;

using static BayesGlm.Tests.Fits;
using static BayesGlm.Tests.Formulas.Designs;

public class ModelFrameTests
{
    [Theory]
    [InlineData("y ~ x + z + b", new[] { 3, 6, 10 })]
    [InlineData("x ~ offset(log(z))", new[] { 3 })]
    [InlineData("cbind(x, y) ~ I(b == 'u')", new[] { 6, 10 })]
    [InlineData("x ~ . - z - b", new[] { 10 })]
    public void A_row_is_incomplete_if_a_column_in_use_is_missing(string formula, int[] expected) =>
        Bind(formula).Incomplete!.Index().Where(row => row.Item).Select(row => row.Index).Should().Equal(expected);

    [Fact]
    public void Complete_data_have_no_list_of_incomplete_rows() => Bind("x ~ a").Incomplete.Should().BeNull();

    [Fact]
    public void The_dot_leaves_out_the_response_and_reserved_columns()
    {
        ModelFrame frame = new("cbind(y, k - y) ~ .", NewRows, ["z", "c", "my var"]);
        frame.Encode(null, Contrasts.Treatment).Encoding.Terms.Select(term => term.Name).Should().Equal("x", "a", "b", "flag");
    }

    [Theory]
    [InlineData("`my var` ~ x", "my var")]
    [InlineData("log(z) ~ x", "log(z)")]
    [InlineData("y > 2 ~ x", "y > 2")]
    [InlineData("factor(k) ~ x", "factor(k)")]
    [InlineData("cbind(y, k-y, rest = z) ~ x", "y|k - y|rest")]
    public void A_response_is_named_by_its_text(string formula, string names) =>
        Bind(formula).Response.Select(part => part.Name).Should().Equal(names.Split('|'));

    [Fact]
    public void A_comparison_is_a_logical_response()
    {
        Dataset data = Dataset.Empty.With("outcome", ["dead", "alive", null]);
        var response = Bind("outcome == 'dead' ~ 1", data).Response
            .Should().ContainSingle().Which.Should().BeOfType<FactorVariable>().Which;
        response.IsLogical.Should().BeTrue();
        response.Codes.Should().Equal(1, 0, -1);
    }

    [Fact]
    public void Plain_columns_are_shared_with_the_data()
    {
        var (_, design) = Encode("x ~ k + a + a:`my var`");
        design.Dense[1].Values.Should().BeSameAs(((NumericVariable)Rows.Column("k")).Values);
        design.Factors[1].Multiplier.Should().BeSameAs(((NumericVariable)Rows.Column("my var")).Values);
        design.Factors.Should().AllSatisfy(term => term.Cells.Should().BeSameAs(Rows.Labels("a").Codes));
    }

    [Fact]
    public void Levels_come_from_the_rows_that_remain()
    {
        DesignEncoding encoding = Encode("y ~ c + a:x").Encoding;
        encoding.Baselines.Should().Equal(("c", "p"));
        encoding.Inputs[0].Levels.Should().Equal("p", "q", "r", "s");
    }

    [Fact]
    public void Columns_that_R_would_name_alike_get_distinct_names()
    {
        Dataset data = Dataset.Empty.With("y", [1, 2]).With("x", ["1", "2"]).With("x2", [3, 5]);
        Encode("y ~ x + x2", data).Encoding.ColumnNames.Should().Equal("(Intercept)", "x2", "x2.1");
    }

    [Fact]
    public void Identifiers_of_sixteen_digits_stay_distinct_levels()
    {
        Dataset data = Dataset.Empty.With("y", [1, 2]).With("id", [1234567890123451.0, 1234567890123452.0]);
        Encode("y ~ factor(id)", data).Encoding.ColumnNames[1].Should().Be("factor(id)1234567890123452");
    }

    [Fact]
    public void A_polynomial_in_a_timestamp_is_orthonormal()
    {
        Dataset data = Dataset.Empty.With("y", new double[40]).With("t", Enumerable.Range(0, 40).Select(step => 1.7e12 + step * step * 1000.0));
        double[][] rows = Encode("y ~ 0 + poly(t, 8)", data).Design.Dense();
        (from i in Enumerable.Range(0, 8) from j in Enumerable.Range(0, 8) select (i, j)).Should().AllSatisfy(
            pair => Close.Absolute(pair.i == pair.j ? 1 : 0, rows.Sum(row => row[pair.i] * row[pair.j]), 1e-12));
    }

    [Theory]
    [InlineData("y ~ offset(log(exposure))", "'offset(log(exposure))' is infinite in row 2, where column 'exposure' is 0")]
    [InlineData("y ~ sqrt(x)", "'sqrt(x)' is undefined in row 3, where column 'x' is -4")]
    [InlineData("y ~ I(log(x) > 0)", "undefined in row 3")]
    [InlineData("y ~ scale(log(x))", "undefined in row 3")]
    [InlineData("log(x) ~ y", "'log(x)' is undefined in row 3")]
    [InlineData("y ~ big", "Column 'big' is infinite in row 1")]
    [InlineData("y ~ I(x * 1e200):I(y * 1e200)", "too large")]
    public void A_value_that_is_not_finite_is_refused_with_its_place(string formula, string words)
    {
        Dataset data = Dataset.Empty.With("y", [1, 2, 3]).With("exposure", [1, 0, 2]).With("x", [1, 2, -4]).With("big", [double.PositiveInfinity, 1, 2]);
        Refused(() => Encode(formula, data), words);
    }

    [Fact]
    public void A_value_that_is_not_finite_is_harmless_in_a_dropped_row()
    {
        Dataset data = Dataset.Empty.With("y", [1, double.NaN]).With("x", [1, 0]);
        Encode("y ~ log(x)", data).Design.Dense().Should().BeEquivalentTo<double[]>([[1, 0]], options => options.WithStrictOrdering());
    }

    [Fact]
    public void A_response_may_be_undefined_only_where_its_row_has_no_weight()
    {
        Dataset data = Dataset.Empty.With("cost", [0, 100, 500, 30, double.NaN, 120]).With("claims", [0, 1, 2, 0, 0, 1]);
        GlmFit fit = Glm.FromFormula("cost / claims ~ 1", data, Family.Gamma(Link.Log), new() { Weights = Weights.Precision("claims") }).Fit();

        Close.Relative(Math.Log(720.0 / 4), fit.Coefficients[0].Estimate);
        fit.DroppedRows.Should().Equal(4);
        fit.Residuals(data).Select(residual => residual.SourceIndex).Should().Equal(1, 2, 5);
        Refused(() => Glm.FromFormula("cost / claims ~ 1", data, Family.Gamma(Link.Log)), "undefined in row 1");
        Refused(() => Glm.FromFormula("1 / (claims - 1) ~ 1", data, Family.Normal(), new() { Weights = Weights.Precision("claims") }), "infinite in row 2");
    }
}
