namespace BayesGlm.Tests.Warnings;

public class ExposureWarningTests
{
    private static readonly Dataset Losses = Dataset.Empty.With("loss", [100.0, 0]).With("years", [0.1, 1]);

    private static readonly Dataset Counts = Dataset.Empty
        .With("y", [3, 7, 4, 12, 9]).With("t", [1.0, 2, 1.5, 4, 3]).With("logDays", [5.9, 6.593, 6.305, 7.286, 6.999]).With("z", [2.0, 1, 3, 2, 5]);

    [Fact]
    public void A_Tweedie_exposure_gives_the_offset_model_and_points_to_the_pure_premium()
    {
        GlmFit offset = Glm.FromFormula("loss ~ 1", Losses, Family.Tweedie(1.5), new() { Exposure = "years" }).Fit();
        offset.Predict(Losses).Sum().Should().BeApproximately(1.1 * (100 / Math.Sqrt(0.1)) / (Math.Sqrt(0.1) + 1), 1e-8);
        offset.Warnings.Should().ContainSingle().Which.Should().ContainAll("'years'", "pure premium", "Weights.Precision");
        offset.ToString().Should().Contain("Warning: The exposure 'years'");

        GlmFit premium = Glm.FromFormula("I(loss / years) ~ 1", Losses, Family.Tweedie(1.5), new() { Weights = Weights.Precision("years") }).Fit();
        (premium.Predict(Losses)[0] * 1.1).Should().BeApproximately(100, 1e-8);
        premium.Warnings.Should().BeEmpty();
    }

    [Fact]
    public void So_does_the_same_offset_in_the_formula() =>
        Glm.FromFormula("loss ~ offset(log(years))", Losses, Family.Tweedie(1.5)).Fit().Warnings.Should().ContainMatch("*'years'*pure premium*");

    [Fact]
    public void Amounts_of_any_family_get_that_warning_and_counts_do_not()
    {
        IEnumerable<string> Warnings(Family family) => Glm.FromFormula("y ~ z", Counts, family, new() { Exposure = "t" }).Fit().Warnings;
        new[] { Family.Gamma(Link.Log), Family.InverseGaussian(Link.Log), Family.Normal(Link.Log), Family.Tweedie(2) }
            .Should().AllSatisfy(family => Warnings(family).Should().ContainMatch("*pure premium*"));
        new[] { Family.Poisson(), Family.QuasiPoisson(), Family.NegativeBinomial(3), Family.Tweedie(1) }
            .Should().AllSatisfy(family => Warnings(family).Should().BeEmpty());
    }

    [Theory]
    [InlineData("y ~ offset(log(t))")]
    [InlineData("y ~ offset(log(365 * t)) + offset(log(z))")]
    [InlineData("y ~ offset(logDays)")]
    public void An_exposure_that_is_also_the_offset_is_counted_twice(string formula) =>
        Glm.FromFormula(formula, Counts, Family.Poisson(), new() { Exposure = "t" }).Fit().Warnings.Should().ContainSingle().Which.Should().ContainAll("'t'", "twice");

    [Theory]
    [InlineData("y ~ offset(log(z))")]
    [InlineData("y ~ log(t)")]
    public void Another_offset_or_a_slope_on_the_exposure_is_sound(string formula) =>
        Glm.FromFormula(formula, Counts, Family.Poisson(), new() { Exposure = "t" }).Fit().Warnings.Should().BeEmpty();
}
