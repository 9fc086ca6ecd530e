namespace BayesGlm.Tests.Sampling.Bootstrap;

public class BootstrapTests
{
    private static readonly Dataset Quine = Dataset.ReadCsv(Repository.SampleData("quine"));
    private static readonly Dataset Rats = Dataset.ReadCsv(Repository.SampleData("nasal-toxicity"));
    private static readonly Glm Absence = Glm.FromFormula("days ~ eth + age", Quine, Family.Poisson());

    [Fact]
    public void The_trials_of_a_multinomial_have_a_Dirichlet_posterior()
    {
        // Twice each row: 6, 10 and 24 trials in all. The first share is beta(6, 34).
        Dataset counts = Dataset.Empty.With("a", new[] { 3.0, 0 }).With("b", new[] { 1.0, 4 }).With("c", new[] { 5.0, 7 }).With("f", new[] { 2.0, 2 });
        Posterior posterior = Glm.FromFormula("cbind(a, b, c) ~ 1", counts, Family.Multinomial(), new() { Weights = Weights.Frequency("f") })
            .Bootstrap(new() { Seed = 1, Unit = BootstrapUnit.Trial });
        MonteCarlo.Agrees(0.15, Math.Sqrt(0.15 * 0.85 / 41), posterior.Derive(beta => 1 / (1 + Math.Exp(beta[0]) + Math.Exp(beta[1]))));
        posterior.ToString().Should().StartWith("Bayesian bootstrap of 40 trials");
    }

    [Fact]
    public void An_A_B_test_has_two_beta_posteriors_and_their_lift()
    {
        int[] visitors = [.. Enumerable.Range(0, 4000)];
        Dataset data = Dataset.Empty.With("arm", visitors.Select(i => i < 2000 ? "A" : "B")).With("bought", visitors.Select(i => i is < 100 or >= 3860 ? 1.0 : 0));
        Posterior posterior = Glm.FromFormula("bought ~ arm", data, Family.Binomial()).Bootstrap(new() { Seed = 1 });
        Marginal RateOf(string arm) => posterior.PredictAverage(Dataset.Empty.With("arm", new[] { arm }));
        MonteCarlo.Agrees(0.02, Math.Sqrt(((0.05 * 0.95) + (0.07 * 0.93)) / 2001), RateOf("B").Minus(RateOf("A")));
    }

    [Fact]
    public void A_prior_at_points_is_added_to_every_draw()
    {
        // The mean is (Σ gy + 30 m) / (40 + 30), with Σ g = 40 and m normal about 100, of variance φ / 30.
        Dataset income = Dataset.ReadCsv(Repository.SampleData("income"));
        Prior prior = Prior.AtPoints(Dataset.Empty.With("any", new[] { 0.0 }), _ => Belief.MeanAndSize(100, 30));
        Marginal mean = Glm.FromFormula("income ~ 1", income, Family.Normal(), new() { Dispersion = Dispersion.Fixed(500) })
            .WithPrior(prior).Bootstrap(new() { Seed = 1 }).Coefficients[0];
        MonteCarlo.Agrees(((40 * 67.075) + 3000) / 70, Math.Sqrt((12.21632622 * 40 * 40) + (30 * 500)) / 70, mean);
    }

    [Fact]
    public void Tiny_frequencies_never_separate_the_data()
    {
        Dataset data = Dataset.Empty.With("y", new[] { 1.0, 0 }).With("f", new[] { 0.002, 50 });
        Posterior posterior = Glm.FromFormula("y ~ 1", data, Family.Binomial(), new() { Weights = Weights.Frequency("f") }).Bootstrap(new() { Draws = 200, Seed = 1 });
        posterior.Coefficients[0].Draws.Should().AllSatisfy(draw => draw.Should().BeInRange(-300, 0));
    }

    [Fact]
    public void Draws_on_the_boundary_are_kept_and_counted()
    {
        Dataset data = Dataset.Empty.With("x", new[] { 0.0, 1, 1, 2, 2, 3, 3, 4 }).With("y", new[] { 0.0, 4, 3, 2, 5, 3, 4, 4 });
        Posterior posterior = Glm.FromFormula("y ~ x", data, Family.Poisson(Link.Identity)).Bootstrap(new() { Draws = 2000, Seed = 1 });
        int atZero = posterior.Coefficients[0].Draws.Count(draw => Math.Abs(draw) < 1e-8);

        // The intercept is 0 if its score there is not positive: Σwy/x ≤ Σw Σwy / Σwx, which held for this share of 10⁷ weightings in R.
        IsBinomialCount(atZero, 2000, 0.2624);
        posterior.Warnings.Should().SatisfyRespectively(
            warning => warning.Should().StartWith($"{atZero} of 2000 draws have their maximum on the boundary"),
            warning => warning.Should().StartWith("With 8 observations"));
    }

    [Fact]
    public void Infinite_draws_are_kept_with_a_warning()
    {
        // Under the log link a normal mean cannot follow a weighted mean below 0.
        Dataset data = Dataset.Empty.With("y", new[] { -3.0, -1, 1, 4 });
        Posterior posterior = Glm.FromFormula("y ~ 1", data, Family.Normal(Link.Log)).Bootstrap(new() { Draws = 300, Seed = 1 });

        // A Dirichlet mean is above 0 with probability Σ yᵢ³ / Π(yᵢ − yⱼ) over the positive yᵢ.
        IsBinomialCount(posterior.Coefficients[0].Draws.Count(double.IsNegativeInfinity), 300, 1 - ((64.0 / 105) - (1.0 / 24)));
        posterior.Warnings.Should().SatisfyRespectively(
            warning => warning.Should().StartWith("With 4 observations"),
            warning => warning.Should().Contain("not finite"));
    }

    [Fact]
    public void A_draw_without_a_maximum_is_an_error()
    {
        // Jeffreys' prior is μ^(−1/2), so a group whose reweighted total is below 1/2 has infinite density at μ = 0.
        Dataset data = Dataset.Empty.With("group", new[] { "a", "a", "b", "b" }).With("y", new[] { 0.0, 1, 5, 7 });
        Glm model = Glm.FromFormula("y ~ group", data, Family.Poisson(Link.Identity)).WithPrior(Prior.Jeffreys);
        FluentActions.Invoking(() => model.Bootstrap(new() { Seed = 1 }))
            .Should().ThrowExactly<ConvergenceException>().Which.Message.Should().Contain("reached no maximum");
    }

    [Fact]
    public void An_estimated_size_is_held_and_said_to_be()
    {
        Glm model = Glm.FromFormula("days ~ eth + age", Quine, Family.NegativeBinomial());
        Posterior held = Glm.FromFormula("days ~ eth + age", Quine, Family.NegativeBinomial(model.Fit().Family.Size!.Value)).Bootstrap(new() { Draws = 50, Seed = 1 });
        Posterior posterior = model.Bootstrap(new() { Draws = 50, Seed = 1 });
        Close.Absolute(held.Coefficients[1].Draws, posterior.Coefficients[1].Draws, 1e-5);
        posterior.ToString().Should().Contain("The size is held");
    }

    [Fact]
    public void A_level_seen_once_draws_a_warning()
    {
        Dataset data = Quine.With("school", Quine.Rows.Select(row => row.Index == 5 ? "rare" : "common"));
        Glm.FromFormula("days ~ eth + school", data, Family.Poisson()).Bootstrap(new() { Seed = 1 }).Warnings
            .Should().ContainSingle().Which.Should().Contain("'schoolrare' vary far less");
        Absence.Bootstrap(new() { Seed = 1 }).Warnings.Should().BeEmpty();
    }

    [Theory]
    [InlineData(2, "about 60% of their proper width")]
    [InlineData(4, "about 80% of their proper width")]
    [InlineData(6, "about 80% of their proper width")]
    [InlineData(12, null)]
    public void Few_clusters_in_each_stratum_bring_a_warning(int clusters, string? expected)
    {
        Dataset data = Quine.With("stratum", Quine.Rows.Select(row => row.Index % 5)).With("class", Quine.Rows.Select(row => row.Index / 5 % clusters));
        Glm model = Glm.FromFormula("days ~ 1", data, Family.Normal(), new() { Strata = "stratum", Clusters = "class" });

        Posterior posterior = model.Bootstrap(new() { Seed = 1 });

        double width = posterior.Coefficients[0].StandardDeviation / model.Fit().Coefficients[0].StandardError;
        Close.Absolute(Math.Sqrt((clusters - 1.0) / (clusters + 1)), width, 0.03);
        posterior.Warnings.Count.Should().Be(expected is null ? 0 : 1);
        posterior.Warnings.Should().NotContain(warning => !warning.Contains(expected!, StringComparison.Ordinal));
    }

    [Fact]
    public void Few_rows_for_each_coefficient_bring_a_warning()
    {
        Glm model = Glm.FromFormula("days ~ eth + sex + age", Quine.Where(row => row.Index % 10 == 0), Family.Normal());
        model.Bootstrap(new() { Seed = 1 }).Warnings[0]
            .Should().StartWith("With 15 observations for 6 coefficients, the intervals are too narrow");
    }

    [Fact]
    public void Separated_data_are_refused_even_under_a_prior()
    {
        Glm model = Glm.FromFormula("y ~ x", Dataset.Empty.With("x", new[] { 1.0, 2, 3, 4 }).With("y", new[] { 0.0, 0, 1, 1 }), Family.Binomial());
        new[] { null, Prior.Jeffreys, Prior.Normal(0, 1) }.Should().AllSatisfy(prior =>
            FluentActions.Invoking(() => model.WithPrior(prior).Bootstrap())
                .Should().ThrowExactly<SeparationException>().Which.Message.Should().Contain("Use Sample"));
    }

    [Fact]
    public void Falsely_narrow_intervals_are_refused()
    {
        Fails("3 observations are too few for 3 coefficients", Grouped("factor(dose)"), new() { Unit = BootstrapUnit.Row });
        Fails("4 clusters are too few for 4 coefficients", Glm.FromFormula("days ~ eth * sex", Quine, Family.Poisson(), new() { Clusters = "age" }));
        Fails("The stratum 'F3' of 'age' has only one cluster", Glm.FromFormula("days ~ 1", Quine, Family.Poisson(), new() { Strata = "age", Clusters = "lrn" }));
    }

    [Fact]
    public void Options_that_do_not_suit_the_model_are_refused()
    {
        Fails("Draws must be at least 2", Absence, new() { Draws = 0 });
        Fails("too many to hold", Absence, new() { Draws = int.MaxValue });
        Fails("Threads must be at least 1", Absence, new() { Threads = 0 });
        Fails("named values", Absence, new() { Unit = (BootstrapUnit)9 });
        Fails("row 1 holds 50 trials", Grouped("dose"));
        Fails("Only binomial and multinomial rows hold trials", Absence, new() { Unit = BootstrapUnit.Trial });
        Fails("nothing varies within rows", Glm.FromFormula("eth ~ days", Quine, Family.Binomial()), new() { Unit = BootstrapUnit.TrialWithinRow });
        Fails("needs clusters", Absence, new() { ClusterScheme = ClusterScheme.TwoStage });
        Fails("no coefficients", Glm.FromFormula("days ~ 0", Quine, Family.Poisson()));
    }

    [Fact]
    public void A_missing_cluster_or_stratum_is_refused()
    {
        Dataset data = Quine.With("group", Quine.Rows.Select(row => row.Index == 2 ? double.NaN : row.Index % 10));
        Fails("The cluster 'group' is missing in row 3", Glm.FromFormula("days ~ eth", data, Family.Poisson(), new() { Clusters = "group" }));
        Fails("The stratum 'group' is missing in row 3", Glm.FromFormula("days ~ eth", data, Family.Poisson(), new() { Strata = "group" }));
    }

    [Fact]
    public void The_result_records_its_seed()
    {
        Posterior first = Absence.Bootstrap(new() { Draws = 10 });
        Absence.Bootstrap(new() { Draws = 10, Seed = first.Seed }).Coefficients[0].Draws.Should().Equal(first.Coefficients[0].Draws);
    }

    [Fact]
    public void Progress_rises_to_one_and_cancellation_stops_the_run()
    {
        List<double> shares = [];
        Absence.Bootstrap(new() { Draws = 1001, Progress = new Listener(shares.Add) });
        shares.Should().Equal(shares.Order());
        shares[^1].Should().Be(1);

        using var source = new CancellationTokenSource();
        double last = 0;
        var cancelling = new Listener(share =>
        {
            last = share;
            source.Cancel();
        });
        Record.Exception(() => Absence.Bootstrap(new() { Draws = 100_000, Progress = cancelling }, source.Token))
            .Should().BeAssignableTo<OperationCanceledException>();
        last.Should().BeInRange(0.01, 0.03);
    }

    [Fact]
    public void A_progress_report_that_throws_stops_the_run()
    {
        int reports = 0;
        var failing = new Listener(_ => throw new InvalidOperationException($"report {++reports}"));

        Absence.Invoking(model => model.Bootstrap(new() { Draws = 100_000, Threads = 4, Progress = failing }))
            .Should().Throw<InvalidOperationException>().WithMessage("report 1");
        reports.Should().Be(1);
    }

    [Fact]
    public void Elimination_by_term_keeps_the_hierarchy_and_ends_at_the_smaller_model()
    {
        List<double> shares = [];
        var run = new BootstrapOptions { Draws = 2000, Seed = 1 };
        Prior prior = Prior.Normal(0.5, 1);
        Elimination result = Glm.FromFormula("days ~ eth + sex * lrn + age", Quine, Family.Poisson()).WithPrior(prior)
            .EliminateBackward(new() { ByTerm = true, Threshold = 2.2, Bootstrap = new() { Draws = run.Draws, Seed = run.Seed, Progress = new Listener(shares.Add) } });
        result.Dropped[0].Name.Should().Be("sex:lrn");
        result.Dropped.Should().AllSatisfy(step => step.Ratio.Should().BeInRange(0, 2.2));
        result.Kept.Should().AllSatisfy(term => term.Ratio.Should().BeGreaterThan(2.2));
        result.Posterior.Coefficients["sexM:lrnSL"].Draws.Should().AllSatisfy(draw => draw.Should().Be(0));
        shares.Should().Equal(shares.Order());

        Glm smaller = Glm.FromFormula("days ~ " + string.Join(" + ", result.Kept.Select(term => term.Name)), Quine, Family.Poisson()).WithPrior(prior);
        smaller.Bootstrap(run).Coefficients.Should().AllSatisfy(c =>
            Close.Absolute(c.Draws, result.Posterior.Coefficients[c.Name].Draws, 1e-5));
    }

    [Fact]
    public void Elimination_never_empties_the_model()
    {
        EliminationOptions strict = new() { Threshold = 1e6, Bootstrap = new() { Draws = 100, Seed = 1 } };
        Glm.FromFormula("age ~ eth + days", Quine, Family.Multinomial()).EliminateBackward(strict).Kept.Should().BeEmpty();
        Glm.FromFormula("days ~ 0 + age", Quine, Family.Poisson()).EliminateBackward(strict).Kept.Should().ContainSingle();
        FluentActions.Invoking(() => Absence.EliminateBackward(new() { Threshold = double.NaN })).Should().ThrowExactly<GlmException>();
    }

    /// <summary>Within four standard deviations of the expected count.</summary>
    private static void IsBinomialCount(int count, int trials, double probability) =>
        Close.Absolute(trials * probability, count, 4 * Math.Sqrt(trials * probability * (1 - probability)));

    private static Glm Grouped(string terms) => Glm.FromFormula("cbind(inflamed, rats - inflamed) ~ " + terms, Rats, Family.Binomial());

    private static void Fails(string part, Glm model, BootstrapOptions? options = null) =>
        FluentActions.Invoking(() => model.Bootstrap(options)).Should().ThrowExactly<GlmException>().Which.Message.Should().Contain(part);

    private sealed class Listener(Action<double> hear) : IProgress<double>
    {
        public void Report(double value) => hear(value);
    }
}
