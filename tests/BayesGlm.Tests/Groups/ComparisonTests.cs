using System.Text.Json;
using BayesGlm.Fitting.Groups;
using BayesGlm.Inference.Comparison;
using BayesGlm.Numerics;

namespace BayesGlm.Tests.Groups;

/// <summary>Likelihood-ratio tests with group effects, against lme4, lmerTest, glmmTMB and direct integration.</summary>
public sealed class ComparisonTests
{
    /// <summary>The reference maxima are good to about five decimals of a log-likelihood.</summary>
    private const double Tolerance = 1e-4;

    private static readonly JsonElement Reference = JsonSerializer.Deserialize<JsonElement>(File.ReadAllText(GroupData.Fixture("comparisons.json")));

    public static TheoryData<string> Pairs => [.. Reference.GetProperty("pairs").EnumerateObject().Select(pair => pair.Name)];

    public static TheoryData<string> Tables => [.. Reference.GetProperty("tables").EnumerateObject().Select(table => table.Name)];

    [Theory]
    [MemberData(nameof(Pairs))]
    public void A_comparison_agrees_with_R(string name)
    {
        JsonElement expected = Reference.GetProperty("pairs").GetProperty(name);
        var options = new FitOptions { Restricted = true, QuadraturePoints = expected.GetProperty("points").GetInt32() };

        ModelComparison result = ModelOf(expected, "larger").Compare(ModelOf(expected, "smaller"), options);

        result.DegreesOfFreedom.Should().Be(expected.GetProperty("df").GetInt32());
        Close.Absolute(Number(expected, "statistic"), result.Deviance!.Statistic, Tolerance);
        Close.Relative(Number(expected, "p"), result.Deviance.PValue, Tolerance);
        result.Deviance.DenominatorDegreesOfFreedom.Should().BeNull();
        result.Pearson.Should().BeNull();
        result.Warnings.Should().BeEmpty();
    }

    [Theory]
    [MemberData(nameof(Pairs))]
    public void A_larger_model_that_ends_too_low_climbs_again_from_the_smaller(string name)
    {
        JsonElement expected = Reference.GetProperty("pairs").GetProperty(name);
        var options = new FitOptions { Restricted = false, QuadraturePoints = expected.GetProperty("points").GetInt32() };
        (var larger, var smaller) = (ModelOf(expected, "larger").Likelihood, ModelOf(expected, "smaller").Likelihood);
        var full = new GroupedModel(larger, null, options, Execution.Default);
        GroupedSubmodel restricted = full.Solve(Nesting.Find(full.Plain, smaller, Execution.Default), smaller, "the smaller");
        GroupedMode mode = GroupedModeFinder.Find(larger, null, options, Execution.Default);
        Summit low = mode.Summit with { Point = new double[mode.Summit.Point.Length], Value = restricted.Summit.Value - 1 };
        var stuck = new GroupedSubmodel(mode with { Summit = low }, options.MaxIterations, Execution.Default);

        stuck.RiseTo(restricted);

        stuck.HasRisen.Should().BeTrue();
        Close.Absolute(Number(expected, "statistic"), stuck.Test(restricted, 1, 0).Statistic, Tolerance);
    }

    [Theory]
    [MemberData(nameof(Tables))]
    public void A_table_agrees_with_R(string name)
    {
        JsonElement expected = Reference.GetProperty("tables").GetProperty(name);
        Glm model = Glm.FromFormula(Text(expected, "formula"), GroupData.Read(Text(expected, "data")), Family.Normal());
        JsonElement[] lines = [.. expected.GetProperty("lines").EnumerateArray()];

        NamedList<TermTest> terms = (name == "sequential" ? model.SequentialTests() : model.DropOneTests()).Terms;

        terms.Names.Should().BeEquivalentTo(lines.Select(line => Text(line, "name")));
        foreach (JsonElement line in lines)
        {
            TermTest term = terms[Text(line, "name")];
            term.DegreesOfFreedom.Should().Be(line.GetProperty("df").GetInt32());
            Close.Absolute([Number(line, "statistic"), Number(line, "deviance")], [term.Deviance, term.ResidualDeviance], Tolerance);
        }
    }

    [Fact]
    public void A_table_allows_for_the_boundary_and_names_its_distributions()
    {
        DevianceTable table = GroupData.SleepModel.DropOneTests();

        TermTest slope = table.Terms["Days in (Days | Subject)"];
        Close.Relative(Number(Reference.GetProperty("pairs").GetProperty("a slope and its correlation"), "p"), slope.Test!.PValue, Tolerance);
        slope.ResidualDegreesOfFreedom.Should().Be(180 - 4);
        const string Mixture = "chi-bar-square(1 to 2) is 0.5 chi-square(1) + 0.5 chi-square(2)";
        table.ToString().Should().Contain(Mixture).And.Contain("full likelihood").And.Contain("-2 log L");
        slope.ToString().Should().Contain(Mixture);
        GroupData.SleepModel.Compare(Sleep("Days + (1 | Subject)")).ToString().Should().Contain(Mixture);
    }

    [Theory]
    [InlineData("(Days || Subject)", "(Intercept) in (Days || Subject)", "(0 + Days | Subject)")]
    [InlineData("(Days || Subject)", "Days in (Days || Subject)", "(1 | Subject)")]
    [InlineData("(1 | Subject) + (0 + Days | Subject)", "(0 + Days | Subject)", "(1 | Subject)")]
    [InlineData("(1 | Subject) + (1 | Days)", "(1 | Subject)", "(1 | Days)")]
    [InlineData("(0 + Days | Subject)", "(0 + Days | Subject)", "1")]
    public void A_dropped_effect_gives_the_model_written_without_it(string terms, string line, string left)
    {
        TermTest test = Sleep("Days + " + terms).DropOneTests().Terms[line];

        test.DegreesOfFreedom.Should().Be(1);
        Close.Absolute(-2 * Sleep("Days + " + left).Fit(new() { Restricted = false }).LogLikelihood!.Value, test.ResidualDeviance, 1e-6);
    }

    [Fact]
    public void Walds_test_is_made_only_of_coefficients()
    {
        HypothesisTest wald = GroupData.SleepModel.Compare(Sleep("1 + (Days | Subject)")).Wald!;

        JsonElement expected = Reference.GetProperty("wald");
        Close.Relative([Number(expected, "f"), Number(expected, "df")], [wald.Statistic, wald.DenominatorDegreesOfFreedom!.Value], Tolerance);
        GroupData.SleepModel.Compare(Sleep("1 + (1 | Subject)")).Wald.Should().BeNull();
    }

    [Fact]
    public void The_larger_models_prior_serves_both()
    {
        Prior prior = Prior.Normal(["Days"], [5], MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.Dense(1, 1, 4));
        JsonElement[] expected = [.. Reference.GetProperty("prior").EnumerateArray()];

        DevianceTable table = Sleep("Days + (1 | Subject)").WithPrior(prior).DropOneTests();

        Close.Absolute(expected.Select(line => Number(line, "statistic")), table.Terms.Select(term => term.Deviance), Tolerance);
        Close.Absolute(expected.Select(line => Number(line, "deviance")), table.Terms.Select(term => term.ResidualDeviance), Tolerance);
        table.ToString().Should().Contain("the full model's prior");
    }

    [Theory]
    [InlineData("Jeffreys")]
    [InlineData("conjugate")]
    public void Groups_that_are_alike_leave_a_test_under_a_prior_as_it_is_without_them(string kind)
    {
        int[] rows = [.. Enumerable.Range(0, 24)];
        Dataset data = Dataset.Empty.With("g", rows.Select(i => i / 4)).With("x", rows.Select(i => i % 4)).With("y", rows.Select(i => 1 + (i % 4 * (i % 4))));
        Prior prior = kind == "Jeffreys" ? Prior.Jeffreys : Prior.Conjugate(Belief.MeanAndSize(2, 3));
        double Statistic(string formula) => Glm.FromFormula(formula, data, Family.Poisson()).WithPrior(prior).DropOneTests().Terms["x"].Deviance;

        Close.Absolute(Statistic("y ~ x"), Statistic("y ~ x + (1 | g)"), 1e-6);
    }

    [Fact]
    public void Frequency_weights_count_as_repeated_rows()
    {
        int[] copies = [.. Enumerable.Range(0, 180).Select(i => 1 + (i % 3))];
        Dataset Repeated(Dataset rows, string name) => rows.With(name, GroupData.Sleep.Numbers(name).SelectMany((value, i) => Enumerable.Repeat(value, copies[i])));
        const string Formula = "Reaction ~ Days + (1 | Subject)";

        var weighted = Glm.FromFormula(Formula, GroupData.Sleep.With("n", copies), Family.Normal(), new() { Weights = Weights.Frequency("n") }).DropOneTests().Terms;
        var written = Glm.FromFormula(Formula, GroupData.Sleep.ColumnNames.Aggregate(Dataset.Empty, Repeated), Family.Normal()).DropOneTests().Terms;

        Close.Absolute(written.Select(term => term.Deviance), weighted.Select(term => term.Deviance), 1e-6);
        Close.Absolute(written.Select(term => term.ResidualDeviance), weighted.Select(term => term.ResidualDeviance), 1e-6);
    }

    [Fact]
    public void Separated_data_are_compared_at_their_limit()
    {
        Dataset data = GroupData.Herds.With("incidence", GroupData.Herds.Numbers("incidence").Zip(GroupData.Herds.Numbers("period"), (cases, period) => period == 4 ? 0 : cases));
        const string Formula = "cbind(incidence, size - incidence) ~ factor(period) + (1 | herd)";

        DevianceTable table = Glm.FromFormula(Formula, data, Family.Binomial()).DropOneTests();

        // Rows at the limit have a likelihood of 1.
        DevianceTable rest = Glm.FromFormula(Formula, data.Where(row => row.Number("period") < 4), Family.Binomial()).DropOneTests();
        Close.Absolute(rest.Terms["(1 | herd)"].Deviance, table.Terms["(1 | herd)"].Deviance, 1e-6);
        GlmFit level = Glm.FromFormula("cbind(incidence, size - incidence) ~ (1 | herd)", data, Family.Binomial()).Fit();
        Close.Absolute(-2 * level.LogLikelihood!.Value, table.Terms["factor(period)"].ResidualDeviance, 1e-6);
        table.IsAtLimit.Should().BeTrue();
        table.Warnings.Should().Contain(warning => warning.Contains("p-values are rough"));
    }

    [Fact]
    public void A_sequence_may_start_with_no_coefficient_and_hold_an_aliased_term()
    {
        NamedList<TermTest> terms = Sleep("0 + Days + I(2 * Days) + (1 | Subject)").SequentialTests().Terms;

        double LogLikelihood(string right) => Sleep(right).Fit(new() { Restricted = false }).LogLikelihood!.Value;
        Close.Absolute(2 * (LogLikelihood("0 + Days + (1 | Subject)") - LogLikelihood("0 + (1 | Subject)")), terms[0].Deviance, 1e-6);
        terms[1].Test.Should().BeNull();
    }

    [Theory]
    [InlineData("Days + (1 | Subject)", "1 + (1 | Days)", "'(1 | Days)', but no grouping factor of the larger makes the same groups")]
    [InlineData("Days", "1 + (1 | Subject)", "no grouping factor of the larger")]
    [InlineData("Days + (1 | Subject)", "1 + (Days | Subject)", "'(Days | Subject)', but the larger lacks one of its effects")]
    [InlineData("Days + (Days || Subject)", "1 + (Days | Subject)", "or a correlation")]
    [InlineData("Days + (Days || Subject)", "Days + (0 + I(Days - 4) | Subject)", "not nested")]
    [InlineData("Days + (Days | Subject)", "I(Days^2) + (1 | Subject)", "no combination of the larger's columns")]
    [InlineData("Days + (Days | Subject)", "Days + (I(Days - 4) | Subject)", "nothing to test")]
    public void Models_that_are_not_nested_are_refused(string larger, string smaller, string expected) =>
        FluentActions.Invoking(() => Sleep(larger).Compare(Sleep(smaller))).Should().Throw<GlmException>().Which.Message.Should().Contain(expected);

    [Fact]
    public void A_survey_design_has_Walds_test_of_coefficients_alone()
    {
        var design = new ModelOptions { Clusters = "Subject" };
        Glm larger = Sleep("Days + (1 | Subject)", design);

        ModelComparison result = larger.Compare(Sleep("1 + (1 | Subject)", design));

        result.Deviance.Should().BeNull();
        Close.Relative(Math.Pow(larger.Fit().Coefficients["Days"].Statistic, 2), result.Wald!.Statistic);
        FluentActions.Invoking(() => larger.Compare(Sleep("Days", design))).Should().Throw<GlmException>().WithMessage("A test of group terms cannot honour*");
        FluentActions.Invoking(() => larger.DropOneTests()).Should().Throw<GlmException>().WithMessage("*cannot honour*");
    }

    private static Glm Sleep(string right, ModelOptions? options = null) => Glm.FromFormula("Reaction ~ " + right, GroupData.Sleep, Family.Normal(), options);

    private static Glm ModelOf(JsonElement pair, string which) => Glm.FromFormula(Text(pair, which), GroupData.Read(Text(pair, "data")), Text(pair, "family") switch
    {
        "normal" => Family.Normal(),
        "binomial" => Family.Binomial(),
        "poisson" => Family.Poisson(),
        "nbinom" => Family.NegativeBinomial(),
        _ => Family.Gamma(Link.Log),
    });

    private static string Text(JsonElement element, string name) => element.GetProperty(name).GetString()!;

    private static double Number(JsonElement element, string name) => element.GetProperty(name).GetDouble();
}
