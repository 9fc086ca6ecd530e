using System.Globalization;
using System.Text.RegularExpressions;
using BayesGlm.Model;
using BayesGlm.Model.Learning;
using static BayesGlm.Tests.Sources.LearningData;

namespace BayesGlm.Tests.Sources;

/// <summary>A source is refused in the words that its rows would get in memory, with their true places.</summary>
public class LearningErrorTests
{
    private static readonly Dataset Faulty = Table
        .With("dip", Indices.Select(row => row switch { 211 => -1, 350 => -5, _ => 1.0 + (row % 2) }))
        .With("half", Indices.Select(row => row == 301 ? 1.5 : row % 4))
        .With("one", Indices.Select(_ => 1))
        .With("id", Indices.Select(row => row))
        .With("none", Indices.Select(_ => double.NaN));

    [Theory]
    [InlineData("y ~ log(dip)", "normal", "")]
    [InlineData("y ~ s(sqrt(dip * size))", "normal", "")]
    [InlineData("y ~ offset(log(dip))", "normal", "")]
    [InlineData("y ~ (log(dip) | school)", "normal", "")]
    [InlineData("y ~ cut(dip, c(0, 1, 2))", "normal", "")]
    [InlineData("log(dip) ~ z", "normal", "")]
    [InlineData("dip ~ z", "gamma", "")]
    [InlineData("cbind(count, dip) ~ z", "binomial", "")]
    [InlineData("I(count + 1) ~ z", "poisson", "exposure")]
    [InlineData("kind ~ z", "binomial", "")]
    [InlineData("id ~ z", "ordinal", "")]
    [InlineData("y ~ none", "normal", "")]
    [InlineData("y ~ ns(none, 2)", "normal", "")]
    [InlineData("y ~ scale(one)", "normal", "")]
    [InlineData("y ~ poly(four, 4)", "normal", "")]
    [InlineData("y ~ ns(four, 4)", "normal", "")]
    [InlineData("y ~ s(dose, k = 5)", "normal", "precision")]
    [InlineData("y ~ lump(f, 1000)", "normal", "frequency")]
    [InlineData("y ~ factor(one)", "normal", "")]
    [InlineData("y ~ factor(g, levels = c('even', 'odd'))", "normal", "")]
    [InlineData("y ~ I(f == 'absent')", "normal", "")]
    [InlineData("y ~ (1 | id)", "normal", "")]
    [InlineData("y ~ (1 + one | school)", "normal", "")]
    [InlineData("y ~ (1 + school | room:school)", "normal", "")]
    [InlineData("y ~ (1 | rater)", "normal", "clusters")]
    [InlineData("y ~ agee", "normal", "")]
    public void The_message_is_that_of_the_rows_in_memory(string formula, string family, string options)
    {
        string expected = FluentActions
            .Invoking(() => LikelihoodBuilder.FromFormula(formula, Faulty, FamilyOf(family), OptionsOf(options)))
            .Should().Throw<GlmException>().Which.Message;

        // The first partition has 200 rows, the second none, and the third the rest.
        string InParts(Match match) => int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture) is > 200 and int row
            ? $"row {row - 200} of part2"
            : $"{match.Value} of part0";
        FluentActions.Invoking(() => Learn(SourceOf(Faulty, 32, 3), formula, FamilyOf(family), OptionsOf(options)))
            .Should().Throw<GlmException>().Which.Message.Should().Be(Regex.Replace(expected, @"row (\d+)", InParts));
    }

    [Fact]
    public void An_objection_to_a_column_also_names_its_batch() => FluentActions
        .Invoking(() => Learn(SourceOf(Table, 32), "y ~ day", Family.Normal(), new()))
        .Should().Throw<GlmException>().WithMessage("In batch 1: Column 'day' holds dates*");

    [Fact]
    public void A_source_without_rows_says_so() => FluentActions
        .Invoking(() => Learn(SourceOf(Table.Where(_ => false), 32), "y ~ x", Family.Normal(), new()))
        .Should().Throw<GlmException>().WithMessage("The data have no rows.");

    [Fact]
    public void An_absent_column_is_refused_at_the_first_batch()
    {
        int read = 0;
        var source = DataSource.FromBatches(() => Enumerable.Range(0, 100).Select(_ => Table).Where(_ => ++read > 0));
        FluentActions.Invoking(() => Glm.FromSource("y ~ . + poly(agee, raw = T)", source, Family.Normal()).Fit())
            .Should().Throw<GlmException>().WithMessage("There is no column 'agee'.*'age'*");
        read.Should().Be(1);
    }

    [Theory]
    [InlineData("y ~", "*it ends*")]
    [InlineData("y ~ x + y", "*also a predictor*")]
    [InlineData("y ~ spline(x)", "*'spline'*is unknown*")]
    [InlineData("y ~ poly(x, 0)", "*the degree*")]
    public void A_formula_that_suits_no_data_needs_none_to_be_refused(string formula, string message) => FluentActions
        .Invoking(() => SourceLearner.ColumnsOf(formula, Family.Normal(), new()))
        .Should().Throw<GlmException>().WithMessage(message);

    [Theory]
    [InlineData("label")]
    [InlineData("factor(id)")]
    [InlineData("relevel(factor(id), 2)")]
    public void An_identifier_as_a_factor_is_refused_before_the_rest_is_read(string term)
    {
        // Reading on would meet the logarithm of 0 in the last row.
        IEnumerable<int> rows = Enumerable.Range(0, 8000);
        Dataset data = Dataset.Empty.With("id", rows).With("label", rows.Select(row => $"p{row}"));
        FluentActions.Invoking(() => Learn(SourceOf(data, 1000), $"log(7999 - id) ~ {term}", Family.Normal(), new()))
            .Should().Throw<GlmException>().WithMessage("*has more than 5,000 levels*identifies rows*");
    }
}
