using BayesGlm.Tests.Inference;
using MathNet.Numerics.Distributions;
using static BayesGlm.Tests.Fits;
using static BayesGlm.Tests.Tweedie.Claims;

namespace BayesGlm.Tests.Tweedie;

public class TweedieFitTests
{
    private static readonly ModelOptions ByLikelihood = new() { Dispersion = Dispersion.MaximumLikelihood };

    private static readonly Dictionary<string, Glm> Models = new()
    {
        ["plain"] = ModelOf("loss", Family.Tweedie()),
        ["rare"] = ModelOf("rare", Family.Tweedie()),
        ["exposure"] = ModelOf("loss", Family.Tweedie(), new() { Exposure = "years" }),
        ["premium"] = ModelOf("I(loss / years)", Family.Tweedie(), new() { Weights = Weights.Precision("years") }),
        ["frequency"] = ModelOf("loss", Family.Tweedie(), new() { Weights = Weights.Frequency("copies") }),
        ["dispersion formula"] = ModelOf("loss", Family.Tweedie(), new() { DispersionFormula = "~ age" }),
        ["fixed power"] = ModelOf("loss", Family.Tweedie(1.5), ByLikelihood),
    };

    private static readonly GlmFit Plain = Models["plain"].Fit();

    public static TheoryData<string> Names => [.. Models.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Agrees_with_glmmTMB_and_comes_back_from_a_file(string name)
    {
        GlmFit fit = Models[name].Fit(), loaded = GlmFit.Load(SavedFiles.Stream(SavedFiles.Text(fit.Save)));

        Close.Absolute(Numbers(name, "Estimates"), fit.Estimates(), 1e-5);
        Close.Relative(Numbers(name, "Errors"), fit.StandardErrors(), 1e-4);
        Close.Relative([Number(name, "LogLikelihood"), Number(name, "Aic")], [fit.LogLikelihood!.Value, fit.Aic!.Value], 1e-10);
        fit.Warnings.Should().HaveCount(name == "exposure" ? 1 : 0);
        (loaded.ToString(), loaded.Family.Power).Should().Be((fit.ToString(), fit.Family.Power));
        loaded.Predict(Policies).Should().Equal(fit.Predict(Policies));
    }

    [Fact]
    public void The_fit_has_the_power_and_the_dispersion()
    {
        Close.Absolute(Number("mgcv", "Power"), Plain.Family.Power!.Value, 1e-5);
        Close.Relative(Math.Exp(Numbers("plain", "Estimates")[4]), Plain.Dispersion, 1e-6);
        Close.Relative(Plain.Family.Power.Value, Plain.PredictMean(Policies, "power")[0].Estimate);
        Plain.ToString().Should().Contain("Power: 1.4688");
        new[] { Family.Tweedie(), Family.Gamma(), Family.Tweedie(1.5), Models["fixed power"].Fit().Family }.Select(family => family.Power)
            .Should().Equal(null, null, 1.5, 1.5);
    }

    [Theory]
    [InlineData("groups")]
    [InlineData("groups premium")]
    [InlineData("groups fixed power")]
    public void Group_effects_agree_with_glmmTMB(string name)
    {
        (string response, Family family, ModelOptions? options) = name switch
        {
            "groups premium" => ("I(loss / years)", Family.Tweedie(), new() { Weights = Weights.Precision("years"), DispersionFormula = "~ age" }),
            "groups fixed power" => ("loss", Family.Tweedie(1.5), ByLikelihood),
            _ => ("loss", Family.Tweedie(), null),
        };

        GlmFit fit = Glm.FromFormula($"{response} ~ age + zone + (1 | broker)", Policies, family, options).Fit();

        GroupEffects brokers = fit.Groups["broker"];
        Close.Absolute([.. Numbers(name, "Estimates"), Number(name, "Spread")], [.. fit.Estimates(), brokers.StandardDeviations[0]], 1e-5);
        Close.Absolute(Numbers(name, "Effects"), brokers.Levels.Select(level => brokers.Effect(level, "(Intercept)").Estimate), 1e-5);
        Close.Relative(Numbers(name, "Errors"), fit.StandardErrors(), 1e-4);
        Close.Relative(Number(name, "Aic"), fit.Aic!.Value, 1e-9);
    }

    [Fact]
    public void Group_effects_need_the_likelihood() =>
        Refused(() => Glm.FromFormula("loss ~ (1 | broker)", Policies, Family.Tweedie(1.5)), "Dispersion.MaximumLikelihood");

    [Theory]
    [InlineData("loss ~ age")]
    [InlineData("loss ~ age + zone")]
    public void A_level_without_claims_is_a_separation_of_its_dispersion_too(string formula)
    {
        Dataset data = Policies.With("loss", Policies.Rows.Select(row => row.Text("zone") == "c" ? 0 : row.Number("loss")));
        Glm Model(Dataset rows) => Glm.FromFormula(formula, rows, Family.Tweedie(), new() { DispersionFormula = "~ zone" });

        GlmFit limit = Model(data).Fit(new() { AllowLimitingFit = true });

        Model(data).Invoking(model => model.Fit()).Should().Throw<SeparationException>().WithMessage("*'zone' = 'c' has no events*");
        Close.Absolute(Model(data.Where(row => row.Text("zone") != "c")).Fit().LogLikelihood!.Value, limit.LogLikelihood!.Value, 1e-7);
    }

    [Fact]
    public void A_refusal_speaks_of_no_formula_that_was_not_given() =>
        Refused(() => ModelOf("loss", Family.Tweedie()).WithPrior(Prior.Jeffreys).Fit(), "Tweedie model, whose dispersion is fitted as a coefficient");

    [Fact]
    public void A_kept_file_has_the_same_fit()
    {
        GlmFit kept = GlmFit.Load(SavedFiles.Fixture("fit-tweedie-likelihood", Plain.Save, version: 2));

        Close.Relative([Plain.Family.Power!.Value, Plain.Dispersion, .. Plain.Predict(Policies)], [kept.Family.Power!.Value, kept.Dispersion, .. kept.Predict(Policies)]);
    }

    [Theory]
    [InlineData("1e-100")]
    [InlineData("1e-6")]
    [InlineData("1e12")]
    [InlineData("1e100")]
    public void The_power_does_not_depend_on_the_units(string unit)
    {
        GlmFit fit = ModelOf($"I(loss * {unit})", Family.Tweedie()).Fit();

        Close.Relative([Plain.Family.Power!.Value, Plain.StandardErrors()[^1]], [fit.Family.Power!.Value, fit.StandardErrors()[^1]], 1e-6);
        fit.Warnings.Should().BeEmpty();
    }

    [Fact]
    public void A_weak_prior_leaves_the_power_alone_in_any_units()
    {
        double PowerOf(string response) => ModelOf(response, Family.Tweedie()).WithPrior(Prior.WeaklyInformative).Fit().Family.Power!.Value;

        // A tenth of the power's standard error.
        Close.Absolute(PowerOf("rare"), PowerOf("I(rare * 1e12)"), 0.0025);
    }

    [Fact]
    public void A_pure_premium_has_the_dispersion_of_one_year()
    {
        GlmFit fit = ModelOf("I(loss / years)", Family.Tweedie(1.4), new() { Weights = Weights.Precision("years"), Dispersion = Dispersion.MaximumLikelihood }).Fit();

        Close.Relative([.. Numbers("profile premium", "Estimates"), Number("profile premium", "Dispersion")], [.. fit.Estimates()[..4], fit.Dispersion], 1e-7);
    }

    [Fact]
    public void A_known_power_keeps_its_canonical_link()
    {
        Family family = Family.Tweedie(1.5, Link.Canonical);

        Close.Relative(ModelOf("loss", family).Fit().Estimates(), ModelOf("loss", family, ByLikelihood).Fit().Estimates()[..4], 1e-7);
        Refused(() => Family.Tweedie(Link.Canonical), "needs a power");
    }

    [Fact]
    public void With_no_zeros_the_power_can_run_to_the_gamma_family()
    {
        GlmFit fit = ModelOf("cost", Family.Tweedie()).Fit(), gamma = ModelOf("cost", Family.Gamma(Link.Log), ByLikelihood).Fit();

        fit.Family.Power.Should().Be(2);
        Close.Relative([gamma.LogLikelihood!.Value, gamma.Dispersion, .. gamma.Predict(Policies)], [fit.LogLikelihood!.Value, fit.Dispersion, .. fit.Predict(Policies)], 1e-7);
        fit.Warnings.Should().ContainSingle().Which.Should().Contain("the power is 2");
    }

    [Fact]
    public void Counts_are_told_from_rounded_amounts()
    {
        var perYear = new ModelOptions { Weights = Weights.Precision("years") };

        ModelOf("I(50 * round(loss / 200))", Family.Tweedie()).Fit().Warnings.Should().ContainMatch("*a multiple of 50*negative binomial*");
        ModelOf("I(round(loss / 200) / years)", Family.Tweedie(), perYear).Fit().Warnings.Should().ContainMatch("*a multiple of 1,*");
        ModelOf("round(loss)", Family.Tweedie()).Fit().Warnings.Should().BeEmpty();
    }

    [Fact]
    public void A_power_that_runs_to_1_is_refused_or_warned_of()
    {
        Refused(() => Tiny(0, 0, 3, 3), "no maximum", "close to 1", "Poisson");
        Tiny(0, 1.3, 3, 7.7, 0).Warnings.Should().ContainMatch("*many maxima*close to 1*");
    }

    [Theory]
    [InlineData(6, false)]
    [InlineData(20, true)]
    public void Claims_of_nearly_one_size_are_found_among_the_many_maxima(double claims, bool isFree)
    {
        // Claims of about 50, with a shape of 332: the power is 1.003. So many columns leave no time for random starts.
        var random = new Random(2);
        double[] x = [.. Enumerable.Range(0, 6000).Select(_ => random.NextDouble() - 0.5)];
        double Amount(int count) => count == 0 ? 0 : Gamma.Sample(random, 332.0 * count, 332.0 / 50);
        Dataset rows = Dataset.Empty.With("x", x).With("f", x.Select((_, i) => $"f{i % 35}"))
            .With("y", x.Select(each => Amount(Poisson.Sample(random, claims * Math.Exp(each)))));

        GlmFit fit = Glm.FromFormula("y ~ x + f", rows, isFree ? Family.Tweedie() : Family.Tweedie(1.003), ByLikelihood).Fit();

        Close.Absolute(1.003, fit.Family.Power!.Value, 3e-4);
        Close.Relative(50, fit.Dispersion, 0.03);
    }

    [Fact]
    public void A_level_with_no_claims_is_separated()
    {
        Glm model = ModelOf("I(loss * (zone != 'c'))", Family.Tweedie());
        GlmFit limit = model.Fit(new() { AllowLimitingFit = true });
        GlmFit rest = Glm.FromFormula("loss ~ age + zone", Policies.Where(row => row.Text("zone") != "c"), Family.Tweedie()).Fit();

        Refused(() => model.Fit(), "'zone' = 'c' has no events");
        limit.Coefficients["zonec"].Estimate.Should().Be(double.NegativeInfinity);
        Close.Relative(rest.Estimates(), limit.Estimates().Where(double.IsFinite), 1e-7);
    }

    [Fact]
    public void What_has_no_likelihood_to_maximise_is_refused()
    {
        Refused(() => Tiny(0, 0, 0), "0 in every row");
        Refused(() => Tiny(2, 2, 2), "fits the responses exactly");
        Refused(() => Tiny(1, -1, 2), "row 2", "at least 0");
        Refused(() => ModelOf("cost", Family.Tweedie(2.5), ByLikelihood), "between 1 and 2");
        Refused(() => ModelOf("loss", Family.Tweedie(), new() { Dispersion = Dispersion.Pearson }), "Leave Dispersion out");
    }

    private static GlmFit Tiny(params double[] amounts) => Glm.FromFormula("y ~ 1", Dataset.Empty.With("y", amounts), Family.Tweedie()).Fit();
}
