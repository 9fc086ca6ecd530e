using System.Globalization;
using BayesGlm.Design;
using BayesGlm.Fitting;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Fitting.Search;
using BayesGlm.Numerics;
using BayesGlm.Rows;
using MathNet.Numerics.Distributions;

namespace BayesGlm.Tests.Fitting.Maxima;

/// <summary>A fit ends on the highest maximum, and warns of a second. BAYESGLM_OUTLIER_SETS sets how many generated sets are tried.</summary>
public class SeveralMaximaTests
{
    private static readonly int Count = int.Parse(Environment.GetEnvironmentVariable("BAYESGLM_OUTLIER_SETS") ?? "60", CultureInfo.InvariantCulture);

    /// <summary>The penalised likelihood maximised in R from many starts, and the fall to the other maximum.</summary>
    [Theory]
    [InlineData("jeffreys-outlying-value", "y ~ x", -2.584096335, 3.110890137, "3.21")]
    [InlineData("jeffreys-top-dose", "cbind(s, n - s) ~ x", -2.818534947, 1.106731813, "3.38")]
    public void An_outlier_does_not_hold_Jeffreys_mode_on_the_lower_peak(string data, string formula, double intercept, double slope, string fall)
    {
        GlmFit fit = SmallSets.Firth(data, formula).Fit();
        Close.Relative([intercept, slope], fit.Estimates(), 1e-7);
        fit.Warnings.Should().ContainSingle().Which.Should().ContainAll("second maximum", fall, "'x'");
    }

    [Fact]
    public void Outliers_that_are_alike_count_as_one()
    {
        (double Dose, double Dead)[] animals =
        [
            .. SmallSets.Read("jeffreys-top-dose").Rows.SelectMany(row => Enumerable.Range(0, 6).Select(k => (row.Number("x"), k < row.Number("s") ? 1.0 : 0))),
        ];
        Dataset data = Dataset.Empty.With("x", Array.ConvertAll(animals, animal => animal.Dose)).With("y", Array.ConvertAll(animals, animal => animal.Dead));
        Close.Relative([-2.818534947, 1.106731813], Glm.FromFormula("y ~ x", data, Family.Binomial()).WithPrior(Prior.Jeffreys).Fit().Estimates(), 1e-7);
    }

    [Fact]
    public void No_generated_set_ends_below_a_search_from_many_starts() =>
        Enumerable.Range(0, Count).Where(seed => EndsBelowSearch(new(seed))).Should().BeEmpty();

    /// <summary>Each of these needs one kind of start: a row left out, with its companions, pinned, pinned beside one category, and distant rows peeled off.</summary>
    [Theory]
    [InlineData(2979, false)]
    [InlineData(3698, false)]
    [InlineData(468, false)]
    [InlineData(4435, false)]
    [InlineData(913, true)]
    public void Nor_does_a_set_that_only_one_kind_of_start_solves(int seed, bool isContaminated) =>
        EndsBelowSearch(new(seed, isContaminated), starts: 60).Should().BeFalse();

    [Fact]
    public void A_climb_whose_columns_lost_their_digits_is_not_believed()
    {
        Glm model = new OutlierSet(681, isContaminated: true).Model();
        LogPosterior posterior = ModeFinder.Find(model.Likelihood, null, Execution.Default).Posterior;
        var random = new Random(1);
        foreach (int _ in Enumerable.Range(0, 40))
        {
            double[] wild = [.. Enumerable.Range(0, posterior.Size).Select(_ => Normal.Sample(random, 0, 40))];
            if (new LocalSearch(posterior, posterior.SuitableStop(Execution.Default, 1000), Execution.Default).From(wild) is { Status: FitStatus.Converged } end)
            {
                new OutlierSet(681, isContaminated: true).Objective(end.UserPoint()).Should().BeApproximately(end.Value, 1e-4);
            }
        }
    }

    [Fact]
    public void Large_data_without_an_outlier_are_not_searched_and_with_one_they_are()
    {
        var random = new Random(3);
        double[] x = [.. Enumerable.Range(0, 20_000).Select(_ => Normal.Sample(random, 0, 1))];
        double[] y = Array.ConvertAll(x, value => random.NextDouble() < 1 / (1 + Math.Exp(-0.08 * value)) ? 1.0 : 0);
        Glm Model() => Glm.FromFormula("y ~ x", Dataset.Empty.With("x", x).With("y", y), Family.Binomial()).WithPrior(Prior.Jeffreys);
        Solution clean = ModeFinder.Find(Model().Likelihood, Prior.Jeffreys, Execution.Default).Solution;
        SearchEffort.Suspects(clean.Posterior, clean, unit: 1, Execution.Default).Should().Be(0);

        // Far out on the tail, where it agrees with the slope, a row adds nothing to the likelihood or the information.
        (x, y) = ([.. x, 1e5], [.. y, 1]);
        GlmFit fit = Model().Fit();
        Close.Relative(clean.UserPoint(), fit.Estimates(), 1e-6);
        fit.Warnings.Should().ContainMatch("*second maximum*");
    }

    [Fact]
    public void A_long_tail_alone_does_not_make_large_data_pay()
    {
        var random = new Random(4);
        double[] x = [.. Enumerable.Range(0, 50_000).Select(_ => LogNormal.Sample(random, 0, 1))];
        double[] y = Array.ConvertAll(x, _ => random.NextDouble() < 0.05 ? 1.0 : 0);
        Glm model = Glm.FromFormula("y ~ x", Dataset.Empty.With("x", x).With("y", y), Family.Binomial());
        Solution mode = ModeFinder.Find(model.Likelihood, Prior.Jeffreys, Execution.Default).Solution;
        SearchEffort.Suspects(mode.Posterior, mode, unit: 1, Execution.Default).Should().Be(0);
        SearchEffort.LoneRows(mode, unit: 1, Execution.Default).Should().BeEmpty();
    }

    [Fact]
    public void Each_level_of_a_wide_model_gets_its_own_highest_maximum()
    {
        // With a line for each level the objective is a sum over the levels. The outlier agrees with the slope in half of them.
        double[] x = [-1, -0.5, 0, 0.5, 1, -0.8, 0.3, 0.9, -0.2, 0.6, 25];
        double[][] responses = [[0, 0, 1, 1, 1, 0, 0, 1, 0, 1, 1], [0, 1, 1, 0, 1, 0, 0, 1, 0, 1, 1]];
        GlmFit Fit(string formula, IEnumerable<int> levels) => Model(formula, levels).Fit();
        Glm Model(string formula, IEnumerable<int> levels) => Glm.FromFormula(
            formula,
            Dataset.Empty.With("x", levels.SelectMany(_ => x)).With("y", levels.SelectMany(level => responses[level % 2]))
                .With("g", levels.SelectMany(level => x.Select(_ => $"L{level:D2}"))),
            Family.Binomial()).WithPrior(Prior.Jeffreys);

        double[] slopes = [Fit("y ~ x", [0]).Estimates()[1], Fit("y ~ x", [1]).Estimates()[1]];
        slopes[0].Should().BeGreaterThan(10 * slopes[1], "one level releases its outlier and the other does not");
        Close.Relative(Enumerable.Range(0, 24).Select(level => slopes[level % 2]), Fit("y ~ 0 + g + g:x", Enumerable.Range(0, 24)).Estimates()[24..], 1e-6);

        // These are too many to try one by one, and are released together.
        GlmFit alike = Fit("y ~ 0 + g + g:x", Enumerable.Range(0, 70).Select(level => 2 * level));
        Close.Relative(Enumerable.Repeat(slopes[0], 70), alike.Estimates()[70..], 1e-6);
        ModeFinder.Find(Model("y ~ 0 + g + g:x", Enumerable.Range(0, 70)).Likelihood, Prior.Jeffreys, Execution.Default).Solution.UntriedOutliers.Should().BePositive();
    }

    [Fact]
    public void Large_data_find_a_maximum_that_rests_on_many_rows()
    {
        var set = new OutlierSet(11);
        Glm small = set.Model();
        Dataset copies = small.Likelihood.Source.Take([.. Enumerable.Range(0, 12 * 2000).Select(row => row % 12)]);
        GlmFit fit = Glm.FromFormula("y0 ~ x1", copies, small.Family).Fit();
        set.Objective(fit.Estimates()).Should().BeApproximately(ManyStarts.Best(set.Objective, set.RandomStart, 60).Value, 1e-5);
    }

    [Fact]
    public void A_likelihood_that_rises_higher_towards_infinity_is_warned_of()
    {
        // As the slope grows without end, the last row is fitted and all other means fall to 0.
        Dataset data = Dataset.Empty.With("x", [1.0, 2, 3, 4, 5, 6]).With("y", [8, 4, 2, 1, -0.5, 11]);
        GlmFit fit = Glm.FromFormula("y ~ x", data, Family.Normal(Link.Log)).Fit();
        fit.Deviance.Should().BeGreaterThan(64 + 16 + 4 + 1 + 0.25);
        fit.Warnings.Should().ContainSingle().Which.Should().Contain("local maximum");
    }

    [Fact]
    public void An_estimated_dispersion_is_solved_for_on_the_highest_hill()
    {
        GlmFit fit = Quasi(878).Fit();
        Fits.Match(fit, Quasi(878, Dispersion.Fixed(fit.Dispersion)).Fit());
    }

    [Theory]
    [InlineData(74)]
    [InlineData(122)]
    public void A_dispersion_that_runs_to_zero_on_separated_data_is_refused(int seed) => Fits.Refused(() => Quasi(seed).Fit(), "separated", "runs to 0");

    [Fact]
    public void Jeffreys_prior_has_the_same_height_in_any_working_columns()
    {
        Solution mode = ModeFinder.Find(SmallSets.Firth("jeffreys-outlying-value", "y ~ x").Likelihood, Prior.Jeffreys, Execution.Default).Solution;
        WorkingDesign design = mode.Posterior.Whole.Design;
        double[] eightfold = [0, 8];
        Dictionary<int, (double[]?, Entry[])> replaced = new()
        {
            [1] = (design.Times(eightfold, Execution.Default), Basis.Sparse(design.Basis.ToUser(eightfold))),
        };
        LogPosterior scaled = mode.Posterior.WithDesign(design.Replace(replaced, scale: 8));
        Solver.Solve(scaled, Execution.Default).Lead(mode).Should().BeApproximately(0, 1e-9);
    }

    [Fact]
    public void Jeffreys_prior_is_named_where_it_is_unbounded()
    {
        Dataset data = Dataset.Empty.With("x", [1, 2, 3, 4, 5, 6]).With("y", [0, 1, 3, 2, 5, 6]);
        Glm model = Glm.FromFormula("y ~ x", data, Family.Poisson(Link.Identity)).WithPrior(Prior.Jeffreys);
        model.Invoking(each => each.Fit()).Should().Throw<ConvergenceException>().WithMessage("*Jeffreys' prior is unbounded at the boundary*row 1*");
    }

    private static Glm Quasi(int seed, Dispersion? dispersion = null)
    {
        BayesGlm.Model.Likelihood binomial = new OutlierSet(seed).Model().Likelihood;
        return Glm.FromFormula(binomial.Model.Encoding.FormulaText!, binomial.Source, Family.QuasiBinomial(), new() { Dispersion = dispersion }).WithPrior(Prior.Jeffreys);
    }

    private static bool EndsBelowSearch(OutlierSet set, int starts = 20)
    {
        GlmFit fit = set.Model().Fit(new() { AllowLimitingFit = true });
        if (fit.Status == FitStatus.Separated || fit.Coefficients.Any(coefficient => coefficient.IsAliased))
        {
            return false;
        }

        double best = ManyStarts.Best(set.Objective, set.RandomStart, starts).Value;
        return !(set.Objective(fit.Estimates()) > best - (1e-6 * (1 + Math.Abs(best))));
    }
}
