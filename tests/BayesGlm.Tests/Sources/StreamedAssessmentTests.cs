using System.Globalization;
using System.Text.RegularExpressions;
using BayesGlm.Numerics;

namespace BayesGlm.Tests.Sources;

public partial class StreamedAssessmentTests
{
    private static readonly Dataset Data = Streams.MadeUp;

    private static readonly GlmFit Counts = Glm.FromFormula("count ~ x + f + factor(h)", Data, Family.Poisson(), new() { Exposure = "years" }).Fit();

    public static TheoryData<string> Names => [.. Models.Keys];

    private static Dictionary<string, (string Formula, Family Family, ModelOptions? Options)> Models => new()
    {
        ["normal"] = ("level ~ x + s(z) + f", Family.Normal(), new() { Weights = Weights.Precision("w") }),
        ["binomial"] = ("cbind(successes, failures) ~ x + f", Family.Binomial(), new() { Weights = Weights.Frequency("w") }),
        ["ties"] = ("count ~ f", Family.Poisson(), new() { Exposure = "years" }),
        ["aliased"] = ("count ~ x + I(2 * x) + z", Family.NegativeBinomial(), null),
        ["survey"] = ("yes ~ x + f", Family.Binomial(), new() { Weights = Weights.Sampling("w"), Clusters = "g" }),
        ["gamma"] = ("amount ~ x + offset(log(years))", Family.Gamma(Link.Log), null),
        ["tweedie"] = ("loss ~ x", Family.Tweedie(1.5), null),
        ["inflated"] = ("inflated ~ x", Family.ZeroInflated(Family.Poisson(), "~ z"), null),
        ["ordinal"] = ("rating ~ x", Family.Ordinal(), null),
        ["multinomial"] = ("choice ~ x + f", Family.Multinomial(), null),
    };

    [Theory]
    [MemberData(nameof(Names))]
    public void A_source_is_assessed_as_its_rows_are(string name)
    {
        (string formula, Family family, ModelOptions? options) = Models[name];
        GlmFit fit = Glm.FromFormula(formula, Data, family, options).Fit();

        RequireSame(fit.Assess(Data), fit.Assess(Source(Data)), fit.Categories.Count > 2);
    }

    [Theory]
    [InlineData(1, 1 << 17)]
    [InlineData(97, 128)]
    [InlineData(5000, 128)]
    public void Ranks_and_bins_are_exact_even_in_fewer_pools_than_rows(int batchRows, int pools)
    {
        Assessment expected = Counts.Assess(Data), actual = Assessment.Of(Counts, Source(Data, batchRows), Execution.Default, pools);

        RequireSame(expected, actual);
        RequireSame(expected.Calibration(37), actual.Calibration(37));
        foreach (string column in new[] { "x", "h", "g", "w", "factor(h)" })
        {
            RequireSame(expected.ActualAgainstExpected(column), actual.ActualAgainstExpected(column));
        }
    }

    [Theory]
    [InlineData("count")]
    [InlineData("yes")]
    public void Too_many_predictions_to_sort_give_a_stated_bound_and_exact_bins(string response)
    {
        Dataset data = Streams.Simulate(40_000);
        GlmFit fit = Glm.FromFormula($"{response} ~ x + z", data, response is "yes" ? Family.Binomial() : Family.Poisson()).Fit();

        Assessment expected = fit.Assess(data), actual = Assessment.Of(fit, Source(data, 4096), Execution.Default, mostPools: 1000);

        double bound = double.Parse(StatedBound().Match(actual.Warnings.Single()).Groups[1].Value, CultureInfo.InvariantCulture);
        bound.Should().BeLessThan(1e-4);
        (actual.Gini ?? actual.Auc)!.Value.Should().BeApproximately((expected.Gini ?? expected.Auc)!.Value, bound);
        RequireSame(expected.Calibration(), actual.Calibration());
    }

    [Fact]
    public void Rows_that_were_held_out_may_have_new_groups_and_no_clusters()
    {
        Dataset early = Data.Where(row => row.Number("z") < 109), late = Data.Where(row => row.Number("z") > 105);
        GlmFit grouped = Glm.FromFormula("yes ~ x + (1 | g)", early, Family.Binomial()).Fit();
        GlmFit clustered = Glm.FromFormula("yes ~ x", early, Family.Binomial(), new() { Clusters = "g" }).Fit();

        RequireSame(grouped.Assess(late), grouped.Assess(Source(late)));
        RequireSame(clustered.Assess(late.Without("g")), clustered.Assess(Source(late.Without("g"))));
    }

    [Fact]
    public void The_split_into_files_changes_nothing()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        Assessment expected = Counts.Assess(Data), actual = Assessment.Of(Counts, Streams.FilesOf(Data, folder.FullName, 2, 2, 900), Execution.Default, 128);

        RequireSame(expected, actual);
        RequireSame(expected.ActualAgainstExpected("z"), actual.ActualAgainstExpected("z"));
        folder.Delete(recursive: true);
    }

    [Fact]
    public void A_small_source_is_assessed_alike() => RequireSame(Counts.Assess(Data), Counts.Assess(Streams.SourceOf(Data)));

    [Fact]
    public void One_negative_response_among_many_leaves_no_Gini_index()
    {
        Dataset data = Data.With("level", [.. Data.Numbers("level").Select((value, row) => row == 777 ? -1 : value)]);

        Glm.FromFormula("level ~ x", data, Family.Normal()).Fit().Assess(Source(data)).Gini.Should().BeNull();
    }

    [Fact]
    public void A_response_that_the_fit_rules_out_is_named_by_its_row_in_the_source()
    {
        Dataset separated = Data.With("yes", [.. Data.Numbers("yes").Select((value, row) => row >= 1470 ? 0 : value)]);
        GlmFit fit = Glm.FromFormula("yes ~ f", separated, Family.Binomial()).Fit(new() { AllowLimitingFit = true });
        int first = Array.IndexOf(Data.Numbers("yes"), 1, 1470);

        Assessment assessment = fit.Assess(Source(Data));

        assessment.Deviance.Should().Be(double.PositiveInfinity);
        assessment.Warnings.Should().ContainMatch($"*rules out the response of row {first + 1} of the batches*");
    }

    [Fact]
    public void A_later_reading_must_find_the_same_rows()
    {
        Dataset rows = Data;
        Assessment assessment = Counts.Assess(DataSource.FromBatches(() => [rows]));
        rows = Data.Where(row => row.Number("z") < 109);

        assessment.Calibration().Should().HaveCount(10);
        assessment.Invoking(each => each.ActualAgainstExpected("g")).Should().Throw<GlmException>().WithMessage("*has changed*");
    }

    [Fact]
    public void Bad_sources_are_refused()
    {
        Dataset empty = Data.With("x", new double[Data.RowCount].Select(_ => double.NaN).ToArray());

        Counts.Invoking(fit => fit.Assess(Source(Data.Without("years")))).Should().Throw<GlmException>().WithMessage("*'years'*");
        Counts.Invoking(fit => fit.Assess(Source(empty))).Should().Throw<GlmException>().WithMessage("No rows are left*1500 have a missing*");
        Counts.Invoking(fit => fit.Assess(Source(Data)).ActualAgainstExpected("yeras")).Should().Throw<GlmException>().WithMessage("*'yeras'*");
        Counts.Invoking(fit => fit.Assess(Source(Data), new(canceled: true))).Should().Throw<OperationCanceledException>();
    }

    private static DataSource Source(Dataset data, int batchRows = 256) =>
        DataSource.FromBatches(() => [data]).With(new() { BatchRows = batchRows, SampleRows = Streams.SampleRows });

    private static void RequireSame(Assessment expected, Assessment actual, bool hasCategories = false)
    {
        actual.DroppedRows.Should().Equal(expected.DroppedRows);
        actual.Warnings.Should().Equal(expected.Warnings);
        RequireSame(
            [expected.Deviance, expected.LogLikelihood, expected.ObservationCount, expected.Gini, expected.Auc],
            [actual.Deviance, actual.LogLikelihood, actual.ObservationCount, actual.Gini, actual.Auc]);
        if (!hasCategories)
        {
            RequireSame(expected.Calibration(), actual.Calibration());
            RequireSame(expected.ActualAgainstExpected("f"), actual.ActualAgainstExpected("f"));
        }
    }

    private static void RequireSame(NamedList<ActualAndExpected> expected, NamedList<ActualAndExpected> actual)
    {
        static double?[] Numbers(IEnumerable<ActualAndExpected> all) => [.. all.SelectMany(each =>
            new double?[] { each.ObservationCount, each.Exposure, each.Actual, each.Expected, each.StandardDeviation })];

        actual.Select(each => each.Name).Should().Equal(expected.Select(each => each.Name));
        RequireSame(Numbers(expected), Numbers(actual));
    }

    private static void RequireSame(double?[] expected, double?[] actual) => actual.Should().Equal(
        expected, (found, known) => found == known || Math.Abs((found - known) ?? double.NaN) <= 1e-10 * Math.Max(1, Math.Abs(known ?? 0)));

    [GeneratedRegex(@"is within (\S+) of its exact value")]
    private static partial Regex StatedBound();
}
