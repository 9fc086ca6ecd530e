using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using static BayesGlm.Tests.Distributions.PartData;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Distributions;

public class PartCheckTests
{
    private static readonly Dictionary<string, double[]> R = ReadJson<double[]>("after-fit");

    [Theory]
    [MemberData(nameof(EachKind), MemberType = typeof(PartData))]
    public void Residuals_and_the_assessment_of_other_rows_match_plain_code(string kind)
    {
        GlmFit fit = new PlainFit(kind).Fit;
        var plain = new PlainFit(kind, Simulated(kind, 30, seed: 2));
        (Dataset data, double[] beta, string? category) = (plain.Data, fit.Estimates(), plain.IsOrdinal ? "2" : null);
        double[] y = data.Numbers("y");
        double[][] at = [.. y.Select((_, row) => plain.Predictors(beta, row))];
        double[] means = Array.ConvertAll(at, row => plain.Quantity(category, row)), variances = plain.IsOrdinal ? means : Array.ConvertAll(at, plain.Variance);
        double[] misses = [.. y.Select((value, i) => (plain.IsOrdinal ? (value == 2 ? 1 : 0) : value) - means[i])];
        IEnumerable<double> Of(ResidualKind residual) => fit.Residuals(data, new() { Kind = residual, Category = category }).Select(row => row.Value);

        Close.Absolute(misses, Of(ResidualKind.Response), 1e-9);
        Close.Absolute(misses.Zip(variances, (miss, variance) => miss / Math.Sqrt(variance)), Of(ResidualKind.Pearson), 1e-8);
        foreach ((int i, Residual row) in fit.Residuals(data).Index())
        {
            double upper = plain.AtMost(y[i], at[i]), lower = kind is "beta" or "sigma" or "shape" ? upper : plain.AtMost(y[i] - 1, at[i]);
            Normal.CDF(0, 1, row.Value).Should().BeInRange(lower - 1e-9, upper + 1e-9);
            row.Response.Should().Be(y[i]);
        }

        Assessment assessment = fit.Assess(data);
        Close.Relative(y.Select((_, row) => plain.LogDensity(beta, row)).Sum(), assessment.LogLikelihood!.Value);
        if (!plain.IsOrdinal)
        {
            ActualAndExpected all = assessment.Calibration(1)[0];
            Close.Relative([y.Sum(), means.Sum(), Math.Sqrt(variances.Sum())], [all.Actual, all.Expected, all.StandardDeviation]);
        }
    }

    [Theory]
    [InlineData("probit")]
    [InlineData("zinb")]
    [InlineData("hurdle")]
    public void Quantile_residuals_of_a_true_model_are_standard_normal(string kind)
    {
        var plain = new PlainFit(kind, Simulated(kind, 2000));
        double[] shares = [.. plain.Fit.Residuals(plain.Data).Select(row => Normal.CDF(0, 1, row.Value)).Order()];

        // Kolmogorov's bound at the 1% level.
        shares.Select((share, i) => Math.Abs(share - ((i + 0.5) / 2000))).Max().Should().BeLessThan(1.63 / Math.Sqrt(2000));
    }

    [Theory]
    [MemberData(nameof(EachKind), MemberType = typeof(PartData))]
    public void Sandwiches_and_influence_follow_from_each_rows_score_and_information(string kind)
    {
        var plain = new PlainFit(kind);
        (GlmFit fit, Dataset data) = (plain.Fit, plain.Data);
        Matrix<double> bread = fit.Covariance;
        Vector<double>[] scores = [.. Enumerable.Range(0, 150).Select(row => plain.Gradient(beta => plain.LogDensity(beta, row)))];
        double[] Errors(IEnumerable<Vector<double>> units, double factor) =>
            [.. (bread * units.Select(u => u.OuterProduct(u)).Aggregate((a, b) => a + b) * bread * factor).Diagonal().PointwiseSqrt()];

        Close.Relative(Errors(scores, 1), fit.WithSandwich(data, SandwichKind.HC0).StandardErrors(), 1e-5);
        var options = new ModelOptions { Clusters = "g", DispersionFormula = kind is "beta" or "sigma" or "shape" or "size" ? "~ z" : null };
        IEnumerable<Vector<double>> totals = scores.Index().GroupBy(row => row.Index % 20, row => row.Item).Select(own => own.Aggregate((a, b) => a + b));
        Close.Relative(Errors(totals, 20.0 / 19), Glm.FromFormula("y ~ x + f", data, plain.Model.Family, options).Fit().StandardErrors(), 1e-5);

        Matrix<double> own = plain.Information(beta => plain.LogDensity(beta, 7));
        Vector<double> step = (bread.Inverse() - own).Solve(scores[7]);
        IReadOnlyList<RowInfluence> influence = fit.Influence(data);
        Close.Relative([(bread * own).Trace(), step * bread.Solve(step) / fit.Rank], [influence[7].Leverage, influence[7].CooksDistance], 1e-4);
        Close.Relative(fit.Rank, influence.Sum(row => row.Leverage), 1e-6);
    }

    [Theory]
    [InlineData("zip")]
    [InlineData("hurdle")]
    public void Counts_with_zeros_match_pscl_and_sandwich(string kind)
    {
        Dataset papers = Read("bioChemists");
        papers = papers.With("lab", papers.Rows.Select(row => (row.Index + 1) % 40));
        Glm model = ModelOf(kind, papers, "art ~ fem + ment", "~ ment");
        GlmFit fit = model.Fit();
        int[] rows = [0, 499, 914];

        // pscl stops its climb, and takes its Hessian, at about six digits.
        Close.Relative(R[kind + " means"], rows.Select(row => fit.Predict(papers)[row]), 1e-5);
        Close.Relative(R[kind + " pearson"], rows.Select(row => fit.Residuals(papers, new() { Kind = ResidualKind.Pearson })[row].Value), 1e-5);
        Close.Relative(R[kind + " ratio"][0], model.Compare(ModelOf(kind, papers, "art ~ fem + ment", "~ 1")).Deviance!.Statistic, 1e-7);
        Close.Relative(R[kind + " sandwich"], fit.WithSandwich(papers, SandwichKind.HC0).StandardErrors(), 1e-3);
        Close.Relative(R[kind + " clusters"], Glm.FromFormula("art ~ fem + ment", papers, model.Family, new() { Clusters = "lab" }).Fit().StandardErrors(), 1e-3);
    }

    [Fact]
    public void Two_ordered_categories_have_the_binomials_errors_under_any_design_or_prior()
    {
        Dataset given = Simulated("logit", 150), data = given.With("y", given.Numbers("y").Select(y => y > 2 ? 1 : 0));
        GlmFit Of(Family family, ModelOptions? options = null, Prior? prior = null) => Glm.FromFormula("y ~ I(x + 50) + f", data, family, options).WithPrior(prior).Fit();
        var survey = new ModelOptions { Weights = Weights.Sampling("n"), Strata = "f" };
        Prior prior = Prior.Normal(0, 0.3);

        Close.Relative(Of(Family.Binomial(), survey).StandardErrors(), Of(Family.Ordinal(), survey).StandardErrors(), 1e-6);
        Close.Relative(
            Of(Family.Binomial(), prior: prior).WithSandwich(data, SandwichKind.HC3).StandardErrors(),
            Of(Family.Ordinal(), prior: prior).WithSandwich(data, SandwichKind.HC3).StandardErrors(),
            1e-5);
    }

    [Theory]
    [InlineData("cloglog")]
    [InlineData("zinb")]
    [InlineData("beta")]
    public void A_frequency_stands_for_so_many_rows(string kind)
    {
        Dataset data = Simulated(kind, 150), copies = Dataset.Empty;
        int[] rows = [.. Enumerable.Range(0, 150).SelectMany(row => Enumerable.Repeat(row, 1 + (row % 4)))];
        copies = "yxz".Aggregate(copies, (all, name) => all.With($"{name}", rows.Select(row => data.Numbers($"{name}")[row])));
        GlmFit weighted = ModelOf(kind, data, "y ~ x", weights: Weights.Frequency("n")).Fit(), repeated = ModelOf(kind, copies, "y ~ x").Fit();

        Close.Relative(repeated.WithSandwich(copies, SandwichKind.HC3).StandardErrors(), weighted.WithSandwich(data, SandwichKind.HC3).StandardErrors(), 1e-6);
        Close.Relative(repeated.Assess(copies).Deviance, weighted.Assess(data).Deviance);
    }

    [Theory]
    [InlineData("logit")]
    [InlineData("zip")]
    public void Leverages_add_up_to_the_rank_under_nearly_collinear_columns(string kind)
    {
        Dataset data = Simulated(kind, 150);
        GlmFit fit = ModelOf(kind, data, "y ~ I(x + 300) + I((x + 300)^2) + f", "~ I(z + 300) + I((z + 300)^2)").Fit();

        Close.Relative(fit.Rank, fit.Influence(data).Sum(row => row.Leverage), 1e-6);
    }

    [Fact]
    public void Precision_weights_weigh_the_totals_of_a_calibration()
    {
        Dataset data = Simulated("shape", 150);
        GlmFit fit = ModelOf("shape", data, weights: Weights.Precision("n")).Fit();
        (double[] n, double[] means, var shapes) = (data.Numbers("n"), fit.Predict(data), fit.PredictMean(data, "shape"));
        ActualAndExpected all = fit.Assess(data).Calibration(1)[0];

        Close.Relative(n.Zip(data.Numbers("y"), (weight, y) => weight * y).Sum(), all.Actual);
        Close.Relative(Math.Sqrt(n.Select((weight, i) => weight * means[i] * means[i] / shapes[i].Estimate).Sum()), all.StandardDeviation);
    }

    [Fact]
    public void What_has_no_meaning_is_refused()
    {
        var zip = new PlainFit("zip");
        Dataset miners = Sample("pneumoconiosis");
        GlmFit grouped = Glm.FromFormula("cbind(normal, mild, severe) ~ log(years)", miners, Family.Ordinal()).Fit();

        Refused(() => zip.Fit.Residuals(zip.Data, new() { Kind = ResidualKind.Pearson, Category = "zero" }), "Leave Category out");
        Refused(() => zip.Fit.Influence(Simulated("zip", 150, seed: 2)), "the data that the model was fitted to");
        Refused(() => grouped.Residuals(miners), "row 1", "Pearson residuals of each Category");
        Close.Relative(grouped.PearsonStatistic, grouped.Categories.Sum(name =>
            grouped.Residuals(miners, new() { Kind = ResidualKind.Pearson, Category = name }).Sum(row => row.Value * row.Value)));
    }
}
