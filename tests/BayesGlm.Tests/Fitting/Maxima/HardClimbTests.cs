namespace BayesGlm.Tests.Fitting.Maxima;

/// <summary>
/// Small fits of y ~ x that one plain climb gets wrong. A normal mean is a multiple of a shape with one parameter, so the least
/// squares were found in R by a fine scan of that parameter, and then polished.
/// </summary>
public class HardClimbTests
{
    [Theory]
    [InlineData(new double[] { 0, 1, 2, 3, 4 }, new double[] { 2, 2, 11, 10, -14 }, 0.54881749099, -0.15440170189, 50.12886245720)]
    [InlineData(new double[] { 0, 1, 2, 3, 4, 9 }, new double[] { 2, -2, 54, 3, 9, 11 }, -0.51885240432, 0.26868153457, 181.19456840255)]
    public void A_maximum_that_only_a_start_near_the_responses_reaches_is_found(
        double[] x, double[] y, double intercept, double slope, double deviance) =>
        HasMaximum(Model(x, y, Family.Normal(Link.Inverse)), intercept, slope, deviance);

    [Fact]
    public void A_climb_from_a_constant_mean_that_finds_no_maximum_is_not_the_last() =>
        HasMaximum(Model([0, 1, 2, 3, 4, 5], [3, -3, 3, -83, 3, 5], Family.Normal(Link.Log)), -18.597042852, 4.042315661, 6924.736031927);

    /// <summary>Some means are negative at the maximum, and get there through 0, where their predictors are infinite.</summary>
    [Theory]
    [InlineData(new double[] { 0, 1, 2, 3 }, new double[] { 3, 3, 20, 5 }, -12.4576839231, 6.2538412622, 42.9200290553)]
    [InlineData(
        new double[] { 0, 1, 2, 3, 4, 5, 6, 7 }, new double[] { 2, 7, 6, 37, 2, 3, 6, 5 },
        3.0291675642, -1.0007155853, 159.5834888441)]
    public void A_climb_under_the_inverse_link_goes_on_past_infinity(
        double[] x, double[] y, double intercept, double slope, double deviance) =>
        HasMaximum(Model(x, y, Family.Normal(Link.Inverse)), intercept, slope, deviance);

    /// <summary>The squares fall for ever as the slope grows, since the last row is then fitted and the one before it is 0.</summary>
    [Theory]
    [InlineData(new double[] { 0, 1, 2, 3 }, new double[] { 5, -1, 0, 150 })]
    [InlineData(new double[] { 0, 1, 2, 3 }, new double[] { 2, 3, 0, 150 })]
    [InlineData(new double[] { 0, 1, 2, 3, 4 }, new double[] { 5, 4, 0, 0, 30 })]
    public void Steps_that_vanish_in_rounding_are_not_taken_for_a_maximum(double[] x, double[] y) =>
        Model(x, y, Family.Normal(Link.Log)).Invoking(model => model.Fit())
            .Should().ThrowExactly<ConvergenceException>().WithMessage("*did not converge*");

    /// <summary>
    /// About the Poisson fit the counts vary less than Poisson's, so the likelihood at first falls as the size comes down from
    /// infinity. The values are from Newton's method in R, where each log-likelihood is above the Poisson fit's.
    /// </summary>
    [Theory]
    [InlineData(
        "log", new double[] { 0, 1, 2, 3, 4, 5, 6, 7 }, new double[] { 43, 8, 0, 0, 1, 2, 0, 0 },
        3.110248125, -0.778033026, 0.807646414, -15.433782429)]
    [InlineData(
        "log", new double[] { 0, 1, 2, 3, 4, 15 }, new double[] { 8, 5, 0, 10, 0, 118 },
        1.282083620, 0.216139562, 0.662267224, -19.423358963)]
    [InlineData(
        "sqrt", new double[] { 0, 1, 2, 3, 4, 40 }, new double[] { 8, 5, 0, 10, 0, 265 },
        1.923684251, 0.2798552149, 0.6209311174, -20.34355039)]
    [InlineData(
        "sqrt", new double[] { 0, 1, 2, 3, 4, 31 }, new double[] { 5, 0, 0, 2, 1, 468 },
        1.242195488, 0.4030613252, 0.4426178439, -17.99841683)]
    public void A_later_and_higher_peak_in_the_negative_binomial_size_is_found(
        string link, double[] x, double[] y, double intercept, double slope, double size, double logLikelihood)
    {
        GlmFit fit = Model(x, y, Family.NegativeBinomial(Catalogue.LinkNamed(link))).Fit();

        Close.Relative([intercept, slope, size], [.. fit.Estimates(), fit.Family.Size!.Value], 1e-7);
        Close.Relative(logLikelihood, fit.LogLikelihood!.Value);
    }

    private static Glm Model(double[] x, double[] y, Family family) =>
        Glm.FromFormula("y ~ x", Dataset.Empty.With("x", x).With("y", y), family);

    private static void HasMaximum(Glm model, double intercept, double slope, double deviance)
    {
        GlmFit fit = model.Fit();

        Close.Relative(deviance, fit.Deviance);
        Close.Relative([intercept, slope], fit.Estimates(), 1e-6);
    }
}
