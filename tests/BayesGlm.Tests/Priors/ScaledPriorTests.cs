using System.Text.Json;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Tests.Priors;

/// <summary>The priors that are stated on coefficients and spreads, at their modes.</summary>
public class ScaledPriorTests
{
    private static readonly JsonElement R = JsonDocument.Parse(File.ReadAllText(Repository.TestFile("Priors/Fixtures/scaled.json"))).RootElement;

    private static readonly Dataset Quine = Dataset.ReadCsv(Repository.SampleData("quine")), Sleep = Groups.GroupData.Sleep;

    private static Glm Counts(Family? family = null) => Glm.FromFormula("days ~ eth + sex + age", Quine, family ?? Family.Poisson());

    [Fact]
    public void The_weak_prior_has_the_numbers_of_rstanarm_and_prints_them()
    {
        JsonElement scales = R.GetProperty("normal");
        double[] slopes = Numbers(scales, "slopes");

        string summary = Glm.FromFormula("Reaction ~ Days + I(Days^2)", Sleep, Family.Normal()).WithPrior(Prior.WeaklyInformative).Fit().ToString();

        summary.Should().Contain(FormattableString.Invariant(
            $"normal(mean {Numbers(scales, "centre")[0]:G6}, sd {scales.GetProperty("intercept").GetDouble():G6})"));
        summary.Should().Contain(FormattableString.Invariant($"{slopes[0]:G4} for Days, {slopes[1]:G4} for I(Days^2)"));
        summary.Should().Contain(FormattableString.Invariant($"exponential(rate {1 / scales.GetProperty("sigma").GetDouble():G6})"));
    }

    [Fact]
    public void The_weak_mode_is_that_of_the_plain_density() =>
        Close.Absolute(Numbers(R, "weak"), Estimates(Counts().WithPrior(Prior.WeaklyInformative).Fit()), 1e-6);

    [Fact]
    public void A_t_prior_gives_the_mode_and_the_curvature_of_the_plain_density()
    {
        GlmFit fit = Counts().WithPrior(Prior.StudentT(3, 0.1, 0.5)).Fit();

        Close.Absolute(Numbers(R, "student"), Estimates(fit), 1e-6);
        Close.Relative(Numbers(R, "studentErrors"), fit.Coefficients.Select(each => each.StandardError), 1e-4);
    }

    [Fact]
    public void A_size_under_a_prior_is_at_the_joint_mode()
    {
        GlmFit fit = Counts(Family.NegativeBinomial()).WithPrior(Prior.WeaklyInformative).Fit();

        Close.Absolute(Numbers(R, "negbin"), [.. Estimates(fit), fit.Family.Size!.Value], 1e-6);
    }

    [Fact]
    public void A_prior_on_a_spread_keeps_it_off_zero_and_a_flat_one_does_not()
    {
        Glm model = Glm.FromFormula("Yield ~ 1 + (1 | Batch)", Groups.GroupData.Read("Dyestuff2"), Family.Normal());

        GlmFit fit = model.WithPrior(Prior.Flat.ForGroupSpread("Batch", Spread.HalfNormal(2)).ForResidualSpread(Spread.Exponential(0.5))).Fit();

        Close.Relative(Numbers(R, "reml"), [fit.Groups[0].StandardDeviations[0], Math.Sqrt(fit.Dispersion)], 1e-5);
        fit.ToString().Should().Contain("SD | Batch: half-normal(scale 2)");
        model.WithPrior(Prior.WeaklyInformative).Fit().Groups[0].StandardDeviations[0].Should().BeGreaterThan(0.1);
        model.WithPrior(Prior.Flat.ForGroupSpread("Batch", Spread.Flat)).Fit().Groups[0].StandardDeviations[0].Should().Be(0);
    }

    [Fact]
    public void A_test_of_a_variance_leaves_out_the_priors_of_the_spreads()
    {
        Glm Model(string groups, Prior prior) => Glm.FromFormula($"Reaction ~ Days + {groups}", Sleep, Family.Normal()).WithPrior(prior);
        double Statistic(Prior prior) => Model("(Days | Subject)", prior).Compare(Model("(1 | Subject)", prior)).Deviance!.Statistic;

        Close.Relative(Statistic(Prior.Flat), Statistic(Prior.Flat.ForGroupSpread("Subject", Spread.HalfNormal(3))), 1e-7);
    }

    [Theory]
    [InlineData("normal", "")]
    [InlineData("gamma", "")]
    [InlineData("normal", " + (x | Subject)")]
    public void Units_and_origins_do_not_change_a_weak_fit(string family, string groups)
    {
        double[] Predictions(double xScale, double origin, double yScale)
        {
            Dataset data = Sleep.With("x", Sleep.Rows.Select(row => origin + (xScale * row.Number("Days"))).ToArray())
                .With("y", Sleep.Rows.Select(row => yScale * row.Number("Reaction")).ToArray());
            Glm model = Glm.FromFormula("y ~ x" + groups, data, family == "normal" ? Family.Normal() : Family.Gamma(Link.Log));
            return [.. model.WithPrior(Prior.WeaklyInformative).Fit().Predict(data).Select(mean => mean / yScale)];
        }

        Close.Relative(Predictions(1, 0, 1), Predictions(1e-6, 0.002, 1e9), 1e-6);
    }

    [Fact]
    public void The_weak_prior_counts_a_frequency_as_so_many_rows_and_an_exposure_in_any_unit()
    {
        Dataset data = Dataset.Empty.With("y", [0, 1, 4, 2]).With("x", [1, 2, 4, 7]).With("n", [3, 1, 2, 1]).With("t", [1, 2, 2, 5]);
        Dataset repeated = Dataset.Empty.With("y", [0, 0, 0, 1, 4, 4, 2]).With("x", [1, 1, 1, 2, 4, 4, 7]).With("t", [365, 365, 365, 730, 730, 730, 1825]);

        double[] Of(Dataset rows, Weights? weights) => Estimates(
            Glm.FromFormula("y ~ x", rows, Family.Poisson(), new() { Weights = weights, Exposure = "t" }).WithPrior(Prior.WeaklyInformative).Fit());

        double[] inDays = Of(repeated, null);
        Close.Relative(Of(data, Weights.Frequency("n")), [inDays[0] + Math.Log(365), inDays[1]]);
    }

    [Fact]
    public void A_flat_prior_is_no_prior() =>
        Counts(Family.NegativeBinomial()).WithPrior(Prior.Flat).Fit().ToString().Should().Be(Counts(Family.NegativeBinomial()).Fit().ToString());

    [Fact]
    public void Priors_combine_by_term_and_by_coefficient_and_the_narrower_wins()
    {
        Prior mixed = Prior.StudentT(1e12, 0, 1).For("ageF1", Prior.Normal(1, 0.1)).For("age", Prior.Flat).For("sex", Prior.Normal([0.5], Matrix<double>.Build.Dense(1, 1, 0.04)));
        Prior normal = Prior.Normal(0, double.PositiveInfinity).For("ethN", 0, 1).For("ageF1", 1, 0.1).For("sexM", 0.5, 0.2);

        Close.Relative(Estimates(Counts().WithPrior(normal).Fit()), Estimates(Counts().WithPrior(mixed).Fit()), 1e-7);
    }

    /// <summary>One observation with a standard error of 1, and a narrow Cauchy prior at 0.</summary>
    [Theory]
    [InlineData(4.0, false)]
    [InlineData(6.0, true)]
    public void A_long_tailed_prior_in_conflict_gives_the_higher_of_two_modes_and_warns(double y, bool dataPrevail)
    {
        const double Scale = 0.001;
        Dataset data = Dataset.Empty.With("y", [y]).With("x", [1]);
        Glm model = Glm.FromFormula("y ~ 0 + x", data, Family.Normal(), new() { Dispersion = Dispersion.Fixed(1) }).WithPrior(Prior.StudentT(1, 0, Scale));
        double Density(double b) => (-(y - b) * (y - b) / 2) - Math.Log(1 + (b * b / Scale / Scale));
        double highest = Enumerable.Range(0, 700_000).Select(k => k * 1e-5).MaxBy(Density);

        GlmFit fit = model.Fit();

        (highest > 1).Should().Be(dataPrevail);
        Close.Absolute(highest, fit.Coefficients[0].Estimate, 1e-5);
        fit.Warnings.Should().ContainMatch("*second maximum*");
    }

    /// <summary>
    /// Each column has rows of its own and a standard error of 1, so each chooses its peak apart from the rest. The rows are too many for restarts.
    /// </summary>
    [Fact]
    public void Each_of_several_coefficients_takes_its_own_higher_peak()
    {
        const double Scale = 0.001, Each = 10_000;
        double[] estimates = [4, 7, -4.5, -6];
        int[] columns = [.. Enumerable.Range(0, 40_000).Select(row => row % 4)];
        Dataset data = Dataset.Empty.With("f", columns).With("y", columns.Select(j => estimates[j]));
        double Highest(double estimate) => Enumerable.Range(0, 100_000).Select(k => k * 1e-5 * estimate)
            .MaxBy(b => (-(estimate - b) * (estimate - b) / 2) - Math.Log(1 + (b * b / Scale / Scale)));

        GlmFit fit = Glm.FromFormula("y ~ 0 + factor(f)", data, Family.Normal(), new() { Dispersion = Dispersion.Fixed(Each) })
            .WithPrior(Prior.StudentT(1, 0, Scale)).Fit();

        Close.Absolute(estimates.Select(Highest), Estimates(fit), 1e-4);
    }

    /// <summary>The marginal of the responses is normal with the covariance XX′ + σ²I.</summary>
    [Fact]
    public void With_more_columns_than_rows_the_dispersion_is_at_the_peak_of_its_marginal()
    {
        var random = new Random(1);
        var x = Matrix<double>.Build.Dense(12, 30, (_, _) => random.NextDouble() - 0.5);
        var y = Vector<double>.Build.Dense(12, _ => 4 * (random.NextDouble() - 0.5));
        Matrix<double> Covariance(double sigma) => x.TransposeAndMultiply(x) + (sigma * sigma * Matrix<double>.Build.DenseIdentity(12));
        double Density(double sigma) =>
            (-(Covariance(sigma).Cholesky().DeterminantLn + (y * Covariance(sigma).Solve(y))) / 2) + Math.Log(sigma) - (sigma * sigma / 8);

        GlmFit fit = Glm.FromMatrix(x, [.. y], Family.Normal()).WithPrior(Prior.Normal(0, 1).ForResidualSpread(Spread.HalfNormal(2))).Fit();

        double found = Math.Sqrt(fit.Dispersion);
        Close.Absolute(0, (Density(found * 1.0001) - Density(found / 1.0001)) / 2e-4, 1e-6);
        Close.Relative(x.TransposeThisAndMultiply(Covariance(found).Solve(y)), Estimates(fit), 1e-7);
        Glm.FromMatrix(x, [.. y], Family.Normal()).WithPrior(Prior.Normal(0, 1)).Fit().ToString().Should().Contain("residual spread: exponential");
        Glm.FromMatrix(x, [.. y], Family.Normal()).Invoking(model => model.Fit()).Should().Throw<GlmException>().WithMessage("*too few*WeaklyInformative*");
    }

    [Theory]
    [InlineData("binomial", "")]
    [InlineData("poisson", "")]
    [InlineData("negbin", "")]
    [InlineData("binomial", " + (1 | age)")]
    [InlineData("negbin", " + (1 | age)")]
    public void A_response_of_zeros_has_a_mode_and_a_posterior_under_a_proper_prior(string name, string groups)
    {
        Family family = name == "binomial" ? Family.Binomial() : name == "poisson" ? Family.Poisson() : Family.NegativeBinomial();
        Glm model = Glm.FromFormula("I(0 * days) ~ eth" + groups, Quine, family).WithPrior(Prior.WeaklyInformative);

        model.Fit().Predict(Quine).Should().OnlyContain(mean => mean > 0 && mean < 0.05);
        Posterior draws = model.Sample(new() { Seed = 1 });

        draws.Divergences.Should().Be(0);
        draws.PredictAverage(Quine).Median.Should().BeInRange(1e-4, 0.02);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void With_a_normal_likelihood_given_scales_agree_with_the_normal_approximation(bool hasOneScale)
    {
        Glm model = Glm.FromFormula("Reaction ~ Days + I(Days^2)", Sleep, Family.Normal(), new() { Dispersion = Dispersion.Fixed(2000) });
        var gamma = Matrix<double>.Build.Dense(3, 3, (i, j) => i == j ? 1 : i == j + 1 ? 0.5 : 0);
        ScalePrior scales = hasOneScale ? ScalePrior.OneScale(1e-4).WithMean(2) : ScalePrior.ScalePerCoefficient([0.01, 0.3, 0.6]).WithCholeskyFactor(gamma);

        GlmFit fit = model.WithPrior(Prior.FromScales(scales)).Fit();

        NormalApproximationFit expected = NormalApproximation.FromFit(model.Fit()).Fit(scales);
        Close.Relative(expected.Coefficients.Select(each => each.Mean), Estimates(fit), 1e-7);
        Close.Relative(expected.Coefficients.Select(each => each.StandardDeviation), fit.Coefficients.Select(each => each.StandardError), 1e-7);
    }

    [Fact]
    public void A_prior_that_does_not_suit_is_refused_by_name()
    {
        Refusal(Counts(), Prior.Horseshoe(2)).Should().Match("There is no posterior mode*horseshoe*Use Sample*");
        Refusal(Counts(), Prior.Flat.For("age", Prior.FromScales(ScalePrior.OneScale()))).Should().Contain("no posterior mode");
        Refusal(Counts(), Prior.Flat.For("agee", Prior.Flat)).Should().Match("*'agee'*'age'*");
        Refusal(Counts(), Prior.Flat.ForResidualSpread(Spread.HalfNormal(1))).Should().Match("*residual spread*Poisson*");
        Refusal(Counts(), Prior.Flat.ForGroupSpread("school", Spread.HalfNormal(1))).Should().Match("*'school'*no group effects*");
        Refusal(Groups.GroupData.SleepModel, Prior.Flat.ForGroupSpread("Subjekt", Spread.Flat)).Should().Match("*'Subjekt'*'Subject'*");
        Refusal(Groups.GroupData.SleepModel, Prior.Flat.ForGroupSpread("Subject", "Day", Spread.Flat)).Should().Match("*'Day'*'Days'*");
        Counts().WithPrior(Prior.Horseshoe(5)).Invoking(model => model.Sample()).Should().Throw<GlmException>().WithMessage("*expects 5*only 5*");
        Action[] misstated =
        [
            () => Prior.Flat.For("x", Prior.Jeffreys), () => Prior.Jeffreys.For("x", Prior.Flat), () => Prior.StudentT(0, 0, 1),
            () => Prior.StudentT(3, 0, -1), () => Prior.Horseshoe(double.NaN), () => Spread.HalfNormal(0), () => Spread.Exponential(double.PositiveInfinity),
        ];
        misstated.Should().AllSatisfy(state => state.Should().Throw<GlmException>());

        static string Refusal(Glm model, Prior prior) => model.WithPrior(prior).Invoking(each => each.Fit()).Should().Throw<GlmException>().Which.Message;
    }

    private static double[] Numbers(JsonElement parent, string name) => [.. parent.GetProperty(name).EnumerateArray().Select(each => each.GetDouble())];

    private static double[] Estimates(GlmFit fit) => [.. fit.Coefficients.Select(each => each.Estimate)];
}
