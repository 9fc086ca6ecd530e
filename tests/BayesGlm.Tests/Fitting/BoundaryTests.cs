namespace BayesGlm.Tests.Fitting;

public class BoundaryTests
{
    private static readonly Dataset Rising = Dataset.Empty.With("x", [0, 1, 2, 3]).With("y", [0, 0, 3, 9]);

    private static readonly Dataset Groups = Dataset.Empty
        .With("g", ["a", "a", "b", "b", "c", "c"])
        .With("hits", [1, 3, 0, 0, 5, 5])
        .With("misses", [4, 2, 5, 5, 0, 0]);

    // With the first mean held at 0 the means are proportional to x, or to x², and add up to the counts.
    [Fact]
    public void A_Poisson_line_stops_at_a_mean_of_zero() =>
        AssertBoundary(Glm.FromFormula("y ~ x", Rising, Family.Poisson(Link.Identity)), rows: [0], estimates: [0, 12.0 / 6]);

    [Fact]
    public void A_square_root_stops_at_zero() =>
        AssertBoundary(Glm.FromFormula("y ~ x", Rising, Family.Poisson(Link.Sqrt)), rows: [0], estimates: [0, Math.Sqrt(12.0 / 14)]);

    [Theory]
    [InlineData("poisson")]
    [InlineData("quasi-poisson")]
    [InlineData("negative-binomial")]
    public void A_group_of_zeros_has_mean_zero_under_the_identity(string family) =>
        AssertBoundary(Glm.FromFormula("hits ~ g", Groups, Catalogue.FamilyNamed(family, "identity")), rows: [2, 3], estimates: [2, -2, 3]);

    [Fact]
    public void Probabilities_can_stop_at_both_ends() =>
        AssertBoundary(Glm.FromFormula("cbind(hits, misses) ~ g", Groups, Family.Binomial(Link.Identity)), rows: [2, 3, 4, 5], estimates: [0.4, -0.4, 0.6]);

    // The probabilities are q², q and 1, and the score equation 30q² + 2q = 12 gives q = 0.6.
    [Fact]
    public void A_log_binomial_stops_at_a_probability_of_one()
    {
        Dataset data = Dataset.Empty.With("x", [0, 1, 2]).With("hits", [2, 8, 10]).With("misses", [8, 2, 0]);
        AssertBoundary(Glm.FromFormula("cbind(hits, misses) ~ x", data, Family.Binomial(Link.Log)), rows: [2], estimates: [2 * Math.Log(0.6), -Math.Log(0.6)]);
    }

    // Above the threshold the first row's many failures hold the intercept down; below it they are silent, and the others raise it.
    // With the intercept at log γ, the slope is the root of the other two rows' score.
    [Fact]
    public void Whittemores_link_can_stop_at_its_threshold()
    {
        Dataset data = Dataset.Empty.With("x", [0, 1, 2]).With("hits", [0, 7, 8]).With("misses", [100, 3, 2]);
        static double Score(double x, double hits, double slope) =>
            0.5 * Math.Exp(slope * x) is var e ? x * e * ((hits / (e - 0.5)) - (10 / (e + 0.5))) : 0;
        double slope = MathNet.Numerics.RootFinding.Bisection.FindRoot(b => Score(1, 7, b) + Score(2, 8, b), 0.1, 5, 1e-12);
        AssertBoundary(Glm.FromFormula("cbind(hits, misses) ~ x", data, Family.Binomial(Link.Whittemore(0.5))), rows: [0], estimates: [Math.Log(0.5), slope]);
    }

    [Fact]
    public void Bootstrap_draws_at_a_threshold_are_kept()
    {
        Dataset data = Dataset.Empty.With("x", [0, 1, 2, 3]).With("hits", [0, 3, 14, 16]).With("misses", [20, 17, 6, 4]);
        Posterior draws = Glm.FromFormula("cbind(hits, misses) ~ x", data, Family.Binomial(Link.Whittemore(0.5))).Bootstrap(new() { Draws = 300, Seed = 1, Unit = BootstrapUnit.Trial });
        draws.Coefficients[0].Draws.Should().Contain(intercept => Math.Abs(intercept - Math.Log(0.5)) < 1e-7);
        draws.Warnings.Should().Contain(warning => warning.Contains("boundary", StringComparison.Ordinal));
    }

    [Fact]
    public void The_rows_are_counted_as_in_the_source()
    {
        Dataset data = Dataset.Empty.With("x", [double.NaN, 3, 2, 1, 0]).With("y", [1, 9, 3, 0, 0]);
        AssertBoundary(Glm.FromFormula("y ~ x", data, Family.Poisson(Link.Identity)), rows: [4], estimates: [0, 2]);
    }

    [Fact]
    public void A_maximum_close_to_the_boundary_is_an_ordinary_one()
    {
        Dataset data = Dataset.Empty.With("g", ["a", "b"]).With("hits", [500_000, 999_999]).With("misses", [500_000, 1]);
        GlmFit fit = Glm.FromFormula("cbind(hits, misses) ~ 0 + g", data, Family.Binomial(Link.Log)).Fit();
        fit.Status.Should().Be(FitStatus.Converged);
        Close.Relative([Math.Log(0.5), Math.Log(0.999_999)], fit.Estimates(), 1e-7);
    }

    private static void AssertBoundary(Glm model, int[] rows, double[] estimates)
    {
        FluentActions.Invoking(() => model.Fit()).Should().ThrowExactly<BoundaryException>().Which.Rows.Should().Equal(rows);
        GlmFit limit = model.Fit(new() { AllowLimitingFit = true });
        limit.Status.Should().Be(FitStatus.OnBoundary);
        Close.Relative(estimates, limit.Estimates(), 1e-7);
    }
}
