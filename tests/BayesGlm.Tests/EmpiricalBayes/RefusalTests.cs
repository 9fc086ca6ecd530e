namespace BayesGlm.Tests.EmpiricalBayes;

public class RefusalTests
{
    private const string Litters = "cbind(dead, litter_size - dead) ~ hb";

    [Fact]
    public void Other_families_are_refused_with_the_nearest_that_works()
    {
        AssertRefused("Use the binomial family", Glm.FromFormula(Litters, Cases.Rats, Family.QuasiBinomial()));
        AssertRefused("Use the Poisson family", Glm.FromFormula("dead ~ hb", Cases.Rats, Family.QuasiPoisson()));
        AssertRefused("Empirical Bayes", Glm.FromFormula("dead ~ hb", Cases.Rats, Family.NegativeBinomial(), new() { DispersionFormula = "~ hb" }));
        AssertRefused("Empirical Bayes", Glm.FromFormula("dead ~ hb", Cases.Rats, Family.ZeroInflated(Family.NegativeBinomial(), "~ hb")));
        AssertRefused("not the Tweedie(1.5) family", Glm.FromFormula("dead ~ hb", Cases.Rats, Family.Tweedie(1.5)));
    }

    [Fact]
    public void Single_trials_cannot_tell_the_precision_but_can_use_a_given_one()
    {
        Glm model = Glm.FromFormula("I(dead > 3) ~ hb", Cases.Rats, Family.Binomial());

        AssertRefused("Every row is a single trial", model);
        Close.Relative(model.Fit().Coefficients.Select(c => c.Estimate), model.FitEmpiricalBayes(new() { PriorPrecision = 3 }).Estimates());
    }

    [Fact]
    public void Data_whose_best_precision_is_zero_are_refused()
    {
        AssertRefused("only successes or only failures", Glm.FromFormula("cbind(y, 5 - y) ~ 1", Dataset.Empty.With("y", [0, 5, 5, 0]), Family.Binomial()));
        AssertRefused("no finite mean", Glm.FromFormula("y ~ 1", Dataset.Empty.With("y", [1e-3, 1, 1e3, 1e6]), Family.Gamma(Link.Log), new() { Dispersion = Dispersion.Fixed(0.1) }));
    }

    [Fact]
    public void A_coefficient_for_every_unit_cannot_tell_the_precision_but_can_use_a_given_one()
    {
        Glm model = Glm.FromFormula("deaths ~ hospital", Dataset.Empty.With("hospital", ["a", "b", "c"]).With("deaths", [2, 40, 900]), Family.Poisson());

        AssertRefused("a coefficient for every unit", model);
        model.FitEmpiricalBayes(new() { PriorPrecision = 3 }).Rows.Count.Should().Be(3);
    }

    [Fact]
    public void An_offset_must_be_explained()
    {
        AssertRefused("Give the column as Exposure, or set PoissonShrinkage", Cases.DoctorsWithOffset());
        AssertRefused("only under the log link", Glm.FromFormula("deaths ~ a + offset(t)", Cases.Doctors, Family.Poisson(Link.Sqrt)), new() { PoissonShrinkage = PoissonShrinkage.ByExposure });
    }

    [Fact]
    public void The_precision_of_each_response_must_be_known()
    {
        AssertRefused("1 / sampling variance", Glm.FromFormula("y ~ hb", Cases.Rats, Family.Normal()));
        AssertRefused("the shape", Glm.FromFormula("weeks ~ 1", Cases.Leukaemia, Family.Gamma()));
        AssertRefused("dispersion must be 1", Glm.FromFormula(Litters, Cases.Rats, Family.Binomial(), new() { Dispersion = Dispersion.Pearson }));
    }

    [Fact]
    public void A_prior_and_a_survey_design_are_refused()
    {
        AssertRefused("WithPrior(null)", Cases.RatsModel().WithPrior(Prior.Jeffreys));
        AssertRefused("clusters", Glm.FromFormula(Litters, Cases.Rats, Family.Binomial(), new() { Clusters = "group" }));
        AssertRefused("sampling weights", Glm.FromFormula(Litters, Cases.Rats, Family.Binomial(), new() { Weights = Weights.Sampling("w") }));
    }

    [Fact]
    public void Options_that_do_not_apply_are_refused()
    {
        new[] { 0, -1, double.NaN }.Should().AllSatisfy(precision =>
            AssertRefused("PriorPrecision must be above 0", Cases.RatsModel(), new() { PriorPrecision = precision }));
        AssertRefused("applies to the Poisson family", Cases.RatsModel(), new() { PoissonShrinkage = PoissonShrinkage.AllAlike });
        AssertRefused("must be ByExposure", Cases.DoctorsModel(), new() { PoissonShrinkage = (PoissonShrinkage)7 });
        AssertRefused("logit or Whittemore's link", Cases.RatsModel(Link.Probit), new() { EstimateLinkGamma = true });
        AssertRefused("Threads", Cases.RatsModel(), new() { Threads = 0 });
    }

    [Fact]
    public void A_gamma_without_a_maximum_is_refused()
    {
        // Odds that bend the wrong way are matched only as γ grows without end, and a lone intercept leaves γ free.
        Dataset data = Dataset.Empty.With("x", [0, 1, 2]).With("y", [10, 70, 72]);

        new[] { "x", "1" }.Should().AllSatisfy(terms =>
            AssertRefused(
                "Hold γ fixed",
                Glm.FromFormula($"cbind(y, 100 - y) ~ {terms}", data, Family.Binomial()),
                new() { EstimateLinkGamma = true }));
    }

    [Fact]
    public void Separation_and_a_maximum_on_the_boundary_are_named()
    {
        Dataset data = Dataset.Empty.With("x", [0, 0, 1, 1, 2, 2]).With("y", [0, 0, 1, 6, 4, 19]);

        FluentActions.Invoking(() => Glm.FromFormula("y ~ I(x > 0)", data, Family.Poisson()).FitEmpiricalBayes())
            .Should().ThrowExactly<SeparationException>().Which.Coefficients.Should().Contain("I(x > 0)TRUE");
        FluentActions.Invoking(() => Glm.FromFormula("y ~ x", data, Family.Poisson(Link.Identity)).FitEmpiricalBayes())
            .Should().ThrowExactly<BoundaryException>().Which.Rows.Should().Equal(0, 1);
    }

    [Fact]
    public void Cancellation_stops_the_fit() =>
        FluentActions.Invoking(() => Cases.RatsModel().FitEmpiricalBayes(null, new CancellationToken(canceled: true)))
            .Should().ThrowExactly<OperationCanceledException>();

    private static void AssertRefused(string words, Glm model, EmpiricalBayesOptions? options = null) =>
        Record.Exception(() => model.FitEmpiricalBayes(options))
            .Should().BeAssignableTo<GlmException>().Which.Message.Should().Contain(words);
}
