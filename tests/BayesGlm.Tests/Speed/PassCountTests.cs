using BayesGlm.Numerics;
using MathNet.Numerics.Distributions;
using static BayesGlm.Tests.Speed.Simulated;

namespace BayesGlm.Tests.Speed;

/// <summary>
/// Holds each estimator to its number of passes over the data, and of the dearer ones that sum curvature. Unlike a time, a count
/// does not depend on the machine's load. Each bound is a little above the count at any vector width: lower it when the count falls.
/// </summary>
public class PassCountTests
{
    private const int RowCount = 5_000;

    private static readonly Glm Logistic = Regression(Family.Binomial(), Binary, RowCount, 5);

    [Fact]
    public void A_small_logistic_fit() => Passes(RowCount, () => Logistic.Fit()).AreAtMost(reads: 7.5, withCurvature: 6.5);

    [Fact]
    public void A_long_fit_starts_from_a_sample_of_the_rows()
    {
        Glm model = Regression(Family.Binomial(), Binary, 200_000, 8);
        Passes(200_000, () => model.Fit()).AreAtMost(reads: 5.5, withCurvature: 4.5);
    }

    [Fact]
    public void A_wide_fit_keeps_its_curvature_for_several_steps()
    {
        Glm model = Regression(Family.Binomial(), Binary, RowCount, 150);
        Passes(RowCount, () => model.Fit()).AreAtMost(reads: 9.5, withCurvature: 5.5);
    }

    [Fact]
    public void Factors()
    {
        Glm model = Regression(Family.Poisson(), Count, 20_000, 2, 100, 12);
        Passes(20_000, () => model.Fit()).AreAtMost(reads: 9.5, withCurvature: 6.5);
    }

    [Fact]
    public void The_reference_prior() =>
        Passes(RowCount, () => Logistic.WithPrior(Prior.Reference).Fit()).AreAtMost(reads: 7.5, withCurvature: 6.5);

    [Fact]
    public void Jeffreys_prior() =>
        Passes(RowCount, () => Logistic.WithPrior(Prior.Jeffreys).Fit()).AreAtMost(reads: 15, withCurvature: 7.5);

    [Fact]
    public void Jeffreys_prior_on_long_data_takes_its_slope_from_a_sample()
    {
        Glm model = Regression(Family.Binomial(), Binary, 100_000, 8).WithPrior(Prior.Jeffreys);
        Passes(100_000, () => model.Fit()).AreAtMost(reads: 8, withCurvature: 2.8);
    }

    [Fact]
    public void A_normal_prior() =>
        Passes(RowCount, () => Logistic.WithPrior(Prior.Normal(0, 1)).Fit()).AreAtMost(reads: 7.5, withCurvature: 6.5);

    [Fact]
    public void A_negative_binomial_of_given_size()
    {
        Glm model = Regression(Family.NegativeBinomial(2), Count, RowCount, 5);
        Passes(RowCount, () => model.Fit()).AreAtMost(reads: 9.5, withCurvature: 8.5);
    }

    [Fact]
    public void Estimating_the_size_costs_a_long_fit_under_three_more_passes()
    {
        Work Fitting(Family family)
        {
            Glm model = Regression(family, Count, 200_000, 8);
            return Passes(200_000, () => model.Fit());
        }

        Work given = Fitting(Family.NegativeBinomial(2));

        given.AreAtMost(reads: 6.5, withCurvature: 5.5);
        Fitting(Family.NegativeBinomial()).AreAtMost(given.Reads + 3, given.WithCurvature + 3);
    }

    [Fact]
    public void A_separated_fit()
    {
        Dataset data = Table(Binary, RowCount, 5);
        data = data.With("rare", data.Numbers("y").Select((y, row) => row < 40 ? y : 0));
        Glm model = Glm.FromFormula("y ~ .", data, Family.Binomial());
        Passes(RowCount, () => model.Fit(new() { AllowLimitingFit = true }).Status.Should().Be(FitStatus.Separated))
            .AreAtMost(reads: 14, withCurvature: 9);
    }

    [Fact]
    public void A_multinomial_fit()
    {
        Glm model = Glm.FromFormula("y ~ .", Table(Category, RowCount, 5).WithFactor("y"), Family.Multinomial());
        Passes(RowCount, () => model.Fit()).AreAtMost(reads: 7.5, withCurvature: 6.5);
    }

    [Fact]
    public void Each_trial_of_a_smooth_and_a_spread_after_the_first_sums_its_curvature_about_once()
    {
        const int Rows = 50_000, Groups = 1_000;
        var random = new Random(3);
        double[] effects = [.. Enumerable.Range(0, Groups).Select(_ => random.NextDouble() - 0.5)];
        double[] x = [.. Enumerable.Range(0, Rows).Select(_ => 4 * random.NextDouble())];
        Dataset data = Dataset.Empty.With("x", x).With("g", x.Select((_, row) => $"g{row % Groups}"))
            .With("y", x.Select((value, row) => Poisson.Sample(random, Math.Exp(Math.Sin(value) + effects[row % Groups]))));
        Glm model = Glm.FromFormula("y ~ s(x) + (1 | g)", data, Family.Poisson());
        Passes(Rows, () => model.Fit()).AreAtMost(reads: 29, withCurvature: 11);
    }

    [Fact]
    public void A_bootstrap_draw_of_small_data()
    {
        Glm model = Regression(Family.Binomial(), Binary, 200, 3);
        Passes(200 * 400, () => model.Bootstrap(new() { Draws = 400, Seed = 1, Threads = 1 })).AreAtMost(reads: 3.3, withCurvature: 2.3);
    }

    [Fact]
    public void Bootstrap_draws_of_long_data_share_their_passes_and_the_curvature_of_the_full_fit()
    {
        Glm model = Regression(Family.Binomial(), Binary, 20_000, 20);
        Work work = Passes(20_000 * 64, () => model.Bootstrap(new() { Draws = 64, Seed = 1, Threads = 1 }));
        work.AreAtMost(reads: 0.4, withCurvature: 0.15);
        work.Evaluations.Should().BeInRange(1, 4.4);
    }

    [Fact]
    public void A_draw_of_the_sampler_with_its_share_of_the_warm_up()
    {
        Glm model = Regression(Family.Binomial(), Binary, 500, 5);
        Passes(500 * 2000, () => model.Sample(new() { Draws = 2000, Seed = 1 })).AreAtMost(reads: 4, withCurvature: 0.005);
    }

    [Fact]
    public void Empirical_Bayes()
    {
        Glm model = Regression(Family.Poisson(), Count, RowCount, 5);
        Passes(RowCount, () => model.FitEmpiricalBayes()).AreAtMost(reads: 26, withCurvature: 21);
    }

    /// <summary>The work in units of so many rows: those of the data, times any draws.</summary>
    private static Work Passes(double rows, Action estimate)
    {
        using var meter = WorkMeter.Start();
        estimate();
        return new(meter.RowsRead / rows, meter.RowsWithCurvature / rows, meter.RowEvaluations / rows);
    }

    private readonly record struct Work(double Reads, double WithCurvature, double Evaluations)
    {
        // A count of 0 would mean that the work had escaped the meter.
        public void AreAtMost(double reads, double withCurvature)
        {
            Reads.Should().BePositive().And.BeLessThanOrEqualTo(reads);
            WithCurvature.Should().BePositive().And.BeLessThanOrEqualTo(withCurvature);
        }
    }
}
