using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Tests.Sampling;

public class NormalApproximationTests
{
    private static readonly NormalApproximation Two = Of([1, -2], new[,] { { 1, 0.5 }, { 0.5, 4 } });

    [Fact]
    public void One_coefficient_is_shrunk_by_tau_itself()
    {
        // With one coefficient c is its variance, so the posterior is N(τμ + (1 − τ)b, (1 − τ)V).
        ExactMarginal b = Two.Only("b").Fit(ScalePrior.OneScale(0.75).WithMeans([2])).Coefficients["b"];

        Close.Relative([1, 1, 1 + 1.959963984540054, 0.158655253931457], [b.Mean, b.StandardDeviation, b.Interval(0.95).Upper, b.ProbabilityAbove(2)]);
        Two.Without("a").Estimates.Names.Should().Equal("b");
    }

    [Fact]
    public void An_estimate_at_the_prior_mean_gives_tau_a_beta_posterior()
    {
        // The likelihood of τ is then √(τ/2πV), so τ is Beta(3/2, 1).
        NormalApproximationFit fit = Two.Only("a").Fit(ScalePrior.OneScale().WithMean(1));

        Close.Relative([0.6, 0.125, Math.Log(2 / (3 * Math.Sqrt(Math.Tau)))], [fit.Tau!.Mean, fit.Tau.ProbabilityBelow(0.25), fit.LogMarginalLikelihood]);
        fit.ToString().Should().MatchRegex(@"tau +0\.6 +0\.2619");
    }

    [Fact]
    public void Coefficients_on_very_different_scales_keep_their_digits()
    {
        NormalApproximation uneven = Of([3e-7, 500], new[,] { { 1e-14, 5e-6 }, { 5e-6, 1e4 } });

        NormalApproximationFit fit = uneven.Fit(ScalePrior.OneScale());
        Posterior draws = uneven.Sample(ScalePrior.OneScale(0.5), new() { Seed = 1 });

        MonteCarlo.Agrees(uneven.Fit(ScalePrior.OneScale(0.5)).Coefficients[0].Mean, Math.Sqrt(1 / (1 / 0.75e-14 + 1 / 1.5e-14)), draws.Coefficients[0]);
        Close.Relative(Math.Sqrt(fit.Covariance[0, 0]), fit.Coefficients[0].StandardDeviation);
    }

    [Theory]
    [InlineData(1, 2, 2, 1, "not positive definite")]
    [InlineData(1, 1, 1, 1, "not positive definite")]
    [InlineData(1, 0, 0, -1, "'b' has the variance -1")]
    [InlineData(1, 0, 0.5, 1, "both triangles")]
    [InlineData(1, double.NaN, double.NaN, 1, "not finite")]
    public void A_bad_covariance_is_refused(double aa, double ab, double ba, double bb, string message) =>
        AssertRefused(message, () => Of([0, 0], new[,] { { aa, ab }, { ba, bb } }));

    [Fact]
    public void Bad_estimates_and_priors_are_refused()
    {
        AssertRefused("2 names, 3 estimates", () => Of([1, 2, 3], new double[2, 2]));
        AssertRefused("'a' has no finite estimate", () => Of([double.NaN, 2], new double[2, 2]));
        AssertRefused("named twice", () => Two.Only("a", "a"));
        AssertRefused("no coefficient 'c'", () => Two.Without("c"));
        AssertRefused("strictly between", () => ScalePrior.OneScale(1));
        AssertRefused("1 values of xi, but there are 2", () => Two.Fit(ScalePrior.ScalePerCoefficient([0.5])));
        AssertRefused("Use Sample", () => Two.Fit(ScalePrior.ScalePerCoefficient()));
        AssertRefused("ones on its diagonal", () => ScalePrior.ScalePerCoefficient().WithCholeskyFactor(Matrix<double>.Build.Dense(2, 2, 1)));
        AssertRefused("Draws must be at least 4", () => Two.Sample(ScalePrior.OneScale(), new() { Draws = 0 }));
    }

    [Fact]
    public void A_fit_gives_its_estimable_coefficients_unless_it_is_a_limit()
    {
        Dataset data = Dataset.ReadCsv(Repository.SampleData("separated"));
        GlmFit limit = Glm.FromFormula("y ~ x", data, Family.Binomial()).Fit(new() { AllowLimitingFit = true });

        NormalApproximation.FromFit(Glm.FromFormula("y ~ x + I(2 * x)", data, Family.Normal()).Fit()).Estimates.Names
            .Should().Equal("(Intercept)", "x");
        FluentActions.Invoking(() => NormalApproximation.FromFit(limit))
            .Should().ThrowExactly<GlmException>().Which.Message.Should().Contain("Separated");
    }

    [Fact]
    public void Burn_in_and_thinning_skip_iterations_of_the_same_chain()
    {
        SampleOptions options = new() { Draws = 40, Chains = 1, Warmup = 0, Seed = 3 };

        Marginal all = Two.Sample(ScalePrior.OneScale(), options).OtherParameters["tau"];
        Marginal some = Two.Sample(ScalePrior.OneScale(), new() { Draws = 10, Chains = 1, Warmup = 10, Thinning = 3, Seed = options.Seed }).OtherParameters["tau"];

        some.Draws.Should().Equal(all.Draws.Skip(10).Where((_, i) => i % 3 == 2));
    }

    private static NormalApproximation Of(double[] estimates, double[,] covariance) =>
        NormalApproximation.FromEstimates(["a", "b"], estimates, Matrix<double>.Build.DenseOfArray(covariance));

    private static void AssertRefused(string message, Func<object> action) =>
        action.Should().ThrowExactly<GlmException>().Which.Message.Should().Contain(message);
}
