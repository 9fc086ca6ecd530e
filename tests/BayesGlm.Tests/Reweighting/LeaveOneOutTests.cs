using BayesGlm.Numerics;
using BayesGlm.Reweighting.LeavingOut;
using MathNet.Numerics.LinearAlgebra;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Reweighting;

public class LeaveOneOutTests
{
    private static readonly SampleOptions Usual = new() { Seed = 1 }, Short = new() { Draws = 1_000, Seed = 1 };
    private static readonly Prior Wide = Prior.Normal(0, 5).For("(Intercept)", 0, 5);

    /// <summary>The last row is far out in x, and well off the line.</summary>
    private static readonly double[] X = [-1.2, -0.8, -0.5, -0.1, 0, 0.3, 0.6, 0.9, 1.1, 7], Y = [-0.9, -1.5, 0.4, 0.2, -0.7, 1.1, 0.1, 1.6, 0.8, -2];

    private static readonly Dataset Line = Dataset.Empty.With("x", X).With("y", Y).With("pair", X.Select((_, i) => $"p{i / 2}"));

    [Fact]
    public void A_normal_model_of_stack_loss_matches_its_closed_form()
    {
        Glm model = Glm.FromFormula("stack.loss ~ Air.Flow + Water.Temp", Fixture("stackloss"), Family.Normal(), new() { Dispersion = Dispersion.Fixed(3.25 * 3.25) })
            .WithPrior(Prior.Normal(0, 2).For("(Intercept)", 0, 100));

        LeaveOneOutScore loo = model.LeaveOneOut(model.Sample(Usual));

        // Each tolerance is the bias and four standard deviations of the loo package on 4,000 exact draws.
        Within(loo.Elpd, -56.75063206496, 0.32, loo.StandardError, 4.117924284232, 0.24, loo.EffectiveParameters, 3.759303286179, 0.32);
        Within(loo.Rows[0].Elpd, -3.19684007645, 0.084, loo.Rows[20].Elpd, -6.045767432911, 0.28, loo.Rows[17].Elpd, -2.162396249847, 0.0081);
        loo.Warnings.Should().BeEmpty();
    }

    [Fact]
    public void A_logistic_model_of_gearboxes_matches_quadrature()
    {
        Glm model = Glm.FromFormula("am ~ wt", Fixture("mtcars"), Family.Binomial()).WithPrior(Prior.Normal(0, 2.5).For("(Intercept)", 0, 10));

        LeaveOneOutScore loo = model.LeaveOneOut(model.Sample(Usual));

        Within(loo.Elpd, -11.41647945971, 0.14, loo.StandardError, 3.126638831352, 0.059, loo.EffectiveParameters, 1.439624026515, 0.13);
        Within(loo.Rows[0].Elpd, -0.3521744916264, 0.013, loo.Rows[30].Elpd, -2.394788724232, 0.053, loo.Rows[15].Elpd, -0.002448689465147, 0.0005);
        loo.Warnings.Should().BeEmpty();
    }

    [Fact]
    public void A_row_with_a_bad_k_is_refitted_unless_that_is_forbidden()
    {
        Glm model = Known("y ~ x", Line).WithPrior(Wide);
        Posterior draws = model.Sample(Usual);
        double exact = new ExactNormal(Y, (i, j) => (25 * (1 + (X[i] * X[j]))) + (i == j ? 1 : 0)).LeftOut(9);

        LeaveOneOutScore loo = model.LeaveOneOut(draws), plain = model.LeaveOneOut(draws, new() { MaxRefits = 0 });

        loo.Rows.Select(row => row.IsRefitted).Should().Equal(X.Select(x => x == 7));
        loo.Rows[9].ParetoK.Should().BeGreaterThan(0.7).And.Be(plain.Rows[9].ParetoK);
        Close.Absolute(exact, loo.Rows[9].Elpd, 0.4);
        loo.Warnings.Should().BeEmpty();
        loo.ToString().Should().Contain("10 single rows").And.Contain("1 above 0.7; 1 refitted");
        plain.Rows[9].Elpd.Should().BeGreaterThan(exact + 1);
        plain.Warnings.Should().ContainSingle().Which.Should().Contain("above 0.7 for row 10").And.Contain("MaxRefits to 1");
        plain.ToString().Should().Contain(plain.Warnings[0]);
    }

    [Fact]
    public void A_refit_reaches_an_outlier_with_both_sets_of_draws_and_says_when_it_cannot()
    {
        (LeaveOneOutScore Score, double Exact) With(double outlier)
        {
            double[] y = [.. Y[..^1], outlier];
            Glm model = Known("y ~ x", Line.With("y", y)).WithPrior(Wide);
            var exact = new ExactNormal(y, (i, j) => (25 * (1 + (X[i] * X[j]))) + (i == j ? 1 : 0));
            return (model.LeaveOneOut(model.Sample(Usual)), exact.LeftOut(9));
        }

        // The refit's own draws, which reach 3.7 standard deviations, would be short by several units.
        (LeaveOneOutScore far, double exact) = With(-8);
        Close.Absolute(exact, far.Rows[9].Elpd, 0.6);
        With(-12).Score.Warnings.Should().Contain(warning => warning.Contains("row 10") && warning.Contains("rough"));
    }

    [Fact]
    public void The_worst_rows_are_refitted_first_and_the_rest_are_named()
    {
        Glm model = Known("y ~ pair", Line).WithPrior(Wide);

        LeaveOneOutScore loo = model.LeaveOneOut(model.Sample(Short), new() { Groups = "pair", MaxRefits = 2 });

        loo.Rows.OrderByDescending(row => row.ParetoK).Select(row => row.IsRefitted).Should().Equal(true, true, false, false, false);
        loo.Warnings.Should().ContainSingle().Which.Should().Contain("group 'p").And.Contain("MaxRefits to 5");
    }

    [Fact]
    public void The_only_row_of_a_level_is_predicted_from_its_prior_or_not_at_all()
    {
        Dataset data = Line.With("f", X.Select((_, i) => i == 3 ? "rare" : "usual")).WithReference("f", "usual");
        Glm flat = Known("y ~ f", data), proper = flat.WithPrior(Wide);
        double exact = new ExactNormal(Y, (i, j) => 25 + (i == j ? i == 3 ? 26 : 1 : 0)).LeftOut(3);

        Close.Absolute(exact, proper.LeaveOneOut(proper.Sample(Usual)).Rows[3].Elpd, 0.1);

        // Its k is 1, but some seeds estimate less than the threshold.
        LeaveOneOutScore[] scores = [.. Enumerable.Range(1, 6).Select(seed => flat.LeaveOneOut(flat.Sample(new() { Draws = 2_400, Seed = seed })))];
        scores.Should().Contain(loo => loo.Rows[3].ParetoK < 0.7);
        scores.Should().OnlyContain(loo => !loo.Rows[3].IsRefitted && loo.Warnings.Single().StartsWith("Without row 4, nothing is known"));
    }

    [Fact]
    public void A_row_without_which_the_data_are_separated_is_named()
    {
        Dataset data = Dataset.Empty.With("x", [-3.0, -2, -1, 1, 2, 3, 4]).With("y", [0, 0, 0, 1, 1, 1, 0]);
        Glm model = Glm.FromFormula("y ~ x", data, Family.Binomial());

        model.LeaveOneOut(model.Sample(Usual)).Warnings
            .Should().Contain(warning => warning.StartsWith("Without row 7, the model cannot be sampled") && warning.Contains("improper"));
    }

    [Fact]
    public void A_refit_whose_chains_disagree_is_doubted()
    {
        Glm model = Known("y ~ x", Line).WithPrior(Wide);

        model.LeaveOneOut(model.Sample(Short), new() { Refit = new() { Draws = 24, Seed = 1 } }).Warnings
            .Should().Contain(warning => warning.Contains("row 10") && warning.Contains("disagree"));
    }

    [Fact]
    public void Of_a_row_with_a_frequency_one_observation_is_left_out()
    {
        int[] times = [3, 1, 2, 1, 1, 4, 1, 1, 2, 2], copies = [.. times.SelectMany((count, i) => Enumerable.Repeat(i, count))];
        double[] y = [.. Y[..^1], -4];
        Dataset data = Line.With("y", y).With("n", times).With("f", X.Select(x => x == 7 ? "far" : "near")).WithReference("f", "near");
        Glm model = Known("y ~ f", data, Weights.Frequency("n")).WithPrior(Prior.Normal(0, 1).For("(Intercept)", 0, 5));
        var exact = new ExactNormal([.. copies.Select(i => y[i])], (i, j) => 25 + (copies[i] == 9 && copies[j] == 9 ? 1 : 0) + (i == j ? 1 : 0));
        double[] expected = [.. copies.Select((_, i) => exact.LeftOut(i))];
        Posterior draws = model.Sample(Usual);

        LeaveOneOutScore loo = model.LeaveOneOut(draws);

        Close.Absolute(expected, copies.Select(i => loo.Rows[i].Elpd), 0.25);
        double[] found = [.. copies.Select(i => loo.Rows[i].Elpd)];
        Close.Relative([found.Sum(), Math.Sqrt(found.Length * MathNet.Numerics.Statistics.Statistics.Variance(found))], [loo.Elpd, loo.StandardError]);
        Close.Absolute(exact.LeftOut(0, 1, 2, 3), model.LeaveOneOut(draws, new() { Groups = "pair" }).Rows[0].Elpd, 0.25);
    }

    [Fact]
    public void A_refit_keeps_the_other_copies_of_a_row()
    {
        // Counts with a flat prior on the log of their mean are negative binomial given the rest.
        Dataset data = Dataset.Empty.With("y", [2, 30]).With("n", [2, 2]);
        Glm model = Glm.FromFormula("y ~ 1", data, Family.Poisson(), new() { Weights = Weights.Frequency("n") });

        LeftOutRow row = model.LeaveOneOut(model.Sample(Usual)).Rows[1];

        row.IsRefitted.Should().BeTrue();
        Close.Absolute(CountGiven(30, total: 34, rows: 3), row.Elpd, 0.25);
    }

    [Fact]
    public void A_refit_keeps_the_beliefs_that_were_held_at_the_row_left_out()
    {
        // Each row's belief adds 2 to the count and to the exposure.
        Glm model = Glm.FromFormula("y ~ 1", Dataset.Empty.With("y", [25, 1]), Family.Poisson()).WithPrior(Prior.AtRows(_ => Belief.MeanAndSize(1, 2)));

        LeftOutRow row = model.LeaveOneOut(model.Sample(Usual)).Rows[0];

        row.IsRefitted.Should().BeTrue();
        Close.Absolute(CountGiven(25, total: 5, rows: 5), row.Elpd, 1);
    }

    [Fact]
    public void A_refit_keeps_the_scales_that_all_the_rows_gave_a_prior()
    {
        Glm model = Glm.FromFormula("y ~ x + (1 | pair)", Line, Family.Normal()).WithPrior(Prior.WeaklyInformative);
        var rest = new Remainder(model.Likelihood, new(model.Likelihood, "pair"), fold: 4);
        Prior kept = new WholePrior(model.Prior!, new(model.Likelihood, model.Prior!, Execution.Default), rest).Prior;
        static string PriorOf(Glm each) =>
            each.Sample(new() { Draws = 4, Warmup = 0, Seed = 1 }).State.Heading.Single(line => line.StartsWith("Prior", StringComparison.Ordinal));

        PriorOf(new(rest.Likelihood, kept)).Should().Be(PriorOf(model)).And.NotBe(PriorOf(new(rest.Likelihood, model.Prior)));
    }

    [Fact]
    public void Groups_of_any_column_are_left_out_whole()
    {
        Glm model = Known("y ~ x", Line).WithPrior(Wide);
        var exact = new ExactNormal(Y, (i, j) => (25 * (1 + (X[i] * X[j]))) + (i == j ? 1 : 0));

        LeaveOneOutScore loo = model.LeaveOneOut(model.Sample(Usual), new() { Groups = "pair" });

        loo.Rows.Select(row => (row.Group, row.SourceIndex)).Should().Equal(("p0", 0), ("p1", 2), ("p2", 4), ("p3", 6), ("p4", 8));
        Close.Absolute(loo.Rows.Select(row => exact.LeftOut(row.SourceIndex, row.SourceIndex + 1)), loo.Rows.Select(row => row.Elpd), 0.25);
    }

    [Fact]
    public void Threads_saving_and_the_order_of_the_rows_change_nothing()
    {
        Glm model = Glm.FromFormula("y ~ x", Line, Family.Normal()).WithPrior(Wide);
        Posterior draws = model.Sample(Short);
        Glm reversed = Glm.FromFormula("y ~ x", Line.Take([.. Enumerable.Range(0, 10).Reverse()]), Family.Normal()).WithPrior(Wide);
        List<double> shares = [];

        LeaveOneOutScore one = model.LeaveOneOut(draws, new() { Threads = 1, Progress = new Reporter(shares.Add) });
        LeaveOneOutScore three = model.LeaveOneOut(Reloaded(draws), new() { Threads = 3 });

        one.Rows.Should().Contain(row => row.IsRefitted).And.BeEquivalentTo(three.Rows, rules => rules.WithStrictOrdering());
        reversed.LeaveOneOut(draws).Rows[9].Elpd.Should().Be(one.Rows[0].Elpd);
        shares.Should().BeInAscendingOrder().And.Contain(0.5).And.EndWith(1);
    }

    [Theory]
    [InlineData(0.1)]
    [InlineData(0.5)]
    public void It_can_be_cancelled_among_the_rows_and_the_refits(double share)
    {
        Glm model = Known("y ~ x", Line).WithPrior(Wide);
        using var source = new CancellationTokenSource();
        var options = new LeaveOneOutOptions { Progress = new Reporter(done => (done >= share ? source : null)?.Cancel()) };

        FluentActions.Invoking(() => model.LeaveOneOut(model.Sample(Short), options, source.Token)).Should().Throw<OperationCanceledException>();
    }

    [Fact]
    public void Draws_of_anything_but_this_posterior_are_refused()
    {
        Glm model = Known("y ~ x", Line).WithPrior(Wide);
        Glm Joint(double mean) => model.WithPrior(Prior.Normal([mean, 0], Matrix<double>.Build.DenseIdentity(2)));
        void Refuses(Glm other, params string[] words) => Refused(() => model.LeaveOneOut(other.Sample(Short)), [.. words, "same prior"]);

        Refuses(Known("y ~ I(x^2)", Line).WithPrior(Wide), "y ~ I(x^2)", "y ~ x");
        Refuses(Known("y ~ x", Line.With("y", Y.Reverse())).WithPrior(Wide), "other data");
        Refuses(Known("y ~ x", Line.With("x", X.Select(x => x * 1.0001))).WithPrior(Wide), "other data");
        Refuses(model.WithPrior(null), "flat", "normal(mean 0, sd 5)");
        Refuses(Glm.FromFormula("y ~ x", Line, Family.Normal()).WithPrior(Wide), "Dispersion");
        Refused(() => Joint(0).LeaveOneOut(Joint(1).Sample(Short)), "other numbers");
        Refused(() => model.LeaveOneOut(model.Bootstrap(new() { Draws = 200, Seed = 1 })), "bootstrap");
    }

    [Fact]
    public void Bad_options_and_data_are_refused()
    {
        Glm model = Known("y ~ x", Line.With("gap", X.Select(x => x == 0 ? null : "a")).With("one", X.Select(_ => 1)));
        Glm halves = Known("y ~ x", Line.With("n", X.Select(x => x == 0 ? 0.5 : 1)), Weights.Frequency("n"));
        Posterior draws = model.Sample(Short);

        Refused(() => model.LeaveOneOut(draws, new() { MaxRefits = -1 }), "MaxRefits");
        Refused(() => model.LeaveOneOut(draws, new() { Groups = "pairs" }), "'pairs'", "'pair'");
        Refused(() => model.LeaveOneOut(draws, new() { Groups = "gap" }), "'gap'", "row 5");
        Refused(() => model.LeaveOneOut(draws, new() { Groups = "one" }), "only one group");
        Refused(() => model.LeaveOneOut(model.Sample(new() { Draws = 80 })), "at least 100 draws");
        Refused(() => halves.LeaveOneOut(halves.Sample(Short)), "0.5", "row 5");
    }

    private static Dataset Fixture(string name) => Dataset.ReadCsv(Repository.TestFile($"Reweighting/Fixtures/{name}.csv"));

    private static Glm Known(string formula, Dataset data, Weights? weights = null) =>
        Glm.FromFormula(formula, data, Family.Normal(), new() { Dispersion = Dispersion.Fixed(1), Weights = weights });

    private static double CountGiven(int count, double total, double rows) =>
        MathNet.Numerics.Distributions.NegativeBinomial.PMFLn(total, rows / (rows + 1), count);

    /// <summary>Each value is followed by what it should be, and a tolerance.</summary>
    private static void Within(params double[] triples) =>
        triples.Chunk(3).Should().AllSatisfy(each => Close.Absolute(each[1], each[0], each[2]));

    private sealed class Reporter(Action<double> report) : IProgress<double>
    {
        public void Report(double value) => report(value);
    }
}
