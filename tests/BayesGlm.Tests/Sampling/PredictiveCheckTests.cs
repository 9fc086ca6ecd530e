using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Sampling;

public class PredictiveCheckTests
{
    private static readonly Dataset Rare = Dataset.Empty.With("y", [0, 1, 0, 2, 0, 0]).With("x", [1, 2, 3, 4, 5, 6]).With("n", [1, 3, 2, 1, 4, 1]);

    private static readonly SampleOptions Seeded = new() { Draws = 8_000, Seed = 1 };

    private static readonly Posterior Counts = Glm.FromFormula("y ~ 1", Rare, Family.Poisson()).Sample(Seeded);

    /// <summary>From Fixtures/predictive.R. The size differs in each draw.</summary>
    [Fact]
    public void Replicates_of_a_negative_binomial_are_those_of_rstanarm()
    {
        Dataset pupils = Sample("quine");
        Posterior draws = Glm.FromFormula("days ~ eth + sex + age + lrn", pupils, Family.NegativeBinomial()).Sample(new() { Seed = 1 });

        PredictiveCheck zeros = draws.Check(pupils, y => y.Count(v => v == 0), new() { Name = "zeros" });
        PredictiveCheck spread = draws.Check(pupils, y => y.StandardDeviation());

        Close.Relative([9, 16.2532232187], [zeros.Observed, spread.Observed]);
        MonteCarlo.Agrees(7.087, 3.149, zeros.Replicates);
        MonteCarlo.Agrees(19.092, 3.728, spread.Replicates);
        zeros.Warnings.Should().BeEmpty();
        zeros.ToString().Should().Contain("4000 replicates of 146 observations").And.Contain("zeros");
    }

    [Fact]
    public void Ties_count_in_both_tails_even_through_rounding()
    {
        // The replicated total is negative binomial. Tenths of the counts add up differently in different orders.
        var exact = new NegativeBinomial(3, 0.5);
        double below = exact.CumulativeDistribution(2), tied = exact.Probability(3);

        PredictiveCheck total = Counts.Check(Rare, y => y.Sum()), rounded = Counts.Check(Rare, y => y.Sum(v => v * 0.1 + 0.7));

        Close.Absolute([1 - below, below + tied, 1 - below - (tied / 2)], [total.ProbabilityAtLeast, total.ProbabilityAtMost, total.MidPValue], 4 * 0.5 / Math.Sqrt(4_000));
        (rounded.ProbabilityAtLeast, rounded.ProbabilityAtMost).Should().Be((total.ProbabilityAtLeast, total.ProbabilityAtMost));
    }

    [Fact]
    public void A_frequency_repeats_its_row_with_noise_of_its_own()
    {
        Posterior draws = Glm.FromFormula("y ~ 1", Rare, Family.Poisson(), new() { Weights = Weights.Frequency("n") }).Sample(Seeded);

        Seen(draws, Rare)[0].Should().Equal(0, 1, 1, 1, 0, 0, 2, 0, 0, 0, 0, 0);
        MonteCarlo.Agrees(5, new NegativeBinomial(5, 0.5).StdDev, draws.Check(Rare, y => y.Sum()).Replicates);
        Refused(() => draws.Check(Rare.With("n", [1, 1.5, 1, 1, 1, 1]), y => 0), "whole number of copies", "row 2");
        Refused(() => draws.Check(Rare.With("n", [1, 1e12, 1, 1, 1, 1]), y => 0), "Check a part of the rows");
    }

    [Theory]
    [InlineData("cbind(y, n + 2 - y) ~ 1", false)]
    [InlineData("share ~ 1", true)]
    public void A_binomial_is_checked_in_successes_out_of_the_observed_trials(string formula, bool isShare)
    {
        double[] trials = [3, 5, 4, 3, 6, 3];
        Dataset rows = Rare.With("trials", trials).With("share", Rare.Numbers("y").Zip(trials, (y, n) => y / n));
        Posterior draws = Glm.FromFormula(formula, rows, Family.Binomial(), new() { Weights = isShare ? Weights.Precision("trials") : null }).Sample(Seeded);

        Seen(draws, rows)[0].Should().Equal(0, 1, 0, 2, 0, 0);
        MonteCarlo.Agrees(6 * 3 / 24.0, Math.Sqrt(6 * 3 * 21 * 30 / 25.0) / 24, draws.Check(rows, y => y[4]).Replicates);
    }

    [Fact]
    public void A_multinomial_is_checked_in_the_counts_of_a_category()
    {
        Posterior draws = Glm.FromFormula("cbind(x, y, n) ~ 1", Rare, Family.Multinomial()).Sample(Seeded);

        PredictiveCheck total = draws.Check(Rare, y => y.Sum(), new() { Category = "n" });

        total.Observed.Should().Be(12);
        MonteCarlo.Agrees(12, Math.Sqrt(36 * 12 * 24 * 72 / 37.0) / 36, total.Replicates);
        Refused(() => draws.Check(Rare, y => 0), "Name one of");
    }

    [Fact]
    public void Known_groups_keep_their_effects_and_the_rows_of_a_new_one_share_theirs()
    {
        Dataset rows = Dataset.Empty.With("g", ["gap", "a", "new", "other", "new"]).With("x", [1, 1, 1, 1, 1]).With("y", [double.NaN, 0, 0, 0, 0]);

        PredictiveCheck total = KnownGroups.Draws.Check(rows, y => y.Sum());

        MonteCarlo.Agrees(KnownGroups.MeanOfA + 30, Math.Sqrt(((4 + 1) * KnownGroups.VarianceOfNew) + 4), total.Replicates);
        total.Warnings.Should().ContainSingle().Which.Should().StartWith("1 of the rows");
    }

    [Fact]
    public void The_statistic_gets_each_replicate_on_this_thread_and_may_keep_it()
    {
        int thread = Environment.CurrentManagedThreadId;

        Counts.Check(Rare, _ => Environment.CurrentManagedThreadId).Replicates.Draws.Should().OnlyContain(id => id == thread);
        Seen(Counts, Rare).Skip(1).Select(y => y.Max()).Should().Equal(Counts.Check(Rare, y => y.Max()).Replicates.Draws);
        Counts.Invoking(draws => draws.Check(Rare, y => 0, null, new(canceled: true))).Should().Throw<OperationCanceledException>();
    }

    [Fact]
    public void Aliased_infinite_and_boundary_coefficients_replicate_the_fitted_rows()
    {
        Dataset rows = Rare.With("twice", [2, 4, 6, 8, 10, 12]).With("last", [0, 0, 0, 0, 1, 1]).With("rising", [0, 5, 3, 4, 4, 5]);
        static Posterior Of(string formula, Dataset data, Link link) =>
            Glm.FromFormula(formula, data, Family.Poisson(link)).Bootstrap(new() { Draws = 200, Seed = 1 });
        Posterior aliased = Of("n ~ x + twice", rows, Link.Log), finite = Of("n ~ last", rows, Link.Log);
        var infinite = new Posterior(finite.State with { Draws = [finite.State.Draws[0], [.. Enumerable.Repeat(double.NegativeInfinity, 200)]] });

        aliased.Check(rows, y => y.Sum()).Replicates.Mean.Should().BePositive();
        Refused(() => aliased.Check(rows.With("twice", [2, 4, 7, 8, 10, 12]), y => 0), "row 3", "aliased");
        infinite.Check(rows, y => y[5]).Replicates.Draws.Should().OnlyContain(count => count == 0);
        Of("rising ~ x", rows, Link.Identity).Check(rows, y => y[0]).Warnings.Should().ContainMatch("*maximum on the boundary*");
    }

    [Fact]
    public void A_check_that_may_mislead_says_so()
    {
        static PredictiveCheck Zeros(Family family, ModelOptions? options = null) =>
            Glm.FromFormula("n ~ 1", Rare, family, options).Bootstrap(new() { Draws = 50, Seed = 1 }).Check(Rare, y => y.Count(v => v == 0));
        PredictiveCheck undefined = Counts.Check(Rare, y => y.Max() / y.Sum());

        undefined.MidPValue.Should().Be(double.NaN);
        undefined.ToString().Should().Contain("Warning: The statistic is NaN");
        Counts.Check(Rare, y => y.Count).Warnings.Should().ContainMatch("Every replicate ties*");
        Counts.Check(Rare.With("y", [0.5, 1, 1, 1, 1, 1]), y => y.Sum()).Warnings.Should().ContainMatch("*not whole*");
        Zeros(Family.QuasiPoisson()).Warnings.Should().ContainMatch("*multiple of the dispersion*");
        Zeros(Family.Poisson(), new() { Weights = Weights.Sampling("x") }).Warnings.Should().ContainMatch("*ignore the sampling weights*");
    }

    private static List<IReadOnlyList<double>> Seen(Posterior draws, Dataset data)
    {
        List<IReadOnlyList<double>> seen = [];
        draws.Check(data, y =>
        {
            seen.Add(y);
            return 0;
        });
        return seen;
    }
}
