using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using BayesGlm.Tests.Inference;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Groups;

public class SavedGroupTests
{
    public static TheoryData<string> Names => [.. GroupedFits.Names];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_loaded_fit_is_the_original_bit_for_bit(string name)
    {
        GlmFit fit = GroupedFits.Get(name), loaded = Reloaded(fit);
        AssertSameEstimates(fit, loaded);
        PredictionErrors(loaded).Should().Equal(PredictionErrors(fit));
        SavedFiles.Text(loaded.Save).Should().Be(SavedFiles.Text(fit.Save));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Without_its_groups_it_is_still_of_version_2_and_holds_no_levels(string name)
    {
        GlmFit typical = GroupedFits.Get(name).WithoutGroups(), loaded = Reloaded(typical);
        AssertSameEstimates(typical, loaded);
        AssertSameEstimates(typical, Reloaded(typical.WithoutCovariance()));
        PredictionErrors(loaded).Should().Equal(PredictionErrors(typical));

        string text = SavedFiles.Text(typical.Save);
        JsonNode.Parse(text)!["features"]!.AsArray().GetValues<string>().Should().Equal("groups");
        text.Should().NotContain("\"S3\"");
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Without_its_covariance_it_keeps_every_estimate_and_its_error(string name)
    {
        GlmFit whole = GroupedFits.Get(name), loaded = Reloaded(whole.WithoutCovariance());
        AssertSameEstimates(whole, whole.WithoutCovariance());
        AssertSameEstimates(whole, loaded);
        AssertSameEstimates(whole.WithoutGroups(), loaded.WithoutGroups());
        Refused(() => loaded.PredictMean(GroupedFits.NewRows), "WithoutCovariance()");

        string text = SavedFiles.Text(loaded.WithoutCovariance().Save);
        text.Should().Be(SavedFiles.Text(whole.WithoutCovariance().Save)).And.NotContainAny("drifts", "crossings", "covarianceSlopes");
    }

    [Fact]
    public void Factors_that_keep_only_some_of_their_covariances_come_back()
    {
        int[] rows = [.. Enumerable.Range(0, 2000)];
        Dataset data = Dataset.Empty.With("a", rows.Select(i => i % 301.0)).With("b", rows.Select(i => i % 100.0))
            .With("y", rows.Select(i => Math.Sin(i % 301) + Math.Cos(i % 100) + Math.Sin(i * i)));
        GlmFit fit = Glm.FromFormula("y ~ 1 + (1 | a) + (1 | b)", data, Family.Normal()).Fit();
        Dataset pairs = data.With("b", rows.Select(i => i % 97.0));

        fit.State.Estimates.Groups!.Crossings[0].Cells.Should().HaveCount(rows.Length);
        Reloaded(fit).PredictLink(pairs).Select(row => row.StandardError).Should().Equal(fit.PredictLink(pairs).Select(row => row.StandardError));
    }

    [Fact]
    public void A_level_with_ten_coefficients_takes_under_150_bytes()
    {
        const int Levels = 6000;
        GlmFit fit = GroupedFits.OfManyLevels(Levels, coefficients: 10);
        string text = SavedFiles.Text(fit.Save);

        text.Length.Should().BeLessThan(150 * Levels);
        Factor(JsonNode.Parse(text)!)["drifts"]!.AsArray().Should().HaveCountGreaterThan(1, "the pieces must be joined");
        Reloaded(fit).State.Estimates.Groups!.Factors[0].Drifts.Should().Equal(fit.State.Estimates.Groups!.Factors[0].Drifts);
    }

    [Theory]
    [InlineData("fit-groups", "crossed", false)]
    [InlineData("fit-groups-without-covariance", "survey", true)]
    public void The_kept_file_still_means_what_a_fresh_fit_does(string file, string name, bool isSlim)
    {
        GlmFit fresh = isSlim ? GroupedFits.Get(name).WithoutCovariance() : GroupedFits.Get(name);
        GlmFit old = GlmFit.Load(SavedFiles.Fixture(file, fresh.Save, version: 2));

        Close.Absolute(fresh.Predict(GroupedFits.NewRows), old.Predict(GroupedFits.NewRows), 1e-4);
        Close.Absolute(GroupNumbers(fresh), GroupNumbers(old), 1e-3);
        Close.Relative(fresh.StandardErrors(), old.StandardErrors(), 1e-3);
        Close.Relative(Freedoms(fresh), Freedoms(old), 1e-2);
        Close.Absolute(isSlim ? [] : PredictionErrors(fresh), isSlim ? [] : PredictionErrors(old), 1e-3);
    }

    [Theory]
    [InlineData("nested")]
    [InlineData("slopes")]
    public void Any_wrong_member_is_explained(string name) => SavedFiles.AssertFaultsAreExplained(SavedFiles.Text(GroupedFits.Get(name).Save), stream =>
    {
        GlmFit fit = GlmFit.Load(stream);
        _ = (fit.ToString(), GroupNumbers(fit), PredictionErrors(fit), fit.CreateScorer<GroupedFits.Row>().Predict(GroupedFits.NewRecords[0]));
    });

    [Fact]
    public void A_damaged_encoding_is_refused_by_name()
    {
        static JsonNode Rooms(JsonNode root) => root["model"]!["groups"]![1]!;

        RefusedAfter(root => root["version"] = 1, "the feature 'groups'");
        RefusedAfter(root => root["model"]!["encoding"]!["formula"] = "y ~ x", "a model with group terms");
        RefusedAfter(root => root["model"]!["groups"]!.AsArray().RemoveAt(1), "the formula's grouping factors");
        RefusedAfter(root => root["model"]!["groups"] = new JsonArray(), "'groupEffects' should be given just when");
        RefusedAfter(root => Rooms(root)["keys"]![0]!["name"] = "year", "keys");
        RefusedAfter(root => Rooms(root)["keys"]![0]!["levels"]![1] = "R0", "without repeats");
        RefusedAfter(root => Rooms(root)["combinations"]![1]![0] = 5, "ascending order");
        RefusedAfter(root => Rooms(root)["combinations"]![1]![0] = 1, "distinct levels");
        RefusedAfter(root => Rooms(root)["combinations"]![0]![22] = 3, "from 0 to 2");
        RefusedAfter(root => Rooms(root)["combinations"]![1]!.AsArray().RemoveAt(0), "a list of 23");
    }

    [Fact]
    public void Damaged_estimates_are_refused_by_name()
    {
        static JsonNode Crossing(JsonNode root) => root["groupEffects"]!["crossings"]![0]!;
        static JsonArray Packed(double value, int count) => [Convert.ToBase64String(MemoryMarshal.AsBytes(Enumerable.Repeat(value, count).ToArray().AsSpan()))];

        RefusedAfter(root => Factor(root)["modes"] = Packed(1, 7), "8 numbers of 8 bytes");
        RefusedAfter(root => Factor(root)["modes"] = Packed(double.NaN, 8), "modes' should be finite");
        RefusedAfter(root => Factor(root)["variances"] = Packed(-1, 8), "covariance matrices");
        RefusedAfter(root => Factor(root)["drifts"]![0] = "not base64!", "16 numbers of 4 bytes");
        RefusedAfter(root => Factor(root)["loadings"]![0]![0] = 7, "standard deviations");
        RefusedAfter(root => Factor(root)["toUser"]![0]![0] = "NaN", "finite numbers");
        RefusedAfter(root => Crossing(root)["cells"]![0] = 100, "ascending order");
        RefusedAfter(root => Crossing(root)["cells"]![22] = 8 * 23, "from 0 to 183");
        RefusedAfter(root => root["groupEffects"]!["crossings"] = new JsonArray(), "a list of 1");
        RefusedAfter(root => root["covarianceSlopes"]![0]!["values"] = Packed(double.NaN, 4), "degrees of freedom");
        RefusedAfter(root => root.AsObject().Remove("covarianceSlopes"), "'covarianceSlopes' is missing");
        RefusedAfter(root => root["integration"]!["parameters"] = 3, "variances and correlations");
    }

    private static void RefusedAfter(Action<JsonNode> change, string words) =>
        Refused(() => GlmFit.Load(SavedFiles.Resealed(SavedFiles.Text(GroupedFits.Get("nested").Save), change)), "damaged", words);

    private static JsonNode Factor(JsonNode root) => root["groupEffects"]!["factors"]![0]!;

    private static GlmFit Reloaded(GlmFit fit) => GlmFit.Load(SavedFiles.Stream(SavedFiles.Text(fit.Save)));

    private static void AssertSameEstimates(GlmFit expected, GlmFit found)
    {
        found.Predict(GroupedFits.NewRows).Should().Equal(expected.Predict(GroupedFits.NewRows));
        found.StandardErrors().Should().Equal(expected.StandardErrors());
        Freedoms(found).Should().Equal(Freedoms(expected));
        GroupNumbers(found).Should().Equal(GroupNumbers(expected));
        (found.Aic, found.Bic, found.ToString()).Should().Be((expected.Aic, expected.Bic, expected.ToString()));
    }

    private static double[] Freedoms(GlmFit fit) => [.. fit.Coefficients.Select(row => row.DegreesOfFreedom)];

    private static double[] PredictionErrors(GlmFit fit) =>
        [.. fit.PredictLink(GroupedFits.NewRows).SelectMany(row => new[] { row.StandardError, row.Interval().Lower })];

    private static double[] GroupNumbers(GlmFit fit) =>
        [.. fit.Groups.SelectMany(group => group.StandardDeviations.Names.SelectMany(name => Numbers(group, name)))];

    private static double[] Numbers(GroupEffects group, string name) =>
    [
        group.StandardDeviations[name], group.StandardDeviationInterval(name).Lower, group.StandardDeviationInterval(name).Upper,
        .. group.StandardDeviations.Names.Select(other => group.CorrelationInterval(name, other).Lower),
        .. group.Levels.Select(level => group.Effect(level, name)).SelectMany(effect => new[] { effect.Estimate, effect.StandardError }),
    ];
}
