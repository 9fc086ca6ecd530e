using BayesGlm.Tests.Inference;
using static BayesGlm.Tests.Fits;
using static BayesGlm.Tests.Tweedie.Claims;

namespace BayesGlm.Tests.Tweedie;

/// <summary>A Tweedie fit with Pearson's dispersion keeps the likelihood's too.</summary>
public class ResponseDispersionTests
{
    private static readonly ResidualOptions Quantile = new() { Kind = ResidualKind.Quantile, Seed = 1 };
    private static readonly Glm Rare = ModelOf("rare", Family.Tweedie(1.5));
    private static readonly double OfRare = Number("profile rare", "Dispersion");

    [Theory]
    [InlineData("plain", "loss", 1.5)]
    [InlineData("rare", "rare", 1.5)]
    [InlineData("near 1", "loss", 1.02)]
    [InlineData("premium", "I(loss / years)", 1.4)]
    [InlineData("frequency", "loss", 1.8)]
    public void The_likelihood_is_the_highest_over_the_dispersion(string name, string response, double power)
    {
        Weights? weights = name switch { "premium" => Weights.Precision("years"), "frequency" => Weights.Frequency("copies"), _ => null };
        GlmFit fit = ModelOf(response, Family.Tweedie(power), new() { Weights = weights }).Fit();
        double height = Number($"profile {name}", "LogLikelihood");

        Close.Relative(Number($"profile {name}", "Dispersion"), fit.State.ResponseDispersion!.Value);
        Close.Relative([height, 10 - (2 * height), height], [fit.LogLikelihood!.Value, fit.Aic!.Value, fit.Assess(Policies).LogLikelihood!.Value], 1e-10);
        Close.Relative(fit.PearsonStatistic / fit.ResidualDegreesOfFreedom, fit.Dispersion);
        fit.ToString().Should().Contain("(Pearson estimate)").And.Contain("Dispersion of responses");
    }

    [Fact]
    public void Many_rows_start_from_a_sample_and_end_at_the_same_bits_on_any_threads()
    {
        Dataset many = Dataset.Empty
            .With("age", Repeated(row => row.Number("age"))).With("zone", Repeated(row => row.Text("zone"))).With("loss", Repeated(row => row.Number("loss")));
        Glm model = Glm.FromFormula("loss ~ age + zone", many, Family.Tweedie(1.5));
        double found = model.Fit(new() { Threads = 1 }).State.ResponseDispersion!.Value;

        Close.Relative(Number("profile plain", "Dispersion"), found);
        model.Fit(new() { Threads = 3 }).State.ResponseDispersion.Should().Be(found);

        static IEnumerable<T> Repeated<T>(Func<DatasetRow, T> read) => Enumerable.Range(0, 31).SelectMany(_ => Policies.Rows.Select(read));
    }

    [Fact]
    public void Policies_that_may_well_claim_do_not_get_an_interval_of_zero()
    {
        GlmFit fit = Rare.Fit(), atPearsons = ModelOf("rare", Family.Tweedie(1.5), new() { Dispersion = Dispersion.Fixed(fit.Dispersion) }).Fit();
        GlmFit atBest = ModelOf("rare", Family.Tweedie(1.5), new() { Dispersion = Dispersion.Fixed(OfRare) }).Fit();
        Dataset some = Policies.Where(row => row.Index < 40);
        var level = new ResponseIntervalOptions { Level = 0.85 };

        atPearsons.PredictResponse(some, level).Should().Contain(each => each.Upper == 0);
        fit.PredictResponse(some, level).Should().OnlyContain(each => each.Upper > 0);
        Close.Absolute(atBest.Residuals(Policies, Quantile).Select(row => row.Value), fit.Residuals(Policies, Quantile).Select(row => row.Value), 1e-7);
        Close.Relative(Number("profile rare", "LogLikelihood"), atBest.LogLikelihood!.Value, 1e-10);
    }

    [Fact]
    public void Every_estimator_keeps_it()
    {
        SampleOptions few = new() { Draws = 40, Seed = 1 };
        Posterior[] draws = [Rare.Bootstrap(new() { Draws = 20, Seed = 1 }), Rare.Sample(few)];

        Close.Relative([OfRare, OfRare], draws.Select(each => Reloaded(each).State.ResponseDispersion!.Value));
        Close.Relative(OfRare, Rare.WithPrior(Prior.ElasticNet(1e-9, 1)).Fit().State.ResponseDispersion!.Value, 1e-6);
        Glm smooth = Glm.FromFormula("rare ~ s(age, k = 4) + zone", Policies, Family.Tweedie(1.5));
        Close.Relative([OfRare, OfRare], [smooth.Fit().State.ResponseDispersion!.Value, smooth.Sample(few).State.ResponseDispersion!.Value], 0.05);
    }

    [Fact]
    public void It_is_a_feature_of_version_2()
    {
        GlmFit fit = Rare.Fit(), kept = GlmFit.Load(SavedFiles.Fixture("fit-response-dispersion", fit.Save, version: 2));

        SavedFiles.Text(fit.Save).Should().Contain("\"version\": 2");
        Close.Relative(OfRare, kept.State.ResponseDispersion!.Value);
        kept.Warnings.Should().BeEmpty();
    }

    [Fact]
    public void A_version_1_file_opens_whole_and_warns_of_its_intervals()
    {
        GlmFit fresh = Rare.Fit(), asReleased = new(fresh.State with { ResponseDispersion = null, LogLikelihood = null });
        GlmFit old = GlmFit.Load(SavedFiles.Fixture("fit-tweedie", asReleased.Save));

        Match(old, fresh);
        Close.Relative(fresh.Predict(Policies), old.Predict(Policies));
        old.Warnings.Should().ContainSingle().Which.Should().Contain("intervals for new responses").And.Contain("Fit and save it again");
        old.Assess(Policies).LogLikelihood.Should().BeNull();
        SavedFiles.Text(old.Save).Should().Contain("\"version\": 1");
    }

    [Fact]
    public void An_exact_fit_has_no_distribution()
    {
        Dataset rows = Dataset.Empty.With("y", [2.0, 2, 2]), zeros = Dataset.Empty.With("y", [0.0, 0, 0]);
        GlmFit ofZeros = Glm.FromFormula("y ~ 1", zeros, Family.Tweedie(1.5)).Fit(new() { AllowLimitingFit = true });

        Glm.FromFormula("y ~ 1", rows, Family.Tweedie(1.5)).Fit().State.ResponseDispersion.Should().BeLessThan(1e-20);
        ofZeros.LogLikelihood.Should().Be(0);
        Refused(() => ofZeros.Residuals(zeros, Quantile), "the fit is exact");
    }
}
