using BayesGlm.Data;
using BayesGlm.Formulas;

namespace BayesGlm.Tests.Formulas;

using static BayesGlm.Tests.Fits;
using static BayesGlm.Tests.Formulas.Designs;

public class NewRowsTests
{
    [Fact]
    public void Fewer_levels_in_another_order_take_the_coding_of_the_fit()
    {
        Dataset rows = Dataset.Empty.With("x", [2, 3]).With("a", ["lo", "hi"]).WithReference("a", "lo");
        Encode("y ~ a * x").Encoding.Encode(rows).Design.Dense()
            .Should().BeEquivalentTo<double[]>([[1, 0, 1, 2, 0, 2], [1, 1, 0, 3, 3, 0]], options => options.WithStrictOrdering());
    }

    [Theory]
    [InlineData("y ~ a", "a", "central")]
    [InlineData("y ~ c", "c", "only-in-a-dropped-row")]
    [InlineData("y ~ factor(k)", "k", "7")]
    public void An_unseen_level_is_refused_with_its_column(string formula, string column, string level)
    {
        Dataset rows = Dataset.Empty.With("a", ["lo", "central"]).With("c", ["p", "only-in-a-dropped-row"]).With("k", [2, 7]);
        var error = FluentActions.Invoking(() => Encode(formula).Encoding.Encode(rows)).Should().ThrowExactly<UnseenLevelException>().Which;
        (error.Column, error.Level).Should().Be((column, level));
        error.Message.Should().Contain("row 2");
    }

    [Fact]
    public void Incomplete_rows_keep_their_places_and_hold_finite_values()
    {
        Dataset rows = Dataset.Empty.With("x", [double.NaN, 1, 1, 1]).With("a", ["new", null, "hi", "hi"]).With("z", [1, 1, double.NaN, 1]);
        EncodedRows encoded = Encode("y ~ a * x + offset(log(z))").Encoding.Encode(rows);
        encoded.Incomplete.Should().Equal(true, true, true, false);
        encoded.Design.Dense().Append(encoded.Offset!).SelectMany(row => row).Should().OnlyContain(value => double.IsFinite(value));
    }

    [Fact]
    public void The_column_of_an_offset_is_needed_unless_offsets_are_left_out()
    {
        DesignEncoding encoding = Encode("y ~ x + offset(log(z))").Encoding;
        Dataset rows = Dataset.Empty.With("x", [1]);
        Refused(() => encoding.Encode(rows), "'z'");
        encoding.Encode(rows, includeOffsets: false).Offset.Should().BeNull();
        encoding.PredictorInputs.Select(input => input.Name).Should().Equal("x");
    }

    [Fact]
    public void A_scale_inside_arithmetic_keeps_the_constants_of_the_fit()
    {
        DesignEncoding encoding = Encode("y ~ 0 + I(scale(x)^2)", Dataset.Empty.With("y", [0, 0, 0]).With("x", [1, 3, 5])).Encoding;
        Close.Relative(9, encoding.Encode(Dataset.Empty.With("x", [9])).Design.Dense()[0][0], 1e-15);
    }

    [Fact]
    public void Columns_are_read_as_the_kind_they_were()
    {
        DesignEncoding encoding = Encode("y ~ 0 + k + flag + x", Rows.WithFactor("k")).Encoding;
        Dataset rows = Dataset.Empty.With("k", [10]).With("flag", [1]).With("x", [true]);
        encoding.Encode(rows).Design.Dense()
            .Should().BeEquivalentTo<double[]>([[0, 0, 1, 0, 1, 1]], options => options.WithStrictOrdering());
        encoding.Encode(rows.With("x", [(string?)null])).Incomplete.Should().Equal(true);
        Refused(() => encoding.Encode(rows.With("x", ["ten"])), "'x'", "row 1", "'ten'");
        Refused(() => encoding.Encode(rows.With("flag", [2])), "'flag'", "true and false");
    }

    [Fact]
    public void The_response_is_evaluated_on_other_rows()
    {
        Variable[] response = Encode("cbind(y, k - y) ~ x").Encoding.EvaluateResponse(Dataset.Empty.With("y", [1, double.NaN]).With("k", [5, 5]));
        response.Select(part => ((NumericVariable)part).Values)
            .Should().BeEquivalentTo<double[]>([[1, double.NaN], [4, double.NaN]], options => options.WithStrictOrdering());
    }

    [Theory]
    [InlineData(true, "x2")]
    [InlineData(false, "x1,x2")]
    public void A_matrix_is_read_from_numbered_columns(bool hasIntercept, string terms)
    {
        var encoding = DesignEncoding.ForMatrix(2, hasIntercept);
        (encoding.HasIntercept, encoding.FormulaText).Should().Be((hasIntercept, null));
        encoding.Terms.Select(term => term.Name).Should().Equal(terms.Split(','));
        encoding.Encode(Dataset.Empty.With("x2", [7]).With("x1", [1])).Design.Dense()
            .Should().BeEquivalentTo<double[]>([[1, 7]], options => options.WithStrictOrdering());
    }

    [Theory]
    [InlineData("y ~ c", "01", "1")]
    [InlineData("y ~ c", "1.10", "1.1")]
    [InlineData("y ~ I(c == \"01\")", "01", "02")]
    [InlineData("y ~ I(c == \"F\")", "F", "T")]
    public void A_level_that_lost_its_spelling_in_a_file_is_not_taken_for_another(string formula, string level, string other)
    {
        GlmFit fit = Glm.FromFormula(formula, Dataset.Empty.With("y", [2, 5]).With("c", [level, other]), Family.Poisson()).Fit();
        string file = $"c\n{level}\n{other}\n";

        Refused(() => fit.Predict(Dataset.ReadCsv(new StringReader(file))), "row 1", $"'{level}'", "TextColumns");
        Close.Relative([2, 5], fit.Predict(Dataset.ReadCsv(new StringReader(file), new() { TextColumns = ["c"] })));
    }
}
