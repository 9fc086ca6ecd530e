namespace BayesGlm.Tests.Priors;

/// <summary>How a prior is weighed against data whose dispersion is estimated, and what it keeps of a table.</summary>
public class PriorWeightTests
{
    private static readonly Dataset Pairs = Dataset.Empty.With("y", [9.9, 10.1, 19.8, 20.2, 29.7, 30.3]).With("g", ["a", "a", "b", "b", "c", "c"]);

    private static readonly Dataset Table = Dataset.Empty
        .With("s", ["a", "a", "a", "b", "b", "b"]).With("c", ["x", "y", "z", "x", "y", "z"]).With("code", [1, 2, 3, 1, 2, 3]).With("n", [5, 1, 0, 2, 4, 0]);

    [Fact]
    public void The_gamma_reference_prior_is_a_density_as_Jeffreys_is()
    {
        foreach (Family family in new[] { Family.Gamma(), Family.Gamma(Link.Log), Family.Tweedie(2), Family.Quadratic(0, 0, 1) })
        {
            GlmFit fit = Glm.FromFormula("y ~ g", Pairs, family).WithPrior(Prior.Reference).Fit();

            // Each pair loses φ of its weight of 2.
            double[] means = [.. new[] { 10, 10, 20, 20, 30, 30 }.Select(mean => mean / (1 - (fit.Dispersion / 2)))];
            Close.Relative(means, fit.Predict(Pairs));
            fit.Dispersion.Should().BeApproximately(0.0002, 1e-7);
        }

        Glm canonical = Glm.FromFormula("y ~ g", Pairs, Family.Gamma());
        Close.Relative(canonical.WithPrior(Prior.Jeffreys).Fit().Estimates(), canonical.WithPrior(Prior.Reference).Fit().Estimates());
    }

    [Fact]
    public void A_reference_prior_that_takes_much_of_the_weight_is_warned_of()
    {
        // Each pair loses 1 / 0.55 of its weight of 2.
        Glm counts = Glm.FromFormula("y ~ g", Pairs.With("y", [1, 9, 2, 30, 5, 60]), Family.NegativeBinomial(0.55));
        counts.WithPrior(Prior.Reference).Fit().Warnings.Should().ContainSingle().Which.Should().ContainAll("91%", "11 times");
        Glm.FromFormula("y ~ g", Pairs, Family.Gamma()).WithPrior(Prior.Reference).Fit().Warnings.Should().BeEmpty();
    }

    [Fact]
    public void Its_draws_keep_the_dispersion_where_the_posterior_is_proper()
    {
        Posterior Draws(params double[] y) =>
            Glm.FromFormula("y ~ g", Pairs.With("y", y), Family.Gamma(Link.Log)).WithPrior(Prior.Reference).Sample(new() { Seed = 1 });

        Posterior precise = Draws(9.9, 10.1, 19.8, 20.2, 29.7, 30.3), noisy = Draws(6, 12, 14, 27, 20, 41);
        Math.Exp(precise.Coefficients[0].Median).Should().BeApproximately(10, 0.02);
        precise.Warnings.Should().NotContainMatch("*cut off*");
        noisy.OtherParameters[0].Draws.Max().Should().BeLessThan(2, "a pair has no weight left at that dispersion");
        noisy.Warnings.Should().ContainMatch("*cut off*improper*");
        Fits.Refused(() => Draws(2, 19, 4, 31, 9, 50), "improper");
    }

    [Fact]
    public void A_belief_is_weighed_by_the_dispersion_of_the_data_alone()
    {
        Dataset beetles = Fits.Sample("beetles");
        Glm Model(Family family) => Glm.FromFormula("cbind(killed, insects - killed) ~ dose", beetles, family);
        GlmFit fit = Model(Family.QuasiBinomial(Link.CLogLog)).WithPrior(Prior.AtRows(_ => Belief.MeanAndVariance(0.5, 1 / 16.0))).Fit();

        // The belief is worth 3 trials beside weights of 1 / φ. Annis, who rounds φ and takes 3.5, prints 6.74.
        const double Pearson = 0.549115639;
        GlmFit counted = Model(Family.Binomial(Link.CLogLog)).WithPrior(Prior.AtRows(_ => Belief.MeanAndSize(0.5, 3 * Pearson))).Fit();
        Close.Relative(Pearson, fit.Dispersion);
        Fits.Match(fit, counted.Estimates(), [.. counted.StandardErrors().Select(error => error * Math.Sqrt(Pearson))]);
        (59 * fit.Predict(beetles)[0]).Should().BeApproximately(6.74, 0.1);
    }

    [Theory]
    [InlineData("c")]
    [InlineData("factor(code)")]
    public void A_category_without_counts_stays_as_in_the_log_linear_form(string response)
    {
        Glm Multinomial(string terms) => Glm.FromFormula($"{response} ~ {terms}", Table, Family.Multinomial(), new() { Weights = Weights.Frequency("n") });
        HypothesisTest test = Multinomial("s").WithPrior(Prior.Reference).Compare(Multinomial("1")).Deviance!;

        // The likelihood-ratio statistic of independence, with a half added to each cell.
        double[] cells = [5.5, 1.5, 0.5, 2.5, 4.5, 0.5], expected = [4, 3, 0.5, 4, 3, 0.5];
        Close.Relative(2 * cells.Zip(expected, (count, mean) => count * Math.Log(count / mean)).Sum(), test.Statistic);
        test.PValue.Should().BeApproximately(0.256, 5e-4);
        Multinomial("s").Invoking(model => model.Fit()).Should().Throw<SeparationException>().WithMessage("*no counts of*");
    }

    [Fact]
    public void A_category_without_rows_is_left_out_with_a_warning()
    {
        Dataset rows = Table.Where(row => row.Number("n") > 0).WithLevels("c", "x", "y", "z");
        GlmFit fit = Glm.FromFormula("c ~ s", rows, Family.Multinomial(), new() { Weights = Weights.Frequency("n") }).Fit();
        fit.Categories.Should().Equal("x", "y");
        fit.Warnings.Should().ContainSingle().Which.Should().ContainAll("'z'", "frequency 0");
    }
}
