using BayesGlm.Tests.Inference;
using MathNet.Numerics.Distributions;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Sampling;

/// <summary>New responses, against conjugate predictive laws and Fixtures/predictive.R.</summary>
public class PredictiveTests
{
    private static readonly Dataset Small = Dataset.Empty
        .With("y", [3, 0, 7, 4, 1, 9, 2, 5, 6, 3, 4, 4])
        .With("x", [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12])
        .With("w", [1, 2, 1, 2, 1, 2, 1, 2, 1, 2, 1, 2])
        .With("g", ["a", "a", "a", "b", "b", "b", "c", "c", "c", "d", "d", "d"]);

    private static readonly SampleOptions Seeded = new() { Draws = 8_000, Seed = 1 };

    private static readonly Posterior Counts = Glm.FromFormula("y ~ 1", Small, Family.Poisson(), new() { Exposure = "w" }).Sample(Seeded);

    [Fact]
    public void Poisson_counts_and_their_total_are_negative_binomial()
    {
        // The rate is gamma, with the shape Σy = 48 and the rate Σw = 18.
        Dataset rows = Dataset.Empty.With("w", [0.1, 3, 900, 0]);
        IReadOnlyList<Marginal> next = Counts.PredictResponse(rows);

        foreach ((Marginal count, double exposure) in next.Take(3).Append(Counts.PredictTotal(rows)).Zip([0.1, 3, 900, 903.1]))
        {
            var exact = new NegativeBinomial(48, 18 / (18 + exposure));
            MonteCarlo.Agrees(exact.Mean, exact.StdDev, count);
        }

        next[3].Draws.Should().OnlyContain(count => count == 0);
    }

    [Fact]
    public void A_normal_response_has_the_t_distribution_at_its_weight()
    {
        Posterior draws = Glm.FromFormula("y ~ 1", Small, Family.Normal(), new() { Weights = Weights.Precision("w") }).Sample(Seeded);
        (double[] y, double[] w) = (Small.Numbers("y"), Small.Numbers("w"));
        double mean = y.Zip(w, (a, b) => a * b).Sum() / 18, variance = y.Zip(w, (a, b) => b * (a - mean) * (a - mean)).Sum() / 11;

        IReadOnlyList<Marginal> next = draws.PredictResponse(Dataset.Empty.With("w", [4, 0]));

        MonteCarlo.Agrees(mean, new StudentT(mean, Math.Sqrt(variance * ((1 / 4.0) + (1 / 18.0))), 11).StdDev, next[0]);
        next[1].Mean.Should().Be(double.NaN);
    }

    [Fact]
    public void Successes_are_beta_binomial_and_need_their_trials()
    {
        Posterior draws = Glm.FromFormula("cbind(y, 10 - y) ~ 1", Small, Family.Binomial()).Sample(Seeded);
        Dataset rows = Dataset.Empty.With("n", [200, 0]).With("half", [0.5, 1]);

        IReadOnlyList<Marginal> next = draws.PredictResponse(rows, new() { Trials = "n" });

        IsBetaBinomial(200, 48, 72, next[0]);
        next[1].Mean.Should().Be(0);
        Refused(() => draws.PredictResponse(rows), "New responses need the trials", "Trials");
        Refused(() => draws.PredictTotal(rows, new() { Trials = "half" }), "'half'", "row 1", "whole");
        Refused(() => Counts.PredictResponse(Small, new() { Trials = "w" }), "Leave them out");
    }

    [Fact]
    public void Categories_are_Dirichlet_multinomial_and_share_out_the_trials()
    {
        Posterior draws = Glm.FromFormula("cbind(y, x, w) ~ 1", Small, Family.Multinomial()).Sample(Seeded);
        Dataset row = Dataset.Empty.With("n", [50]);
        Marginal Of(string category) => draws.PredictResponse(row, new() { Trials = "n", Category = category })[0];

        IsBetaBinomial(50, 48, 78 + 18, Of("y"));
        IsBetaBinomial(50, 18, 48 + 78, Of("w"));
        Of("y").Draws.Zip(Of("x").Draws, Of("w").Draws).Should().OnlyContain(draw => draw.First + draw.Second + draw.Third == 50);
        Refused(() => draws.PredictResponse(row, new() { Trials = "n" }), "Name one of 'y', 'x', 'w'");
    }

    [Fact]
    public void A_reserve_has_the_moments_of_the_overdispersed_chain_ladder()
    {
        Dataset cells = Sample("claims-triangle"), future = cells.Take([.. Enumerable.Range(0, 100).Where(i => (i / 10) + (i % 10) > 9)]);
        Marginal Reserve(Dispersion dispersion) => Glm
            .FromFormula("paid ~ factor(origin) + factor(development)", cells, Family.QuasiPoisson(), new() { Dispersion = dispersion })
            .Sample(Seeded)
            .PredictTotal(future);

        MonteCarlo.Agrees(18_846_372.8, 3_001_312.1, Reserve(Dispersion.Pearson));

        // The analytic prediction error is of the first order, so it is exact as the dispersion vanishes.
        MonteCarlo.Agrees(18_680_855.6, 2_945_646.2 / 100, Reserve(Dispersion.Fixed(52_601.36 / 1e4)));
    }

    [Fact]
    public void A_Tweedie_amount_is_zero_with_the_chance_of_no_claim()
    {
        Glm model = Glm.FromFormula("y ~ 1", Small, Family.Tweedie(1.5));
        Posterior draws = model.Sample(Seeded);
        double dispersion = model.Fit().State.ResponseDispersion!.Value;
        double chance = draws.Predict(Small)[0].Draws.Average(mean => Math.Exp(-2 * Math.Sqrt(mean) / dispersion));

        double zeros = draws.PredictResponse(Small).Average(amount => 1 - amount.ProbabilityAbove(0));

        zeros.Should().BeApproximately(chance, 4 * Math.Sqrt(chance / (12 * draws.DrawCount)));
    }

    [Fact]
    public void A_total_is_the_sum_of_the_rows_and_the_same_table_gives_the_same_bits()
    {
        Posterior draws = Glm.FromFormula("x ~ y", Small, Family.Gamma(Link.Log)).Sample(new() { Draws = 4_000, Seed = 1 });
        Dataset rows = Dataset.Empty.With("y", Enumerable.Range(0, 150).Select(i => i % 7));
        double[] sum = new double[draws.DrawCount];
        foreach (Marginal row in draws.PredictResponse(rows))
        {
            sum = [.. sum.Zip(row.Draws, (a, b) => a + b)];
        }

        Reloaded(draws).PredictTotal(Dataset.Empty.With("y", rows.Numbers("y"))).Draws.Should().Equal(sum);
    }

    [Fact]
    public void Neither_equal_rows_nor_the_rows_of_two_tables_share_their_noise()
    {
        Dataset twins = Dataset.Empty.With("w", [3, 3]);
        Marginal Of(string customer) => Counts.PredictResponse(twins.With("id", [customer, "z"]))[0];

        // Two Poisson counts of one mean differ with twice that mean as their variance.
        MonteCarlo.Agrees(0, Math.Sqrt(2 * 3 * 48 / 18.0), Counts.PredictResponse(twins)[0].Minus(Counts.PredictResponse(twins)[1]));
        MonteCarlo.Agrees(0, Math.Sqrt(2 * 3 * 48 / 18.0), Of("a").Minus(Of("b")));
    }

    [Fact]
    public void Rows_of_a_new_group_share_its_effect_and_a_known_group_has_its_own()
    {
        Posterior draws = KnownGroups.Draws;
        Dataset rows = Dataset.Empty.With("g", ["a", "new", "new"]).With("x", [1, 1, 1]);

        MonteCarlo.Agrees(KnownGroups.MeanOfA, 1, draws.PredictResponse(rows)[0]);
        MonteCarlo.Agrees(10, Math.Sqrt(KnownGroups.VarianceOfNew + 1), draws.PredictResponse(rows)[1]);
        MonteCarlo.Agrees(KnownGroups.MeanOfA + 20, Math.Sqrt((4 * KnownGroups.VarianceOfNew) + 3), draws.PredictTotal(rows));
    }

    [Fact]
    public void A_bootstrap_holds_the_dispersion_at_its_estimate_and_a_file_without_it_is_refused()
    {
        Posterior draws = Glm.FromFormula("y ~ 1", Small, Family.Normal()).Bootstrap(new() { Draws = 4_000, Seed = 1 });
        Posterior old = Posterior.Load(SavedFiles.Resealed(SavedFiles.Text(draws.Save), root => root.AsObject().Remove("heldDispersion")));

        // The squares about the mean add up to 70, and a Dirichlet mean has the variance 70 / (n (n + 1)).
        MonteCarlo.Agrees(4, Math.Sqrt((70 / 11.0) + (70 / 156.0)), Reloaded(draws).PredictResponse(Small)[0]);
        old.Predict(Small)[0].Draws.Should().Equal(draws.Predict(Small)[0].Draws);
        Refused(() => old.PredictResponse(Small), "need the dispersion", "Make the draws again");
    }

    [Fact]
    public void A_held_size_is_used_after_loading()
    {
        Posterior draws = Glm.FromFormula("y ~ 1", Small, Family.NegativeBinomial(2)).Bootstrap(new() { Draws = 8_000, Seed = 1 });
        double variance = 70 / 156.0;

        MonteCarlo.Agrees(4, Math.Sqrt(4 + ((16 + variance) / 2) + variance), Reloaded(draws).PredictResponse(Small)[0]);
    }

    [Fact]
    public void What_has_no_distribution_is_refused()
    {
        static Func<object> Predicting(string formula, Family family, Dispersion? dispersion = null) => () => Glm
            .FromFormula(formula, Small, family, new() { Dispersion = dispersion }).Bootstrap(new() { Draws = 4, Seed = 1, Unit = BootstrapUnit.Row }).PredictResponse(Small);

        Refused(Predicting("cbind(y, x) ~ 1", Family.QuasiBinomial()), "only a mean and a variance", "Use the binomial family");
        Refused(Predicting("cbind(y, x) ~ 1", Family.Binomial(), Dispersion.Pearson), "fixed at 1");
        Refused(Predicting("x ~ 1", Family.Tweedie(2.5)), "only a mean and a variance");
        Refused(Predicting("y ~ 1", Family.Quadratic(1, 1, 1)), "only a mean and a variance");
    }

    [Fact]
    public void A_total_refuses_rows_that_it_would_miscount()
    {
        static Posterior Of(ModelOptions options, Link? link = null) =>
            Glm.FromFormula("x ~ y", Small, Family.Poisson(link), options).Bootstrap(new() { Draws = 20, Seed = 1 });
        Posterior weighted = Of(new() { Weights = Weights.Frequency("w") }), linear = Of(new(), Link.Identity);

        Refused(() => Counts.PredictTotal(Dataset.Empty.With("w", [1, double.NaN])), "row 2 lacks a value");
        Refused(() => weighted.PredictTotal(Small), "frequency weights 'w'", "Without");
        Refused(() => Of(new() { Clusters = "g" }).PredictTotal(Small), "share a cluster of 'g'");
        Refused(() => linear.PredictTotal(Dataset.Empty.With("y", [1, -1e4])), "row 2", "outside the range");
        weighted.PredictTotal(Small.Without("w")).Mean.Should().BePositive();
        Counts.Invoking(draws => draws.PredictTotal(Small, null, new(canceled: true))).Should().Throw<OperationCanceledException>();
    }

    private static Posterior Reloaded(Posterior draws) => Posterior.Load(SavedFiles.Stream(SavedFiles.Text(draws.Save)));

    private static void IsBetaBinomial(int trials, double a, double b, Marginal count) =>
        MonteCarlo.Agrees(trials * a / (a + b), Math.Sqrt(trials * a * b * (a + b + trials) / (a + b + 1)) / (a + b), count);
}
