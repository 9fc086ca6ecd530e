using System.Text.Json.Nodes;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Inference;

public class WithoutCovarianceTests
{
    public static TheoryData<string> Names => [.. VariedFits.Names];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_loaded_fit_predicts_and_prints_as_the_whole_one(string name)
    {
        GlmFit whole = VariedFits.Get(name), loaded = Reloaded(whole.WithoutCovariance());
        VariedFits.Predictions(loaded).Should().Equal(VariedFits.Predictions(whole));
        loaded.Estimates().Should().Equal(whole.Estimates());
        loaded.StandardErrors().Should().Equal(whole.StandardErrors());
        loaded.ToString().Should().Be(whole.ToString());
        SavedFiles.Text(loaded.WithoutCovariance().Save).Should().Be(SavedFiles.Text(whole.WithoutCovariance().Save));
    }

    [Fact]
    public void It_scores_and_assesses_as_the_whole_fit()
    {
        GlmFit whole = VariedFits.Get("tweedie"), loaded = Reloaded(whole.WithoutCovariance());
        loaded.CreateScorer<Covariates>().Predict(new(0.3)).Should().Be(whole.CreateScorer<Covariates>().Predict(new(0.3)));
        loaded.Assess(VariedFits.Rows).Deviance.Should().Be(whole.Assess(VariedFits.Rows).Deviance);
        loaded.Residuals(VariedFits.Rows).Should().BeEquivalentTo(whole.Residuals(VariedFits.Rows));
        loaded.Ratios()["x"].Interval().Should().Be(whole.Ratios()["x"].Interval());
    }

    [Fact]
    public void Whatever_needs_the_covariance_says_so()
    {
        GlmFit fit = Reloaded(VariedFits.Get("tweedie").WithoutCovariance());
        Dataset rows = VariedFits.Rows;
        Func<object>[] needs =
        [
            () => fit.Covariance, () => fit.WaldTest("x"), () => fit.Derive(beta => beta["x"]), () => fit.PredictResponse(rows),
            () => fit.PredictAverage(rows), () => fit.MarginalEffects(rows, "x"), () => fit.Influence(rows),
            () => fit.WithSandwich(rows, SandwichKind.HC0), () => NormalApproximation.FromFit(fit),
            () => fit.PredictMean(rows), () => fit.PredictLink(rows),
            () => AfterFit.Of("count ~ x", Family.Poisson()).WithoutCovariance().TestOverdispersion(AfterFit.Rows),
        ];
        needs.Should().AllSatisfy(work => Refused(work, "needs the covariance", "WithoutCovariance()"));
    }

    [Fact]
    public void The_file_and_the_memory_to_load_it_grow_with_the_levels_and_not_their_square()
    {
        static (int Bytes, long Allocated) Cost(int levels)
        {
            int[] rows = [.. Enumerable.Range(0, 3 * levels)];
            Dataset data = Dataset.Empty.With("g", rows.Select(i => $"L{i % levels}")).With("y", rows.Select(i => 1.0 + (i % 7)));
            string text = SavedFiles.Text(Glm.FromFormula("y ~ g", data, Family.Poisson()).Fit().WithoutCovariance().Save);
            return (text.Length, SavedFiles.Allocated(() => GlmFit.Load(SavedFiles.Stream(text))));
        }

        (int Bytes, long Allocated) small = Cost(250), large = Cost(1000);
        large.Bytes.Should().BeLessThan(5 * small.Bytes);
        large.Allocated.Should().BeLessThan(5 * small.Allocated);
    }

    [Fact]
    public void The_kept_file_still_means_what_a_fresh_fit_does()
    {
        GlmFit fresh = VariedFits.Get("exposure");
        string path = SavedFiles.Fixture("fit-without-covariance", fresh.WithoutCovariance().Save, version: 2);
        JsonNode.Parse(File.ReadAllText(path))!["features"]!.AsArray().GetValues<string>().Should().Equal("withoutCovariance");

        GlmFit old = GlmFit.Load(path);
        Close.Relative(VariedFits.Predictions(fresh), VariedFits.Predictions(old), 1e-6);
        Close.Relative(fresh.StandardErrors(), old.StandardErrors(), 1e-6);
    }

    [Fact]
    public void A_covariance_may_be_missing_only_where_the_file_says_so() => Refused(
        () => GlmFit.Load(SavedFiles.Resealed(SavedFiles.Text(VariedFits.Get("exposure").WithoutCovariance().Save), root => root["version"] = 1)),
        "'working.covariance' is missing");

    private static GlmFit Reloaded(GlmFit fit) => GlmFit.Load(SavedFiles.Stream(SavedFiles.Text(fit.Save)));

    public sealed record Covariates(double X);
}
