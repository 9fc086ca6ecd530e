namespace BayesGlm.Tests.Inference;

/// <summary>Design-based errors and <c>WithSandwich</c> under a prior.</summary>
public class SandwichPriorTests
{
    private static readonly ModelOptions ByRow = new() { Clusters = "id" };

    /// <summary>8 of 20 against 12 of 20.</summary>
    private static readonly Dataset Trials = Rows(40, row => row / 20, row => row % 20 < (row < 20 ? 8 : 12) ? 1 : 0);

    private static readonly Dataset Overdispersed = Rows(200, row => row / 100, row => row % 2 * (row < 100 ? 20 : 24));

    private static readonly Dictionary<string, (string Formula, Family Family, Prior Prior)> Models = new()
    {
        ["normal prior"] = ("count ~ x + g", Family.Poisson(), Prior.Normal(0, 0.1)),
        ["estimated dispersion"] = ("amount ~ x + g", Family.Gamma(Link.Log), Prior.Normal(0, 0.1)),
        ["beliefs by size"] = ("count ~ x + g", Family.QuasiPoisson(), Prior.Conjugate(Belief.MeanAndSize(6, 5))),
        ["beliefs by variance"] = ("level ~ x + g", Family.Normal(), Prior.AtRows(_ => Belief.MeanAndVariance(2, 4))),
        ["beliefs at points"] = ("flag ~ x", Family.Binomial(Link.Probit), Prior.AtPoints(Dataset.Empty.With("x", [1]), _ => Belief.MeanAndSize(0.5, 60))),
        ["multinomial"] = ("cbind(wins, draws, defeats) ~ x", Family.Multinomial(), Prior.Normal(0, 0.1)),
        ["aliased column"] = ("count ~ x + I(2 * x)", Family.Poisson(), Prior.Normal(0, 0.1)),
    };

    public static TheoryData<string> Names => [.. Models.Keys];

    [Fact]
    public void The_errors_are_those_of_the_posterior_where_the_family_is_right()
    {
        const double ByQuadrature = 0.272;
        Prior prior = Prior.Normal(0, 0.3);

        GlmFit clustered = Fit(Trials, Family.Binomial(), prior, ByRow);
        GlmFit robust = Fit(Trials, Family.Binomial(), prior).WithSandwich(Trials, SandwichKind.HC3);

        Close.Relative([ByQuadrature, ByQuadrature], [clustered.Coefficients["x"].StandardError, robust.Coefficients["x"].StandardError], 0.01);
        clustered.Warnings.Concat(robust.Warnings).Should().BeEmpty();
        robust.ToString().Should().Contain("with the prior's uncertainty");
    }

    [Fact]
    public void A_belief_counts_as_so_many_more_trials()
    {
        // Each group has the mode (8 + 30) / 80 or its complement, and the belief is 60 of the 80 trials.
        const double P = 38 / 80.0, Variance = P * (1 - P), Squares = (8 * (1 - P) * (1 - P)) + (12 * P * P);
        Prior prior = Prior.AtPoints(Dataset.Empty.With("x", [0, 1]), _ => Belief.MeanAndSize(0.5, 60));

        GlmFit robust = Fit(Trials, Family.Binomial(), prior).WithSandwich(Trials, SandwichKind.HC0);

        Close.Relative(Math.Sqrt(2 * (Squares + (60 * Variance))) / (80 * Variance), robust.Coefficients["x"].StandardError, 1e-5);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_design_of_single_rows_and_a_loaded_fit_add_the_same_uncertainty(string name)
    {
        (string formula, Family family, Prior prior) = Models[name];
        Dataset data = AfterFit.Rows.With("id", AfterFit.Rows.Rows.Select(row => row.Index));
        using var file = new MemoryStream();
        Glm.FromFormula(formula, data, family).WithPrior(prior).Fit().Save(file);
        file.Position = 0;

        GlmFit robust = GlmFit.Load(file).WithSandwich(data, SandwichKind.HC3).WithSandwich(data, SandwichKind.HC0);
        GlmFit clustered = Glm.FromFormula(formula, data, family, ByRow).WithPrior(prior).Fit();

        // The design centres the scores, and multiplies their squares by n / (n − 1).
        Close.Relative(robust.StandardErrors(), clustered.StandardErrors(), 0.03);
    }

    [Fact]
    public void The_priors_part_is_on_the_scale_of_an_estimated_dispersion()
    {
        Dataset data = Rows(40, _ => 1, row => row % 2 == 0 ? -30 : 30);
        Glm Model(ModelOptions? options) => Glm.FromFormula("y ~ 0 + x", data, Family.Normal(), options).WithPrior(Prior.Normal(0, 2));
        double expected = 1 / Math.Sqrt((39 / 900.0) + (1 / 4.0));

        Close.Relative(expected, Model(ByRow).Fit().Coefficients[0].StandardError);
        Close.Relative(expected, Model(null).Fit().WithSandwich(data, SandwichKind.HC1).Coefficients[0].StandardError);
    }

    [Fact]
    public void Priors_that_state_no_knowledge_add_nothing()
    {
        foreach (Prior prior in new[] { Prior.Jeffreys, Prior.Reference, Prior.WeightedReference(PatternWeights.Fixed(3)) })
        {
            GlmFit fit = Fit(Trials, Family.Binomial(), prior);
            double p = fit.Predict(Trials)[0], bread = fit.Covariance[0, 0];
            double expected = bread * Math.Sqrt((8 * (1 - p) * (1 - p)) + (12 * p * p));

            Close.Relative(expected, fit.WithSandwich(Trials, SandwichKind.HC0).Coefficients[0].StandardError, 1e-6);
            Fit(Trials, Family.Binomial(), prior, ByRow).Coefficients[0].StandardError.Should().BeApproximately(expected, 0.02 * expected);
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(301)]
    public void A_belief_of_negative_weight_takes_no_variance_away(int groups)
    {
        Dataset data = Rows(4 * groups, row => row / 4, row => 1 + (row % 4));
        Prior prior = Prior.Conjugate(Belief.FromParameters(0, -1), PatternWeights.Fixed(1));
        GlmFit FitBy(string? clusters) => Glm
            .FromFormula("y ~ 0 + factor(x)", data, Family.Gamma(Link.Log), new() { Dispersion = Dispersion.Fixed(1), Clusters = clusters })
            .WithPrior(prior)
            .Fit();

        // Each mean is 10 / 3 and its information 3, and a score is a residual over the mean.
        double squares = Enumerable.Range(1, 4).Sum(y => Math.Pow(y - (10 / 3.0), 2));
        double centred = ((data.RowCount * squares) - Math.Pow(10 / 3.0, 2)) / (data.RowCount - 1);
        Close.Relative(Math.Sqrt(squares) / 10, FitBy(null).WithSandwich(data, SandwichKind.HC0).Coefficients[0].StandardError, 1e-5);
        Close.Relative(Math.Sqrt(centred) / 10, FitBy("id").Coefficients[0].StandardError, 1e-5);
    }

    [Fact]
    public void A_wide_model_gets_the_priors_uncertainty_too()
    {
        Dataset data = Rows(2 * 301, row => row / 2, row => row % 2 == 0 ? -3 : 3);
        GlmFit fit = Glm.FromFormula("y ~ 0 + factor(x)", data, Family.Normal(), new() { Dispersion = Dispersion.Fixed(9) })
            .WithPrior(Prior.Normal(0, 1))
            .Fit();

        Close.Relative(1 / Math.Sqrt((2 / 9.0) + 1), fit.WithSandwich(data, SandwichKind.HC0).Coefficients[7].StandardError);
    }

    [Fact]
    public void A_test_beyond_the_rank_of_the_clusters_warns_that_it_rests_on_the_prior()
    {
        Dataset data = AfterFit.Rows.With("half", AfterFit.Rows.Rows.Select(row => row.Index % 2));
        GlmFit fit = Glm.FromFormula("count ~ x + g", data, Family.Poisson(), new() { Clusters = "half" }).WithPrior(Prior.Normal(0, 0.3)).Fit();

        fit.WaldTest("g").Warnings.Should().ContainMatch("*rank of at most 1, and the rest is the prior's alone*");
    }

    [Fact]
    public void Errors_without_residuals_still_bring_a_warning()
    {
        Dataset data = Rows(40, row => row < 20 ? -1 : 1, _ => 5);

        Fit(data, Family.Poisson(), Prior.Normal(0, 10), ByRow).Warnings.Should().ContainMatch("*'x' hold only the prior's uncertainty*");
        Fit(data, Family.Poisson(), Prior.Normal(0, 0.01)).WithSandwich(data, SandwichKind.HC0)
            .Warnings.Should().ContainSingle().Which.Should().Contain("'(Intercept)' are 0 but for rounding");
    }

    [Fact]
    public void Overdispersed_data_that_outweigh_a_prior_bring_a_warning()
    {
        RobustWarnings(Overdispersed, Family.Poisson(), Prior.Normal(0, 0.05))
            .Should().AllSatisfy(warnings => warnings.Should().ContainSingle().Which.Should().Match("The data have 11.1 times*QuasiPoisson*"));
        RobustWarnings(Overdispersed, Family.Poisson(), Prior.Conjugate(Belief.MeanAndSize(11, 60)))
            .Should().AllSatisfy(warnings => warnings.Should().ContainMatch("*QuasiPoisson*"));
        RobustWarnings(Overdispersed, Family.Binomial(), Prior.Normal(0, 0.05), "cbind(y, 30 - y) ~ x")
            .Should().AllSatisfy(warnings => warnings.Should().ContainMatch("*QuasiBinomial*"));
    }

    [Fact]
    public void Overdispersion_brings_no_warning_if_it_is_estimated_or_the_prior_is_slight()
    {
        RobustWarnings(Overdispersed, Family.QuasiPoisson(), Prior.Normal(0, 0.05)).SelectMany(warnings => warnings).Should().BeEmpty();
        RobustWarnings(Overdispersed, Family.Poisson(), Prior.Normal(0, 2.5)).SelectMany(warnings => warnings).Should().BeEmpty();
        RobustWarnings(Overdispersed, Family.Poisson(), Prior.Jeffreys).SelectMany(warnings => warnings).Should().BeEmpty();
    }

    [Fact]
    public void The_misfit_that_a_prior_causes_is_not_taken_for_overdispersion()
    {
        Dataset data = Rows(200, row => row / 100, row => (row < 100 ? 10 : 40) + (row % 3));

        RobustWarnings(data, Family.Poisson(), Prior.Normal(0, 0.01))
            .Should().AllSatisfy(warnings => warnings.Should().ContainMatch("*conflict*").And.NotContainMatch("*QuasiPoisson*"));
    }

    private static IReadOnlyList<string>[] RobustWarnings(Dataset data, Family family, Prior prior, string formula = "y ~ x")
    {
        Glm model = Glm.FromFormula(formula, data, family).WithPrior(prior);
        return
        [
            model.Bootstrap(new() { Draws = 100, Seed = 1, Unit = BootstrapUnit.Row }).Warnings,
            model.Fit().WithSandwich(data, SandwichKind.HC3).Warnings,
            Glm.FromFormula(formula, data, family, ByRow).WithPrior(prior).Fit().Warnings,
        ];
    }

    private static GlmFit Fit(Dataset data, Family family, Prior prior, ModelOptions? options = null) =>
        Glm.FromFormula("y ~ x", data, family, options).WithPrior(prior).Fit();

    private static Dataset Rows(int count, Func<int, int> x, Func<int, int> y)
    {
        int[] rows = [.. Enumerable.Range(0, count)];
        return Dataset.Empty.With("id", rows).With("x", rows.Select(x)).With("y", rows.Select(y));
    }
}
