using BayesGlm.Tests.Inference;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Groups;

public class GroupScorerTests
{
    public enum Site
    {
        North,
        South,
        East,
        West,
    }

    public static TheoryData<string> Names => [.. GroupedFits.Names];

    [Theory]
    [MemberData(nameof(Names))]
    public void One_record_at_a_time_agrees_with_Predict_and_allocates_nothing(string name) =>
        AssertAgrees(GroupedFits.Get(name), GroupedFits.NewRecords, GroupedFits.NewRows);

    [Fact]
    public void A_known_level_adds_its_effects_a_new_one_nothing_and_a_missing_one_is_NaN()
    {
        GlmFit fit = GroupedFits.Get("slopes");
        Scorer<Pupil> scorer = fit.CreateScorer<Pupil>();
        GroupEffects schools = fit.Groups["school"];
        double typical = fit.Coefficients[0].Estimate + (3 * fit.Coefficients["x"].Estimate);
        double own = schools.Effect("S2", "(Intercept)").Estimate + (3 * schools.Effect("S2", "x").Estimate);

        Close.Relative([typical + own, typical], [scorer.Predict(new("S2", 3)), scorer.Predict(new("S99", 3))], 1e-12);
        scorer.Predict(new(null, 3)).Should().Be(double.NaN);
    }

    [Fact]
    public void Only_a_fit_without_groups_needs_no_grouping_member()
    {
        GlmFit fit = GroupedFits.Get("crossed");
        Refused(fit.CreateScorer<Anyone>, "'school'", nameof(Anyone));
        AssertAgrees(fit.WithoutGroups(), [new Anyone(2)], Dataset.Empty.With("x", [2]));
    }

    [Fact]
    public void An_unseen_level_of_a_slope_is_refused()
    {
        Scorer<GroupedFits.Row> scorer = Glm.FromFormula("y ~ x + (arm | school)", GroupedFits.Rows, Family.Normal()).Fit().CreateScorer<GroupedFits.Row>();
        Action score = () => scorer.Predict(GroupedFits.NewRecords[0] with { Arm = "c" });
        score.Should().Throw<UnseenLevelException>().Which.Column.Should().Be("arm");
    }

    [Fact]
    public void Each_type_of_label_finds_its_level_and_a_new_one_allocates_nothing()
    {
        AssertLabels<sbyte>([-1, 0, 7], 8);
        AssertLabels<ushort>([1, 2, 65535], 3);
        AssertLabels<int?>([10, 9, -100], 11, null);
        AssertLabels<long>([5_000_000_000, 1, 2], 5_000_000_001);
        AssertLabels<ulong>([3, 1_000_000_000_000_000, 1_234_567_890_123_456], 9_000_000_000_000_001);
        AssertLabels<double>([0.1, 1e-7, 3], 0.2, double.NaN);
        AssertLabels<float>([0.1f, 2, 3], 0.3f);
        AssertLabels<decimal>([1.50m, 2.0m, 3], 4.25m);
        AssertLabels<char>(['a', '1', 'Z'], 'A');
        AssertLabels<bool?>([true, false], [null]);
        AssertLabels<Site?>([Site.North, Site.South, Site.West], Site.East, null);
    }

    [Fact]
    public void Labels_that_must_be_spelt_out_agree_too()
    {
        AssertLabels([long.MaxValue, long.MaxValue - 1, 1_000_000_000_000_000], [long.MaxValue - 2], mayAllocate: true);
        AssertLabels([Site.North, (Site)9, Site.West], [(Site)10], mayAllocate: true);
        AssertLabels([new Guid(1, 0, 0, new byte[8]), new Guid(2, 0, 0, new byte[8])], [Guid.Empty], mayAllocate: true);
    }

    [Fact]
    public void A_number_that_may_stand_for_a_level_of_text_does_not_pass_for_a_new_group()
    {
        GlmFit fit = FitTo(["01", "02", "north"]);
        Refused(() => fit.Predict(Dataset.FromRecords([new Labelled<int>(1, 0)])), "may stand for the level '01'");
        Refused(() => fit.CreateScorer<Labelled<int>>().Predict(new(1, 0)), "may stand for the level '01'", "a string");
        Close.Relative(fit.Coefficients[0].Estimate, fit.CreateScorer<Labelled<int>>().Predict(new(3, 0)), 1e-12);
    }

    [Theory]
    [InlineData("(1 | G)", false)]
    [InlineData("lump(G, 2)", true)]
    public void Text_whose_zeros_the_fitted_file_lost_does_not_pass_for_a_new_level(string term, bool isDeclared)
    {
        Dataset rows = Dataset.ReadCsv(new StringReader("G,Y\n01037,1\n01037,2\n20095,7\n20095,9\n80331,4\n"));
        GlmFit fit = Glm.FromFormula($"Y ~ {term}", isDeclared ? rows.WithFactor("G") : rows, Family.Normal()).Fit();
        Scorer<Labelled<string>> scorer = fit.CreateScorer<Labelled<string>>();
        string[] words = ["'01037'", "may stand for the level 1037", "TextColumns"];

        Refused(() => fit.Predict(Dataset.Empty.With("G", ["01037"])), words);
        Refused(() => scorer.Predict(new("01037", 0)), words);
        Refused(() => fit.CreateScorer<Dictionary<string, string>>().Predict(new() { ["G"] = "01037" }), words);
        Labelled<string>[] sound = [new("1037", 0), new("20095", 0), new("01099", 0)];
        AssertAgrees(fit, sound, Dataset.FromRecords(sound)).Should().OnlyHaveUniqueItems();
    }

    [Fact]
    public void Where_the_fitted_levels_kept_their_zeros_another_spelling_is_a_new_group() =>
        AssertLabels(["01", "2", "3"], "02");

    private static GlmFit FitTo<T>(T[] labels)
    {
        var records = Enumerable.Range(0, 4 * labels.Length).Select(i => new Labelled<T>(labels[i / 4], Math.Pow(i / 4, 2) + (i % 4 / 10.0)));
        return Glm.FromFormula("Y ~ 1 + (1 | G)", Dataset.FromRecords(records), Family.Normal()).Fit();
    }

    private static void AssertLabels<T>(T[] known, params T[] others) => AssertLabels(known, others, mayAllocate: false);

    private static void AssertLabels<T>(T[] known, T[] others, bool mayAllocate)
    {
        Labelled<T>[] records = [.. known.Concat(others).Select(label => new Labelled<T>(label, 0))];
        AssertAgrees(FitTo(known), records, Dataset.FromRecords(records), mayAllocate).Should().OnlyHaveUniqueItems();
    }

    private static double[] AssertAgrees<T>(GlmFit fit, T[] records, Dataset rows, bool mayAllocate = false)
    {
        Scorer<T> scorer = fit.CreateScorer<T>();
        double[] found = Array.ConvertAll(records, scorer.Predict);
        long allocated = SavedFiles.Allocated(() =>
        {
            foreach (T record in records)
            {
                scorer.Predict(record);
            }
        });

        Close.Relative(fit.Predict(rows), found, 1e-12);
        (mayAllocate || allocated == 0).Should().BeTrue($"scoring a {typeof(T)} took {allocated} bytes");
        return found;
    }

    public sealed record Pupil(string? School, double X);

    public sealed record Anyone(double X);

    public sealed record Labelled<T>(T G, double Y);
}
