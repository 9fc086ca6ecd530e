namespace BayesGlm.Tests.Fitting;

/// <summary>Zeros under the variance μ², against R's glm with quasi(link = "log", variance = "mu^2").</summary>
public class ZeroResponseTests
{
    private static readonly Dataset Trade = SmallSets.Read("squared-variance-zeros");

    private static Glm Model(string terms, Family? family = null) => Glm.FromFormula("trade ~ " + terms, Trade, family ?? Family.Tweedie(2));

    [Fact]
    public void The_estimating_equations_take_them()
    {
        foreach (Family family in new[] { Family.Tweedie(2), Family.Quadratic(0, 0, 1, Link.Log) })
        {
            GlmFit fit = Model("log(km)", family).Fit();
            Close.Relative([-1.201059345, 0.2439275419], [fit.Coefficients[1].Estimate, fit.Coefficients[1].StandardError], 1e-7);
            fit.Warnings.Should().ContainSingle().Which.Should().Contain("no deviance");
            fit.WithSandwich(Trade, SandwichKind.HC0).Coefficients[1].StandardError.Should().BePositive();
        }
    }

    [Fact]
    public void Tests_use_the_quasi_likelihood_and_not_the_stand_in_for_the_deviance()
    {
        (GlmFit larger, GlmFit smaller) = (Model("log(km)").Fit(), Model("1").Fit());
        double QuasiLikelihood(GlmFit fit) => Trade.Rows.Zip(fit.Predict(Trade), (row, mean) => (-row.Number("trade") / mean) - Math.Log(mean)).Sum();
        double expected = 2 * (QuasiLikelihood(larger) - QuasiLikelihood(smaller)) / larger.Dispersion;
        Model("log(km)").Compare(Model("1")).Deviance!.Statistic.Should().BeApproximately(expected, 1e-8);
    }

    [Fact]
    public void What_has_no_answer_says_why()
    {
        Dataset levels = Dataset.Empty.With("y", [0, 0, 1, 2, 0, 4]).With("g", ["a", "a", "b", "b", "c", "c"]);
        Fits.Refused(() => Glm.FromFormula("y ~ g", levels, Family.Tweedie(2)).Fit(), "no maximum", "row 1");
        Fits.Refused(() => Glm.FromFormula("y ~ g", levels, Family.Tweedie(2)).WithPrior(Prior.Jeffreys).Fit(), "quasi-likelihood has no maximum");
        Fits.Refused(() => Glm.FromFormula("y ~ 1", levels, Family.Tweedie(2), new() { Dispersion = Dispersion.Deviance }), "Dispersion.Pearson");
        Fits.Refused(() => Glm.FromFormula("y ~ 1", levels, Family.Gamma()), "row 1", "Tweedie");
    }
}
