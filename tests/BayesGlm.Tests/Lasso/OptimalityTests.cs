using System.Globalization;
using BayesGlm.Fitting.Penalised;
using BayesGlm.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static BayesGlm.Tests.Lasso.LassoData;

namespace BayesGlm.Tests.Lasso;

/// <summary>Fits are judged by the conditions that define them. BAYESGLM_AWKWARD_MODELS draws more models.</summary>
public class OptimalityTests
{
    private const double Tolerance = 1e-8;

    private static readonly int Models = int.Parse(Environment.GetEnvironmentVariable("BAYESGLM_AWKWARD_MODELS") ?? "140", CultureInfo.InvariantCulture);

    [Fact]
    public void Awkward_models_are_fitted_to_their_optimum() => Enumerable.Range(0, Models).Should().AllSatisfy(seed =>
    {
        var net = new PlainNet(seed);
        GlmFit? fit = null;
        Record.Exception(() => fit = net.Model.WithPrior(Prior.ElasticNet(net.Lambda, net.Alpha)).Fit())?.Message.Should().BeNull();
        (fit is null ? 0 : net.Violation(fit, net.Lambda)).Should().BeLessThan(Tolerance);
    });

    [Fact]
    public void So_are_their_paths() => Enumerable.Range(0, Models / 5).Should().AllSatisfy(seed =>
    {
        var net = new PlainNet(seed);
        PenaltyPath path = net.Model.FitPath(new() { Alpha = net.Alpha, LambdaCount = 15, SmallestRatio = 1e-5, Folds = 0 });
        path.Fits.Should().HaveCount(15);
        path.Fits.Zip(path.Lambdas, net.Violation).Max().Should().BeLessThan(Tolerance);
    });

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Long_data_whose_lambdas_share_passes_reach_the_optimum_with_the_same_bits_on_any_threads(int seed)
    {
        var net = new PlainNet(seed, rows: 8_501, columns: 130);
        PenaltyPath On(int threads) => net.Model.FitPath(new() { Alpha = net.Alpha, LambdaCount = 26, Folds = 0, Threads = threads });

        PenaltyPath path = On(3);

        path.Fits.Zip(path.Lambdas).Where((_, k) => k % 6 == 1).Max(each => net.Violation(each.First, each.Second)).Should().BeLessThan(Tolerance);
        On(1).Fits.SelectMany(fit => fit.Estimates()).Should().Equal(path.Fits.SelectMany(fit => fit.Estimates()));
    }

    [Fact]
    public void Shared_passes_serve_several_predictors_and_factors_as_lone_ones_do()
    {
        var random = new Random(1);
        int[] kinds = [.. Enumerable.Range(0, 17_000).Select(_ => random.Next(3))];
        Dataset data = Enumerable.Range(0, 64)
            .Aggregate(Dataset.Empty, (so, j) => so.With($"x{j}", kinds.Select(kind => random.NextDouble() + (kind == j ? 0.1 : 0))))
            .With("f", kinds.Select(kind => $"L{random.Next(8 + kind)}")).With("y", kinds.Select(kind => $"K{kind}"));
        Glm model = Glm.FromFormula("y ~ .", data, Family.Multinomial());

        PenaltyPath path = model.FitPath(new() { LambdaCount = 6, SmallestRatio = 0.05, Folds = 0 });

        Close.Absolute(model.WithPrior(Prior.ElasticNet(path.Lambdas[^1], 1)).Fit().Estimates(), path.Fits[^1].Estimates(), 1e-7);
    }

    [Fact]
    public void Far_more_columns_than_rows_outgrow_the_first_working_set()
    {
        var net = new PlainNet(7, rows: 90, columns: 900);
        GlmFit fit = net.Model.WithPrior(Prior.ElasticNet(1e-3, net.Alpha)).Fit();
        net.Violation(fit, 1e-3).Should().BeLessThan(Tolerance);
    }

    // With x2 nearly x1 and y their difference, x2 is uncorrelated with y until x1 has entered.
    [Fact]
    public void A_column_that_the_strong_rule_discards_wrongly_is_brought_back()
    {
        double[] a = [1, 1, -1, -1], b = [1, -1, 1, -1];
        const double R = 0.96, Q = 0.28, Lambda = 0.01;
        Dataset data = Dataset.Empty.With("x1", a.Zip(b, (u, v) => (R * u) + (Q * v))).With("x2", a).With("y", b);
        Glm model = Glm.FromFormula("y ~ x1 + x2", data, Family.Normal());
        var posed = new PenalisedModel(model.Likelihood, Prior.ElasticNet(1, 1), Execution.Default);
        var search = new PathSearch(posed, 100, Execution.Default);

        PenalisedMode mode = search.Follow([Lambda]).Single();

        search.ScreeningFailures.Should().Be(1);
        double[] beta = search.Basis.ToUser(mode.At.Point);
        Close.Relative([(1 / Q) - (Lambda / (1 - R)), (-R / Q) + (Lambda / (1 - R))], beta[1..]);
    }

    [Fact]
    public void A_multinomial_penalises_each_contrast_with_the_baseline()
    {
        const double Lambda = 0.03;
        string[] columns = ["x1", "x2", "x3", "x4"];
        GlmFit fit = Glm.FromFormula("zone ~ x1 + x2 + x3 + x4", Simulated, Family.Multinomial())
            .WithPrior(Prior.ElasticNet(Lambda, 1).For("x4", Prior.Flat)).Fit();

        var probabilities = fit.PredictProbabilities(Simulated);
        fit.Estimates().Count(value => value == 0).Should().BeInRange(1, 14);
        foreach ((int h, string category) in fit.Categories.Index().Skip(1))
        {
            double[] residuals = [.. Simulated.Texts("zone").Select((zone, i) => (zone == category ? 1 : 0) - probabilities[i, h])];
            columns.Should().AllSatisfy(column =>
                Miss(residuals, column, fit.Coefficients[$"{category}:{column}"].Estimate, column == "x4" ? 0 : Lambda).Should().BeLessThan(Tolerance));
        }
    }

    [Fact]
    public void An_estimated_size_is_the_likeliest_for_the_penalised_means()
    {
        const double Lambda = 0.05;
        GlmFit fit = Glm.FromFormula("count ~ x2 + x3 + x4", Simulated, Family.NegativeBinomial()).WithPrior(Prior.ElasticNet(Lambda, 1)).Fit();

        double size = fit.Family.Size!.Value;
        (double Y, double Mean)[] rows = [.. Simulated.Numbers("count").Zip(fit.Predict(Simulated))];
        rows.Average(row => SpecialFunctions.DiGamma(row.Y + size) - SpecialFunctions.DiGamma(size) - Math.Log(1 + (row.Mean / size)) + ((row.Mean - row.Y) / (size + row.Mean)))
            .Should().BeApproximately(0, Tolerance);
        double[] scores = [.. rows.Select(row => (row.Y - row.Mean) / (1 + (row.Mean / size)))];
        fit.Coefficients.Skip(1).Max(slope => Miss(scores, slope.Name, slope.Estimate, Lambda)).Should().BeLessThan(Tolerance);
    }

    [Fact]
    public void Secants_settle_a_map_whose_plain_turns_would_take_hundreds()
    {
        var search = new FixedPoint();
        double value = Enumerable.Range(0, 12).Aggregate(1.0, (now, _) => search.Next(now, 3 * Math.Pow(now / 3, 0.94)));
        Close.Relative(3, value);
    }

    [Fact]
    public void Its_cross_validated_deviance_is_twice_the_fall_from_the_saturated_Poisson_model()
    {
        Glm Of(Dataset data) => Glm.FromFormula("count ~ x2 + x3", data, Family.NegativeBinomial(), new() { Clusters = "fold" });
        double total = Enumerable.Range(1, 5).Sum(fold =>
        {
            GlmFit fit = Of(Simulated.Where(row => row.Number("fold") != fold)).WithPrior(Prior.ElasticNet(0.05, 1)).Fit();
            (Dataset held, double size) = (Simulated.Where(row => row.Number("fold") == fold), fit.Family.Size!.Value);
            return held.Numbers("count").Zip(fit.Predict(held), (y, mean) =>
                (y == 0 ? 0 : Poisson.PMFLn(y, (int)y)) - NegativeBinomial.PMFLn(size, size / (size + mean), (int)y)).Sum();
        });

        Close.Relative([2 * total / Simulated.RowCount], Of(Simulated).FitPath(new() { Lambdas = [0.05], Folds = 5 }).Deviances, 1e-7);
    }

    [Fact]
    public void A_normal_prior_beside_the_penalty_is_weighed_by_the_fits_own_dispersion()
    {
        GlmFit fit = Glm.FromFormula("amount ~ x1 + x2 + x3", Simulated, Family.Normal())
            .WithPrior(Prior.ElasticNet(0.05, 1).For("x1", Prior.Normal(0.1, 0.2))).Fit();

        double[] residuals = [.. Simulated.Numbers("amount").Zip(fit.Predict(Simulated), (y, mean) => y - mean)];
        Close.Relative(residuals.Sum(value => value * value) / (Simulated.RowCount - fit.Estimates().Count(value => value != 0)), fit.Dispersion);
        Close.Relative((fit.Coefficients["x1"].Estimate - 0.1) / 0.04, residuals.Zip(Simulated.Numbers("x1"), (r, x) => r * x).Sum() / fit.Dispersion, 1e-7);
        Miss(residuals, "x2", fit.Coefficients["x2"].Estimate, 0.05).Should().BeLessThan(Tolerance);
    }

    [Fact]
    public void Without_an_intercept_columns_are_still_scaled_by_their_deviations()
    {
        GlmFit fit = Glm.FromFormula("amount ~ 0 + x1 + years + x5", Simulated, Family.Normal()).WithPrior(Prior.ElasticNet(0.1, 1)).Fit();
        double[] residuals = [.. Simulated.Numbers("amount").Zip(fit.Predict(Simulated), (y, mean) => y - mean)];
        fit.Coefficients.Max(slope => Miss(residuals, slope.Name, slope.Estimate, 0.1)).Should().BeLessThan(Tolerance);
    }

    [Fact]
    public void A_wide_factor_kept_as_integers_gives_the_fit_of_its_indicator_columns()
    {
        var random = new Random(1);
        int[] levels = [.. Enumerable.Range(0, 600).Select(i => i < 60 ? i : random.Next(60))];
        Dataset data = Dataset.Empty.With("y", levels.Select(level => Poisson.Sample(random, 1 + (level % 3))));
        Dataset expanded = Enumerable.Range(1, 59).Aggregate(data, (so, j) => so.With($"d{j}", levels.Select(level => level == j ? 1 : 0)));
        Prior prior = Prior.ElasticNet(0.02, 0.9);

        GlmFit fit = Glm.FromFormula("y ~ factor(f)", data.With("f", levels), Family.Poisson()).WithPrior(prior.For("factor(f)7", Prior.Flat)).Fit();

        Close.Absolute(Glm.FromFormula("y ~ .", expanded, Family.Poisson()).WithPrior(prior.For("d7", Prior.Flat)).Fit().Estimates(), fit.Estimates(), Tolerance);
    }

    private static double Miss(double[] scores, string column, double estimate, double lambda)
    {
        double[] x = [.. Simulated.Numbers(column)];
        double slope = scores.Zip(x, (score, value) => score * value).Average() / x.PopulationStandardDeviation();
        return estimate == 0 ? Math.Abs(slope) - lambda : Math.Abs(slope - (lambda * Math.Sign(estimate)));
    }
}
