using BayesGlm.Estimators.Paths;
using static BayesGlm.Tests.Lasso.LassoData;

namespace BayesGlm.Tests.Lasso;

public class PathTests
{
    [Fact]
    public void It_runs_from_the_first_lambda_that_frees_a_slope_to_a_hundredth_of_it()
    {
        PenaltyPath path = Logistic.FitPath(new() { Folds = 0 });

        path.Fits.Should().HaveCount(100);
        Close.Relative(0.01, path.Lambdas[^1] / path.Lambdas[0]);
        (path.Fits[0].Rank, path.Fits[1].Rank).Should().Be((1, 2));
        path.Fits.Should().OnlyContain(fit => fit.State.Estimates.Covariance.Length == 0);
        path.Deviances.Should().BeEmpty();
        path.Invoking(each => each.Best).Should().Throw<GlmException>().WithMessage("*Set Folds*");
        path.ToString().Should().ContainAll("100 values of lambda", "Cross-validation: none");
    }

    [Fact]
    public void Each_fit_is_the_one_that_its_prior_gives_alone()
    {
        Prior At(double lambda) => Prior.ElasticNet(lambda, 0.5).For("x5", Prior.Normal(0, 1)).For("zone", Prior.ElasticNet(2 * lambda, 0.5));

        PenaltyPath path = Logistic.WithPrior(At(7)).FitPath(new() { Lambdas = [0.01, 0.1, 0.03], Folds = 0 });

        path.Lambdas.Should().Equal(0.1, 0.03, 0.01);
        foreach ((GlmFit fit, double lambda) in path.Fits.Zip(path.Lambdas))
        {
            GlmFit alone = Logistic.WithPrior(At(lambda)).Fit();
            Close.Absolute([.. alone.Estimates(), alone.LogLikelihood!.Value], [.. fit.Estimates(), fit.LogLikelihood!.Value], 1e-7);
            fit.State.Prior.Should().Be(alone.State.Prior);
        }
    }

    [Fact]
    public void The_seed_alone_decides_the_result()
    {
        PenaltyPath With(int? seed, int threads) => Logistic.FitPath(new() { LambdaCount = 10, Folds = 4, Seed = seed, Threads = threads });
        PenaltyPath first = With(null, 1);

        With(first.Seed, 3).Deviances.Should().Equal(first.Deviances);
        With(1, 2).Deviances.Should().NotEqual(With(2, 2).Deviances);
        With(1, 2).ToString().Should().ContainAll("4 folds, seed 1", "best", "one SE", "no ordinary standard errors");
    }

    [Fact]
    public void Folds_keep_clusters_whole()
    {
        Glm model = Explaining("ill", Family.Binomial(), new() { Clusters = "zone" });

        int[] folds = Folds.Deal(model.Likelihood, 3, seed: 1);

        folds.Zip(Simulated.Texts("zone")).Distinct().CountBy(pair => pair.First).Select(each => each.Value).Should().Equal(2, 2, 2);
        model.Invoking(each => each.FitPath()).Should().Throw<GlmException>().WithMessage("Folds is 10, but 'zone' has only 6 clusters*");
    }

    [Fact]
    public void An_unpenalised_level_may_be_absent_from_a_training_fold() =>
        Explaining("amount", Family.Normal(), new() { Clusters = "fold" }).WithPrior(Prior.Flat.For("zone", Prior.Flat))
            .FitPath(new() { LambdaCount = 5, Folds = 5 }).Deviances.Should().OnlyContain(deviance => double.IsFinite(deviance));

    [Fact]
    public void A_fold_whose_removal_separates_an_unpenalised_term_is_named()
    {
        Dataset data = Dataset.Empty.With("y", [0, 1, 1, 0, 1, 0, 0, 1]).With("g", [1, 1, 1, 0, 0, 0, 0, 0]).With("x", [1, 5, 4, 2, 7, 3, 6, 8]);
        Glm.FromFormula("y ~ g + x", data, Family.Binomial()).WithPrior(Prior.Flat.For("g", Prior.Flat))
            .Invoking(model => model.FitPath(new() { LambdaCount = 3, Folds = 8 })).Should().Throw<GlmException>().WithMessage("*without fold*separated*'g'*");
    }

    [Fact]
    public void A_path_that_is_still_improving_at_its_end_warns() =>
        Logistic.FitPath(new() { LambdaCount = 4, SmallestRatio = 0.7, Seed = 1 }).Warnings.Should().ContainMatch("*Lower SmallestRatio*");

    [Fact]
    public void A_path_that_meets_the_boundary_ends_there_and_warns()
    {
        PenaltyPath path = Glm.FromFormula("ill ~ x1 + x2", Simulated, Family.Binomial(Link.Log)).FitPath(new() { LambdaCount = 20, Folds = 5, Seed = 1 });

        path.Fits.Count.Should().BeInRange(2, 19);
        path.Fits.Should().OnlyContain(fit => fit.Status == FitStatus.Converged && fit.Predict(Simulated).Max() < 1);
        path.Warnings.Should().ContainMatch("*path ends after*");
    }

    [Fact]
    public void A_held_out_mean_outside_its_range_rules_out_that_lambda()
    {
        Dataset data = Dataset.Empty.With("y", [2, 3, 5, 6, 9, 11, 1]).With("x", [1, 2, 3, 4, 5, 6, -9]);

        PenaltyPath path = Glm.FromFormula("y ~ x", data, Family.Poisson(Link.Identity)).FitPath(new() { Lambdas = [5, 0.01], Folds = 7 });

        path.Deviances[1].Should().NotBe(path.Deviances[0]).And.Match(value => !double.IsFinite(value));
        path.BestLambda.Should().Be(5);
        path.Warnings.Should().ContainMatch("*cannot be chosen*");
    }

    [Fact]
    public void A_path_converges_where_Fishers_curvature_is_far_from_the_observed_one() =>
        Explaining("amount", Family.InverseGaussian(Link.Log)).FitPath(new() { LambdaCount = 30, Folds = 3, Seed = 1 })
            .Deviances.Should().HaveCount(30).And.NotContain(double.NaN);

    [Fact]
    public void Wide_data_take_an_estimated_size_with_a_warning_and_a_prior_on_one_term()
    {
        Dataset few = Simulated.Where(row => row.Index < 30);
        PenaltyPath Of(Family family, Prior? prior) => Glm.FromFormula("count ~ (x1 + x2 + x3 + x4 + x5 + years)^3", few, family)
            .WithPrior(prior).FitPath(new() { LambdaCount = 20, SmallestRatio = 0.1, Folds = 0 });

        PenaltyPath counts = Of(Family.NegativeBinomial(), null), amounts = Of(Family.Normal(), Prior.Flat.For("x1", Prior.Normal(0, 1)));

        (counts.Fits.Count, amounts.Fits.Count).Should().Be((20, 20));
        counts.Warnings.Should().ContainMatch("*Give a size*");
        amounts.ToString().Should().Contain("x1: normal(mean 0, sd 1)").And.NotContain("residual spread");
    }

    [Fact]
    public void Bad_options_and_priors_are_named()
    {
        (PenaltyPathOptions Options, string Name)[] bad =
        [
            (new() { Alpha = 2 }, "alpha"), (new() { Folds = 1 }, "Folds"), (new() { Folds = 121 }, "only 120 rows"), (new() { LambdaCount = 0 }, "LambdaCount"),
            (new() { SmallestRatio = 1 }, "SmallestRatio"), (new() { Lambdas = [1, -1] }, "Lambdas"), (new() { MaxIterations = 0 }, "MaxIterations"),
        ];
        bad.Should().AllSatisfy(each => Logistic.Invoking(model => model.FitPath(each.Options)).Should().Throw<GlmException>().WithMessage($"*{each.Name}*"));
        Logistic.WithPrior(Prior.Jeffreys).Invoking(model => model.FitPath()).Should().Throw<GlmException>().WithMessage("*no room*");
        Glm.FromFormula("ill ~ 1", Simulated, Family.Binomial()).Invoking(model => model.FitPath()).Should().Throw<GlmException>().WithMessage("*no path*");
    }

    [Fact]
    public void It_reports_progress_and_can_be_cancelled()
    {
        List<double> shares = [];
        Logistic.FitPath(new() { LambdaCount = 5, Folds = 3, Progress = new Listener(shares.Add) });
        shares.Should().BeInAscendingOrder().And.HaveCount(20).And.EndWith(1);

        using var source = new CancellationTokenSource();
        Logistic.Invoking(model => model.FitPath(new() { Progress = new Listener(_ => source.Cancel()) }, source.Token)).Should().Throw<OperationCanceledException>();
    }

    private sealed class Listener(Action<double> hear) : IProgress<double>
    {
        public void Report(double value) => hear(value);
    }
}
