using MathNet.Numerics;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Priors;

/// <summary>Eaves and Chang (1992, section 2.2) define a conjugate prior for any variance, and so for Tweedie's and the inverse Gaussian's.</summary>
public sealed class PowerVarianceBeliefTests
{
    private static readonly Dataset Data = Dataset.Empty.With("x", [0, 1, 2, 3, 4, 5]).With("y", [1.2, 0.7, 2.9, 2.1, 5.5, 3.8]);

    public static TheoryData<double> Powers => [1.01, 1.5, 2.5, 3, 5];

    [Theory]
    [MemberData(nameof(Powers))]
    public void A_belief_is_so_much_more_data(double power)
    {
        Glm Model(Dataset rows, Weights? weights = null) =>
            Glm.FromFormula("y ~ x", rows, Family.Tweedie(power), new() { Weights = weights, Dispersion = Dispersion.Fixed(1) });
        void IsDataAt(double[] places, double size, Prior prior)
        {
            Dataset extended = Dataset.Empty
                .With("x", [.. Data.Rows.Select(row => row.Number("x")), .. places])
                .With("y", [.. Data.Rows.Select(row => row.Number("y")), .. places.Select(_ => 2.0)])
                .With("w", [.. Data.Rows.Select(_ => 1.0), .. places.Select(_ => size)]);
            Match(Model(Data).WithPrior(prior).Fit(), Model(extended, Weights.Precision("w")).Fit());
        }

        double[] everyRow = [0, 1, 2, 3, 4, 5];
        IsDataAt(everyRow, 3 * 2 / 6.0, Prior.Conjugate(Belief.MeanAndSize(2, 3)));
        IsDataAt(everyRow, 3, Prior.AtRows(_ => Belief.FromParameters(6, 3)));
        IsDataAt([-1, 8], 3, Prior.AtPoints(Dataset.Empty.With("x", [-1, 8]), _ => Belief.MeanAndSize(2, 3)));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(10)]
    public void Limits_are_a_density_even_where_their_weight_is_negative(double upper)
    {
        var belief = Belief.Between(1, upper, 0.9);
        ConjugateDistribution prior = belief.For(Family.InverseGaussian());
        GlmFit fit = Glm.FromFormula("y ~ 1", Data, Family.InverseGaussian(), new() { Dispersion = Dispersion.Fixed(0.2) })
            .WithPrior(Prior.Conjugate(belief)).Fit();

        (prior.Lambda < 0).Should().Be(upper == 10);
        Close.Relative((16.2 + (0.2 * prior.Kappa)) / (6 + (0.2 * prior.Lambda)), fit.Predict(Data)[0]);
    }

    [Fact]
    public void Under_the_canonical_link_the_draws_follow_the_updated_prior()
    {
        var family = Family.Tweedie(1.5, Link.Canonical);
        Posterior draws = Glm.FromFormula("y ~ 1", Data, family, new() { Dispersion = Dispersion.Fixed(1) })
            .WithPrior(Prior.Conjugate(Belief.MeanAndSize(1, 4))).Sample(new() { Draws = 4_000, Seed = 1 });
        ConjugateDistribution exact = Belief.FromParameters(4 + 16.2, 4 + 6).For(family);

        Marginal mean = draws.Predict(Data)[0];
        mean.Mean.Should().BeApproximately(2.02, 4 * mean.MonteCarloError);
        Close.Relative([exact.StandardDeviation, exact.Quantile(0.1), exact.Quantile(0.9)], [mean.StandardDeviation, mean.Quantile(0.1), mean.Quantile(0.9)], 0.08);
    }

    /// <summary>With λ = 0 the natural parameter is exponential.</summary>
    [Theory]
    [MemberData(nameof(Powers))]
    public void Without_weight_the_quantiles_have_a_closed_form(double power)
    {
        const double Kappa = 0.03;
        ConjugateDistribution prior = Belief.FromParameters(Kappa, 0).For(Family.Tweedie(power));
        double[] probabilities = [1e-100, 1e-6, 0.05, 0.5, 0.95];
        Close.Relative(probabilities.Select(p => Math.Pow((1 - power) * Math.Log(p) / Kappa, 1 / (1 - power))), probabilities.Select(prior.Quantile));
        (prior.Quantile(0), prior.Quantile(1)).Should().Be((0, double.PositiveInfinity));

        double Moment(int k) => Math.Pow(Kappa / (power - 1), k / (power - 1)) * SpecialFunctions.Gamma(1 - (k / (power - 1)));
        Close.Relative(power > 2 ? Moment(1) : double.NaN, prior.Mean);
        Close.Relative(power > 3 ? Math.Sqrt(Moment(2) - (Moment(1) * Moment(1))) : double.PositiveInfinity, prior.StandardDeviation);
    }

    /// <summary>Under the variance μ³, 1/μ has the density t exp(λt − κt²/2), so E μ is a ratio of normal integrals.</summary>
    [Theory]
    [InlineData(6, 3)]
    [InlineData(0.5, 0.1)]
    [InlineData(2, -1)]
    public void The_inverse_Gaussians_prior_mean_is_not_kappa_over_lambda(double kappa, double lambda)
    {
        double integral = Math.Sqrt(Math.PI / (2 * kappa)) * Math.Exp(lambda * lambda / (2 * kappa)) * SpecialFunctions.Erfc(-lambda / Math.Sqrt(2 * kappa));
        ConjugateDistribution prior = Belief.FromParameters(kappa, lambda).For(Family.InverseGaussian());
        Close.Relative([kappa * integral / (1 + (lambda * integral)), double.PositiveInfinity], [prior.Mean, prior.StandardDeviation]);
    }

    [Theory]
    [InlineData(1 + 1e-9, 1)]
    [InlineData(2 - 1e-9, 2)]
    [InlineData(2 + 1e-9, 2)]
    public void Powers_near_those_of_the_Poisson_and_gamma_give_their_priors(double power, double limit)
    {
        Belief[] beliefs = [Belief.Between(2, 8, 0.9), Belief.MeanAndRatio(1e-7, 20, 0.9)];
        foreach (Belief belief in beliefs)
        {
            ConjugateDistribution near = belief.For(Family.Tweedie(power)), exact = belief.For(Family.Tweedie(limit));
            Close.Relative([exact.Kappa, exact.Lambda], [near.Kappa, near.Lambda], 1e-6);
        }
    }

    [Theory]
    [MemberData(nameof(Powers))]
    public void Limits_and_means_come_back_in_any_units(double power)
    {
        foreach (double unit in (double[])[1e-25, 1, 1e25])
        {
            Interval limits = Belief.Between(unit, 2 * unit, 0.99).For(Family.Tweedie(power)).Interval(0.99);
            ConjugateDistribution prior = Belief.MeanAndRatio(unit, 2, 0.8).For(Family.Tweedie(power));
            Close.Relative([unit, 2 * unit, unit, 2], [limits.Lower, limits.Upper, prior.Mean, prior.Quantile(0.9) / prior.Quantile(0.1)]);
        }
    }

    [Fact]
    public void Only_what_does_not_exist_is_refused()
    {
        // The widest priors have λ = 0 below the power 2 and κ = 0 above it, where a power of the mean is gamma.
        Refused(() => Belief.Between(1, 3500, 0.9).For(Family.Tweedie(1.5)), "must be below 3411.02");
        Refused(() => Belief.MeanAndRatio(1, 14, 0.9).For(Family.InverseGaussian()), "must be below 13.3494");
        Belief.Between(1, 3400, 0.9).For(Family.Tweedie(1.5)).IsProper.Should().BeTrue();
        Belief.MeanAndRatio(1, 13.3, 0.9).For(Family.InverseGaussian()).IsProper.Should().BeTrue();

        Refused(() => Belief.MeanAndStandardDeviation(2, 1).For(Family.InverseGaussian()), "infinite standard deviation", "Belief.Between");
        Refused(() => Belief.MeanAndStandardDeviation(2, 20).For(Family.Tweedie(5)), "times the mean");
        Refused(() => Belief.FromParameters(1, -1).For(Family.Tweedie(1.5)), "neither a distribution");
        Refused(() => Belief.FromParameters(-1, 1).For(Family.InverseGaussian()), "neither a distribution");
        Refused(() => Belief.MeanAndSize(0, 1).For(Family.InverseGaussian()), "outside the family's range");
        Refused(() => Belief.MeanAndSize(0, 1).For(Family.Tweedie(1.5)).Quantile(0.5), "improper");
    }
}
