using BayesGlm.Tests.Inference;
using static BayesGlm.Tests.Correlated.CorrelatedData;

namespace BayesGlm.Tests.Correlated;

/// <summary>What can be done with a model that has a working correlation, and with its fit.</summary>
public sealed class CorrelatedUseTests
{
    private static readonly Glm Independent = Glm.FromFormula("events ~ x", MadeUp, Family.Poisson());

    private static readonly Dictionary<string, Func<Glm, object>> Tries = new()
    {
        ["Fit"] = model => model.Fit(),
        ["Sensitivity"] = model => model.Sensitivity([null, Prior.WeaklyInformative, Prior.Reference, Prior.StudentT(3, 0, 1)]),
        ["Bootstrap"] = model => model.Bootstrap(new() { Draws = 50, Seed = 1 }),
        ["EliminateBackward"] = model => model.EliminateBackward(new() { Bootstrap = new() { Draws = 50, Seed = 1 } }),
        ["WaldTest"] = model => model.Fit().WaldTest("x"),
        ["MarginalEffects"] = model => model.Fit().MarginalEffects(MadeUp, "x"),
        ["PredictMean"] = model => model.Fit().PredictMean(Dataset.Empty.With("x", [1.0])),
        ["PredictResponse"] = model => model.Fit().PredictResponse(Dataset.Empty.With("x", [1.0])),
        ["Residuals"] = model => model.Fit().Residuals(MadeUp),
        ["Assess"] = model => model.Fit().Assess(MadeUp.Without("id", "visit")),
        ["Glm.FromFit"] = model => Glm.FromFit(model.Fit(), MadeUp).Fit().ClusterCorrelation!.Value,
        ["NormalApproximation.FromFit"] = model => NormalApproximation.FromFit(model.Fit()),
        ["Compare"] = model => Independent.Compare(model),
        ["SequentialTests"] = model => model.SequentialTests(),
        ["DropOneTests"] = model => model.DropOneTests(),
        ["ProfileIntervals"] = model => model.ProfileIntervals(),
        ["Sample"] = model => model.Sample(),
        ["SamplePrior"] = model => model.WithPrior(Prior.WeaklyInformative).SamplePrior(),
        ["LeaveOneOut"] = model => model.LeaveOneOut(model.Bootstrap(new() { Draws = 50, Seed = 1 })),
        ["PowerScale"] = model => model.PowerScale(model.Bootstrap(new() { Draws = 50, Seed = 1 })),
        ["FitEmpiricalBayes"] = model => model.FitEmpiricalBayes(),
        ["FitPath"] = model => model.FitPath(),
        ["Prior.ElasticNet"] = model => model.WithPrior(Prior.ElasticNet(0.1, 1)).Fit(),
        ["ClusterScheme.Within"] = model => model.Bootstrap(new() { ClusterScheme = ClusterScheme.Within }),
        ["ClusterScheme.TwoStage"] = model => model.Bootstrap(new() { ClusterScheme = ClusterScheme.TwoStage }),
        ["Influence"] = model => model.Fit().Influence(MadeUp),
        ["ResidualKind.StandardisedPearson"] = model => model.Fit().Residuals(MadeUp, new() { Kind = ResidualKind.StandardisedPearson }),
        ["ResidualKind.StandardisedDeviance"] = model => model.Fit().Residuals(MadeUp, new() { Kind = ResidualKind.StandardisedDeviance }),
        ["TestOverdispersion"] = model => model.Fit().TestOverdispersion(MadeUp),
        ["WithSandwich"] = model => model.Fit().WithSandwich(MadeUp, SandwichKind.HC0),
    };

    public static TheoryData<string> Calls => [.. Tries.Keys];

    [Theory]
    [MemberData(nameof(Calls))]
    public void The_table_says_what_works_and_what_throws(string call)
    {
        string verdict = File.ReadLines(Path.Combine(Repository.Root, "docs", "correlated.md"))
            .SkipWhile(line => line != "## What applies")
            .Single(line => line.StartsWith("| `", StringComparison.Ordinal) && line.Split(" | ")[0].Contains($"`{call}`", StringComparison.Ordinal))
            .Split(" | ")[1];

        Func<object> attempt = () => Tries[call](Timed);

        if (verdict.StartsWith("throws", StringComparison.Ordinal))
        {
            attempt.Should().ThrowExactly<GlmException>().Which.Message.Should().MatchRegex(@"AR\(1\) working correlation|clusters or strata");
        }
        else
        {
            attempt.Should().NotThrow();
        }
    }

    [Fact]
    public void The_summary_gives_the_correlation_and_no_likelihood()
    {
        GlmFit fit = Glm.FromFormula("ill ~ age", Ohio, Family.Binomial(), new() { Clusters = "id", WorkingCorrelation = WorkingCorrelation.Exchangeable }).Fit();

        fit.ToString().Should().Contain("clusters 'id', exchangeable working correlation").And.Contain("Correlation: 0.35")
            .And.Contain("robust, from 537 clusters, on 535 degrees of freedom").And.NotContain("likelihood");
        new[] { fit.LogLikelihood, fit.Aic, fit.Bic }.Should().OnlyContain(value => value == null);
        Clustered("y ~ x", WorkingCorrelation.Independent).Fit().ClusterCorrelation.Should().BeNull();
    }

    [Fact]
    public void Predictions_tests_and_measures_rest_on_these_estimates()
    {
        GlmFit fit = Timed.Fit();
        (Coefficient level, Coefficient slope) = (fit.Coefficients[0], fit.Coefficients[1]);

        Close.Relative(level.StandardError, fit.PredictLink(Dataset.Empty.With("x", [0.0]))[0].StandardError);
        Close.Relative(Math.Exp(level.Estimate + (2 * slope.Estimate)), fit.CreateScorer<Visit>().Predict(new(2)));
        Close.Relative(slope.Estimate * fit.Predict(MadeUp).Average(), fit.MarginalEffects(MadeUp, "x")[0].Estimate);
        Close.Relative(slope.PValue, fit.WaldTest("x").PValue);
        Close.Relative(fit.Residuals(MadeUp).Sum(row => row.Value * row.Value), fit.Deviance);
    }

    [Fact]
    public void A_prior_that_conflicts_with_the_data_is_warned_of() =>
        Timed.WithPrior(Prior.Normal(-1, 0.05)).Fit().Warnings.Should().ContainMatch("*conflict over 'x'*");

    [Theory]
    [InlineData(Exchangeable, false)]
    [InlineData(Autoregressive, false)]
    [InlineData(Autoregressive, true)]
    public void Bootstrap_draws_spread_as_the_robust_errors_say(WorkingCorrelation correlation, bool hasPrior)
    {
        Glm model = Clustered("ill ~ age + smoke", correlation, Family.Binomial(), Ohio).WithPrior(hasPrior ? Prior.Normal(0.1, 0.2) : null);
        GlmFit fit = model.Fit();
        Posterior draws = model.Bootstrap(new() { Draws = 1500, Seed = 1 });

        Close.Relative(fit.StandardErrors(), draws.Coefficients.Select(each => each.StandardDeviation), 0.06);
        draws.Coefficients.Zip(fit.Coefficients).Should().OnlyContain(each => Math.Abs(each.First.Mean - each.Second.Estimate) < 0.12 * each.Second.StandardError);
        Fits.Reloaded(draws).ToString().Should().Be(draws.ToString()).And.Contain("The correlation is held at its estimate");
    }

    [Fact]
    public void A_bootstrap_draw_keeps_the_gain_of_the_correlation()
    {
        // Each cluster's level is far larger than the noise within it, and x varies within clusters.
        Dataset data = MadeUp.With("y", MadeUp.Numbers("y").Zip(MadeUp.Numbers("id"), (y, id) => y + (3 * Math.Sin(id))));
        Glm model = Clustered("y ~ x", Exchangeable, data: data);
        double error = model.Fit().Coefficients["x"].StandardError;
        Marginal Slope(int threads) => model.Bootstrap(new() { Draws = 1000, Seed = 1, Threads = threads }).Coefficients["x"];

        Clustered("y ~ x", WorkingCorrelation.Independent, data: data).Fit().Coefficients["x"].StandardError.Should().BeGreaterThan(1.5 * error);
        Close.Relative(error, Slope(1).StandardDeviation, 0.1);
        Slope(3).Mean.Should().Be(Slope(1).Mean);
    }

    [Fact]
    public void The_kept_file_still_means_what_a_fresh_fit_does()
    {
        GlmFit fit = Timed.Fit(), kept = GlmFit.Load(SavedFiles.Fixture("fit-working-correlation", fit.Save, version: 2));

        Alike(kept, fit);
        Fits.Refused(() => kept.Influence(MadeUp), "AR(1)");
        SavedFiles.Text(fit.Save).Should().Contain("\"version\": 2");
    }

    [Fact]
    public void Any_wrong_member_is_explained() =>
        SavedFiles.AssertFaultsAreExplained(SavedFiles.Text(Timed.Fit().Save), stream => _ = GlmFit.Load(stream).ToString());

    private sealed record Visit(double X);
}
