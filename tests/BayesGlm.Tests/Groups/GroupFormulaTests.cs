using static BayesGlm.Tests.Groups.GroupData;

namespace BayesGlm.Tests.Groups;

public class GroupFormulaTests
{
    private static readonly Dataset Data = Sleep
        .With("row", Enumerable.Range(0, 180))
        .With("site", Enumerable.Range(0, 180).Select(row => $"s{row / 60}"))
        .With("age", Enumerable.Range(0, 180).Select(row => row / 10))
        .With("part", Enumerable.Range(0, 180).Select(row => $"p{row % 10 / 4}"))
        .With("country", Enumerable.Repeat("NL", 180));

    [Theory]
    [InlineData("(Days | Subject)", "Subject: (Intercept), Days")]
    [InlineData("(0 + Days | factor(Subject))", "Subject: Days")]
    [InlineData("(part || Subject)", "Subject: (Intercept), partp1, partp2")]
    [InlineData("(1 | Subject) + (1 | part) + (Days - 1 | Subject)", "Subject: (Intercept), Days; part: (Intercept)")]
    [InlineData("(1 | Subject:part)", "Subject:part: (Intercept)")]
    [InlineData("(1 | site/Subject/part)", "site: (Intercept); Subject:site: (Intercept); part:Subject:site: (Intercept)")]
    [InlineData("(0 + age | Subject)", "Subject: age")]
    public void Terms_give_their_factors_and_effects(string terms, string expected)
    {
        GlmFit fit = Glm.FromFormula($"Reaction ~ Days + {terms}", Data, Family.Normal()).Fit();

        string.Join("; ", fit.Groups.Select(group => $"{group.Name}: {string.Join(", ", group.StandardDeviations.Names)}")).Should().Be(expected);
        fit.Coefficients.Names.Should().Equal("(Intercept)", "Days");
    }

    [Fact]
    public void Labels_with_colons_still_name_each_level_apart()
    {
        Dataset data = Dataset.Empty.With("y", [1, 2, 4, 6]).With("a", ["p:q", "p:q", "p", "p"]).With("b", ["r", "r", "q:r", "q:r"]);

        Glm.FromFormula("y ~ (1 | a:b)", data, Family.Normal()).Fit().Groups[0].Levels.Should().Equal("\"p\":\"q:r\"", "\"p:q\":\"r\"");
    }

    [Fact]
    public void A_dot_leaves_out_the_grouping_columns() =>
        Glm.FromFormula("Reaction ~ . + (1 | Subject)", Sleep, Family.Normal()).CoefficientNames.Should().Equal("(Intercept)", "Days");

    [Fact]
    public void A_row_without_a_group_or_a_slope_is_dropped()
    {
        Dataset gaps = Data
            .With("Subject", Data.Texts("Subject").Select((label, row) => row == 3 ? null : label))
            .With("slope", Data.Numbers("Days").Select((day, row) => row == 14 ? double.NaN : day));

        GlmFit fit = Glm.FromFormula("Reaction ~ Days + (slope | Subject)", gaps, Family.Normal()).Fit();

        fit.DroppedRows.Should().Equal(3, 14);
        fit.Residuals(gaps).Should().HaveCount(178);
    }

    [Theory]
    [InlineData("(1 | country)", "*'(1 | country)'*only the level 'NL'*Remove the term*")]
    [InlineData("(age | Subject)", "*'(age | Subject)'*'age' is constant within every level of 'Subject'*Remove it*")]
    [InlineData("(age || Subject)", "*'age' is constant within every level*")]
    [InlineData("(1 | row)", "*'(1 | row)' has 180 effects for 180 observations*fix the dispersion*")]
    [InlineData("(factor(Days) | Subject)", "*180 effects for 180 observations*")]
    [InlineData("(1 | Subject) + (Days | Subject)", "*'(Days | Subject)'*'(Intercept)' again*(0 + x | Subject)*")]
    [InlineData("(Days + I(2 * Days) | Subject)", "*follows from the others*")]
    [InlineData("(factor(row) | site)", "*180 effects; the limit is 20*(1 | site/f)*")]
    [InlineData("(0 | Subject)", "*'(0 | Subject)' has no effect*")]
    [InlineData("(offset(Days) | Subject)", "*has an offset*")]
    [InlineData("(. | Subject)", "*has a dot*")]
    [InlineData("((1 | site) | Subject)", "*has another such term*")]
    [InlineData("(1 | Reaction)", "*the response as its groups*")]
    [InlineData("(1 | site + Subject)", "*cannot name groups*a term each*")]
    [InlineData("(1 | site | Subject)", "*more than one bar*")]
    [InlineData("(1 | site:site)", "*different columns*")]
    [InlineData("(1 | Subjct)", "*'Subjct'*'Subject'*")]
    [InlineData("age:(1 | Subject)", "*part of an interaction*")]
    [InlineData("1 | Subject", "*outside parentheses*")]
    public void A_bad_term_is_named_with_its_remedy(string terms, string message) => FluentActions
        .Invoking(() => Glm.FromFormula($"Reaction ~ Days + {terms}", Data, Family.Normal()))
        .Should().Throw<GlmException>().WithMessage(message);

    [Fact]
    public void A_family_without_a_likelihood_or_with_several_means_is_refused()
    {
        foreach (Family family in new[] { Family.QuasiPoisson(), Family.Tweedie(1.5), Family.Multinomial() })
        {
            string response = family.Name == "multinomial" ? "part" : "row";
            FluentActions.Invoking(() => Glm.FromFormula($"{response} ~ (1 | site)", Data, family))
                .Should().Throw<GlmException>().WithMessage($"*'(1 | site)'*{family.Name}*Use the normal*");
        }
    }

    [Fact]
    public void Too_many_crossed_levels_are_refused_before_any_fitting()
    {
        int[] rows = [.. Enumerable.Range(0, 30_000)];
        Dataset data = Dataset.Empty.With("y", rows.Select(row => row % 2)).With("a", rows.Select(row => row % 7_001));
        Glm With(int levels) => Glm.FromFormula("y ~ (1 | a) + (1 | b)", data.With("b", rows.Select(row => row % levels)), Family.Binomial());

        With(6_000).CoefficientNames.Should().ContainSingle();
        FluentActions.Invoking(() => With(6_001)).Should().Throw<GlmException>().WithMessage("*'(1 | b)'*6,001 effects*limit is 6,000*");
    }

    [Fact]
    public void Options_that_do_not_suit_the_model_are_refused()
    {
        Glm slopes = Glm.FromFormula("incidence ~ period + (period | herd)", Herds, Family.Poisson());
        Glm Surveyed(string terms, ModelOptions options) => Glm.FromFormula($"Reaction ~ {terms}", Data, Family.Normal(), options);
        static ModelOptions Weighing(string factor, string column) => new() { GroupWeights = new Dictionary<string, string> { [factor] = column } };
        (Action Work, string Message)[] cases =
        [
            (() => slopes.Fit(new() { QuadraturePoints = 5 }), "Quadrature needs*'(period | herd)'*"),
            (() => HerdModel.Fit(new() { QuadraturePoints = 0 }), "*from 1 to 100*"),
            (() => HerdModel.Fit(new() { QuadraturePoints = 5, Restricted = true }), "*restricted*quadrature*"),
            (() => HerdModel.WithPrior(Prior.Jeffreys).Fit(new() { Restricted = true }), "*restricted*Jeffreys*"),
            (() => SleepModel.Fit(new() { MaxIterations = 1 }), "*did not converge: MaxIterations (1)*"),
            (() => SleepModel.Fit().Influence(Sleep), "A measure of influence*'(Days | Subject)'*"),
            (() => Surveyed("(1 | Subject)", new() { Clusters = "part" }), "A level of 'Subject' lies in several of 'part'*"),
            (() => Surveyed("(1 | Subject) + (1 | part)", new() { Clusters = "site" }), "*factors that nest*"),
            (() => Surveyed("(1 | Subject)", Weighing("subject", "age")), "GroupWeights names 'subject'*'Subject'*"),
            (() => Surveyed("(1 | Subject)", Weighing("Subject", "Reaction")), "*'Reaction'*row 2*same in all the rows*"),
            (() => Glm.FromFormula("age ~ (1 | Subject)", Data, Family.Normal()).Fit(), "*fits the responses exactly*"),
        ];

        foreach ((Action work, string message) in cases)
        {
            work.Should().Throw<GlmException>().WithMessage(message);
        }
    }

    [Theory]
    [InlineData("Reaction ~ (1 | Subject) + (1 | age)", "the spread of 'Subject', 'age'")]
    [InlineData("Reaction ~ site + (1 | site)", "the spread of 'site'")]
    public void Variances_that_the_data_cannot_tell_apart_get_a_warning(string formula, string subject) =>
        Glm.FromFormula(formula, Data, Family.Normal()).Fit().Warnings.Should().ContainSingle().Which.Should().StartWith($"The data do not determine {subject}:");

    [Fact]
    public void Groups_that_each_have_one_outcome_get_a_warning() =>
        Glm.FromFormula("I(age > 8) ~ Days + (1 | Subject)", Data, Family.Binomial()).Fit()
            .Warnings.Should().Contain(warning => warning.StartsWith("No level of 'Subject' has both", StringComparison.Ordinal));
}
