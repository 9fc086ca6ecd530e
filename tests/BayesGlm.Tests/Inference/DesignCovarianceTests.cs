using System.Text.Json;

namespace BayesGlm.Tests.Inference;

public class DesignCovarianceTests
{
    private static readonly JsonElement FromR = JsonDocument.Parse(File.ReadAllText(Repository.TestFile("Inference/Fixtures/survey.json"))).RootElement;

    private static readonly Dataset Quine = WithDesign(Dataset.ReadCsv(Repository.SampleData("quine")));

    private static readonly Weights Sampling = Weights.Sampling("w"), Inside = Weights.Sampling("inside");

    public static TheoryData<string> Cases =>
    [
        "stratified", "clustered", "weights", "strata", "nested", "gamma", "missingRows", "missingCluster",
        "subgroupOfRows", "subgroupInStrata", "subgroupOfClusters", "subgroupNested",
    ];

    [Theory]
    [MemberData(nameof(Cases))]
    public void Fits_match_the_survey_package(string name)
    {
        GlmFit fit = ModelOf(name).Fit();
        Close.Relative(Expected(name, "estimates"), fit.Coefficients.Select(c => c.Estimate), 1e-7);
        Close.Relative(Expected(name, "covariance"), fit.Covariance.ToColumnMajorArray(), 1e-6);
        Close.Relative(Expected(name, "pValues"), fit.Coefficients.Select(c => c.PValue), 1e-6);
        fit.State.CovarianceName.Should().Contain($"on {FromR.GetProperty(name).GetProperty("freedom")} degrees of freedom");
        fit.Aic.Should().BeNull();
        fit.Warnings.Should().BeEmpty();
    }

    [Fact]
    public void Clusters_match_the_sandwich_package()
    {
        GlmFit fit = Glm.FromFormula("days ~ eth * sex + age", Quine, Family.Poisson(), new() { Clusters = "school" }).Fit();
        Close.Relative(Expected("vcovCL", "covariance"), fit.Covariance.ToColumnMajorArray(), 1e-7);
    }

    [Theory]
    [InlineData(null)]
    [InlineData("psu")]
    public void Frequencies_count_as_repeated_rows(string? clusters)
    {
        Dataset repeated = Quine.Take([.. Quine.Rows.SelectMany(row => Enumerable.Repeat(row.Index, (int)row.Number("w")))]);
        GlmFit Fit(Dataset data, Weights? weights) =>
            Glm.FromFormula("gappy ~ eth + age", data, Family.Poisson(), new() { Weights = weights, Strata = "region", Clusters = clusters }).Fit();
        GlmFit expected = Fit(repeated, null), actual = Fit(Quine, Weights.Frequency("w"));
        Close.Relative(expected.Covariance.ToColumnMajorArray(), actual.Covariance.ToColumnMajorArray());
        Close.Relative(expected.Coefficients[1].PValue, actual.Coefficients[1].PValue);
    }

    [Fact]
    public void A_multinomial_of_shares_has_the_errors_of_its_binomial_splits()
    {
        // With a saturated design each logit is estimated from its own two categories alone.
        GlmFit fit = Glm.FromFormula("age ~ sex", Quine, Family.Multinomial(), new() { Weights = Sampling, Clusters = "school" }).Fit();
        Dataset split = Quine.With("third", Quine.Rows.Select(row => row.Text("age") switch { "F0" => 0, "F2" => 1, _ => double.NaN }).ToArray());
        GlmFit binomial = Glm.FromFormula("third ~ sex", split, Family.Binomial(), new() { Weights = Sampling, Clusters = "school" }).Fit();
        Close.Relative(binomial.Coefficients["sexM"].StandardError, fit.Coefficients["F2:sexM"].StandardError);
    }

    [Fact]
    public void Too_few_units_are_an_error()
    {
        string Message(string formula, ModelOptions options) =>
            FluentActions.Invoking(() => Glm.FromFormula(formula, Quine, Family.Poisson(), options).Fit())
                .Should().ThrowExactly<GlmException>().Which.Message;
        Message("days ~ 1", new() { Strata = "school", Clusters = "school" }).Should().Contain("of 'school' has only one cluster");
        Message("days ~ 1", new() { Clusters = "psu", Weights = Weights.Sampling("first") }).Should().Contain("all belong to one cluster");
    }

    [Fact]
    public void A_subgroup_may_have_one_cluster_in_each_stratum()
    {
        var options = new ModelOptions { Weights = Weights.Sampling("few"), Strata = "region", Clusters = "psu" };
        GlmFit fit = Glm.FromFormula("days ~ 1", Quine, Family.Normal(), options).Fit();
        Close.Relative(Expected("oneClusterAStratum", "covariance"), fit.Covariance.ToColumnMajorArray());
        fit.State.Estimates.DegreesOfFreedom.Should().Be(1);
    }

    [Fact]
    public void Clusters_outside_a_subgroup_count_and_states_may_have_effects_of_their_own()
    {
        // By svyglm, and by vcovCL with HC0.
        var design = new ModelOptions { Weights = Sampling, Clusters = "psu", Strata = "stratum" };
        Close.Relative(1.299387626, Glm.FromFormula("y ~ 1", Read("survey-subgroup"), Family.Normal(), design).Fit().Coefficients[0].StandardError);
        GlmFit panel = Glm.FromFormula("y ~ policy + factor(state) + factor(year)", Read("state-panel"), Family.Normal(), new() { Clusters = "state" }).Fit();
        Close.Relative([0.644, 0.2318831123], [panel.Coefficients["policy"].Estimate, panel.Coefficients["policy"].StandardError]);
        panel.WaldTest("factor(year)").DenominatorDegreesOfFreedom.Should().Be(9);

        static Dataset Read(string name) => Dataset.ReadCsv(Repository.TestFile($"Inference/Fixtures/{name}.csv"));
    }

    [Fact]
    public void A_frequency_of_zero_is_no_unit()
    {
        GlmFit Fit(Dataset data) =>
            Glm.FromFormula("days ~ eth", data, Family.Poisson(), new() { Weights = Weights.Frequency("inside"), Clusters = "psu" }).Fit();
        Fits.Match(Fit(Quine), Fit(Quine.Where(row => row.Number("inside") > 0)));
    }

    [Fact]
    public void A_coefficient_for_each_cluster_leaves_the_others_their_errors()
    {
        GlmFit fit = Glm.FromFormula("days ~ eth + sex + factor(psu)", Quine, Family.Normal(), new() { Clusters = "psu" }).Fit();
        Close.Absolute(Expected("fixedEffects", "covariance"), fit.Covariance.ToColumnMajorArray(), 1e-10);
        fit.WaldTest("eth", "sex").DenominatorDegreesOfFreedom.Should().Be(6);
        fit.Warnings.Should().SatisfyRespectively(
            rank => rank.Should().Contain("a rank of at most 6"),
            levels => levels.Should().Contain("'factor(psu)' occurs in only one cluster"),
            likeTheBaseline => likeTheBaseline.Should().Contain("0 but for rounding").And.NotContain("eth"));
        fit.WaldTest("eth").ToString().Should().Contain("Warning: A level or value of 'factor(psu)'");
        Fits.Refused(() => fit.WaldTest("eth", "sex", "factor(psu)"), "singular");
        Fits.Refused(() => fit.WaldTest("factor(psu)"), "singular");
    }

    [Fact]
    public void An_error_that_is_only_rounding_is_named_and_not_tested()
    {
        GlmFit fit = Glm.FromFormula("days ~ factor(region)", Quine, Family.Poisson(), new() { Clusters = "region" }).Fit();
        fit.Warnings.Should().Contain(warning => warning.Contains("'factor(region)1', 'factor(region)2' are 0 but for rounding"));
        Fits.Refused(() => fit.WaldTest("factor(region)1"), "singular");
    }

    [Theory]
    [InlineData("as.numeric(school == 0)")]
    [InlineData("as.numeric(school != 7)")]
    [InlineData("I(school == 7)")]
    public void A_single_treated_cluster_is_warned_of(string treated) =>
        Glm.FromFormula($"days ~ eth + {treated}", Quine, Family.Poisson(), new() { Clusters = "school" }).Fit()
            .Warnings.Should().ContainSingle().Which.Should().Contain($"'{treated}' occurs in only one cluster");

    [Fact]
    public void A_joint_test_near_the_number_of_clusters_is_warned_of()
    {
        GlmFit fit = Glm.FromFormula("days ~ age", Quine, Family.Poisson(), new() { Clusters = "psu" }).Fit();
        fit.WaldTest("age").Warnings.Should().ContainSingle().Which.Should().Contain("too rough to test 3 restrictions");
        fit.WaldTest("ageF1").Warnings.Should().BeEmpty();
    }

    private static Dataset WithDesign(Dataset quine)
    {
        double[] Column(Func<int, double, double> value) => [.. quine.Rows.Select(row => value(row.Index, row.Number("days")))];
        return quine.With("w", Column((i, _) => 1 + (i % 5))).With("psu", Column((i, _) => i % 7)).With("school", Column((i, _) => i % 20))
            .With("region", Column((i, _) => i % 3)).With("long", Column((_, days) => days > 10 ? 1 : 0))
            .With("inside", Column((i, _) => i % 7 < 3 && i % 4 != 1 ? 1 + (i % 5) : 0))
            .With("few", Column((i, _) => i % 7 == i % 3 ? 1 + (i % 5) : 0)).With("first", Column((i, _) => i % 7 == 0 ? 1 : 0))
            .With("gappy", Column((i, days) => i % 20 == 3 || i % 11 == 0 ? double.NaN : days));
    }

    private static Glm ModelOf(string name) => name switch
    {
        "stratified" => Glm.FromFormula("api00 ~ 1", Schools.Stratified, Family.Normal(), new() { Weights = Sampling, Strata = "stratum" }),
        "clustered" => Glm.FromFormula("api00 ~ 1", Schools.Clustered, Family.Normal(), new() { Clusters = "district" }),
        "weights" => Glm.FromFormula("days ~ eth * sex + age", Quine, Family.Poisson(), new() { Weights = Sampling }),
        "strata" => Glm.FromFormula("long ~ eth + age", Quine, Family.Binomial(Link.Probit), new() { Strata = "region" }),
        "nested" => Glm.FromFormula("long ~ eth + age", Quine, Family.Binomial(), new() { Weights = Sampling, Strata = "region", Clusters = "psu" }),
        "gamma" => Glm.FromFormula("I(days + 1) ~ eth + lrn", Quine, Family.Gamma(Link.Log), new() { Weights = Sampling, Clusters = "school" }),
        "subgroupOfRows" => Glm.FromFormula("days ~ eth", Quine, Family.QuasiPoisson(), new() { Weights = Inside }),
        "subgroupInStrata" => Glm.FromFormula("gappy ~ eth", Quine, Family.QuasiPoisson(), new() { Weights = Inside, Strata = "region" }),
        "subgroupOfClusters" => Glm.FromFormula("days ~ eth", Quine, Family.QuasiPoisson(), new() { Weights = Inside, Clusters = "psu" }),
        "subgroupNested" => Glm.FromFormula("long ~ eth", Quine, Family.Binomial(), new() { Weights = Inside, Strata = "region", Clusters = "psu" }),
        "missingRows" => Glm.FromFormula("gappy ~ eth + lrn", Quine, Family.QuasiPoisson(), new() { Weights = Sampling, Strata = "region" }),
        _ => Glm.FromFormula("gappy ~ eth + lrn", Quine, Family.QuasiPoisson(), new() { Weights = Sampling, Clusters = "school" }),
    };

    private static IEnumerable<double> Expected(string name, string part) => FromR.GetProperty(name).GetProperty(part).EnumerateArray().Select(value => value.GetDouble());
}
