using System.Text.Json;

namespace BayesGlm.Tests.Inference;

public class DesignCovarianceTests
{
    private static readonly JsonElement FromR = JsonDocument.Parse(File.ReadAllText(Repository.TestFile("Inference/Fixtures/survey.json"))).RootElement;

    private static readonly Dataset Quine = WithDesign(Dataset.ReadCsv(Repository.SampleData("quine")));

    private static readonly Weights Sampling = Weights.Sampling("w");

    public static TheoryData<string> Cases => ["stratified", "clustered", "weights", "strata", "nested", "gamma", "missingRows", "missingCluster"];

    [Theory]
    [MemberData(nameof(Cases))]
    public void Fits_match_the_survey_package(string name)
    {
        GlmFit fit = ModelOf(name).Fit();
        Close.Relative(Expected(name, "estimates"), fit.Coefficients.Select(c => c.Estimate), 1e-7);
        Close.Relative(Expected(name, "covariance"), fit.Covariance.ToColumnMajorArray(), 1e-6);
        Close.Relative(Expected(name, "pValues"), fit.Coefficients.Select(c => c.PValue), 1e-6);
        Assert.Contains($"on {FromR.GetProperty(name).GetProperty("freedom")} degrees of freedom", fit.State.CovarianceName, StringComparison.Ordinal);
        Assert.Null(fit.Aic);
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
            Assert.Throws<GlmException>(() => Glm.FromFormula(formula, Quine, Family.Poisson(), options).Fit()).Message;
        Assert.Contains("of 'school' has only one cluster", Message("days ~ 1", new() { Strata = "school", Clusters = "school" }), StringComparison.Ordinal);
        Assert.Contains("3 clusters are too few", Message("days ~ eth + sex", new() { Clusters = "region" }), StringComparison.Ordinal);
    }

    private static Dataset WithDesign(Dataset quine)
    {
        double[] Column(Func<int, double, double> value) => [.. quine.Rows.Select(row => value(row.Index, row.Number("days")))];
        return quine.With("w", Column((i, _) => 1 + (i % 5))).With("psu", Column((i, _) => i % 7)).With("school", Column((i, _) => i % 20))
            .With("region", Column((i, _) => i % 3)).With("long", Column((_, days) => days > 10 ? 1 : 0))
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
        "missingRows" => Glm.FromFormula("gappy ~ eth + lrn", Quine, Family.QuasiPoisson(), new() { Weights = Sampling, Strata = "region" }),
        _ => Glm.FromFormula("gappy ~ eth + lrn", Quine, Family.QuasiPoisson(), new() { Weights = Sampling, Clusters = "school" }),
    };

    private static IEnumerable<double> Expected(string name, string part) => FromR.GetProperty(name).GetProperty(part).EnumerateArray().Select(value => value.GetDouble());
}
