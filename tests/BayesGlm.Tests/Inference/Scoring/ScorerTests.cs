using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Inference;

public class ScorerTests
{
    private static readonly Row[] Records = [.. VariedFits.NewRows.Rows.Select(row => new Row(
        row.Number("x"), row.Number("twice"), row.Number("z"), row.Text("a"), row.Text("b"), row.Number("flag") == 1, row.Number("k"), row.Number("my var"), row.Number("x2")))];

    public static TheoryData<string> Names => [.. VariedFits.Names];

    [Theory]
    [MemberData(nameof(Names))]
    public void One_record_at_a_time_agrees_with_Predict_and_allocates_nothing(string name)
    {
        GlmFit fit = VariedFits.Get(name);
        Scorer<Row> scorer = fit.CreateScorer<Row>();
        double[] expected = VariedFits.Predictions(fit), found = new double[expected.Length];
        Score(scorer, found);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Score(scorer, found);

        GC.GetAllocatedBytesForCurrentThread().Should().Be(before);
        Close.Relative(expected, found, 1e-12);
    }

    [Fact]
    public void The_mean_is_the_exposure_times_the_offset_times_the_relativities()
    {
        GlmFit fit = VariedFits.Get("exposure");
        double[] b = [.. fit.Coefficients.Select(coefficient => coefficient.Estimate)];
        Close.Relative(2.5 * 3 * Math.Exp(b[0] + b[2] + (0.5 * b[3])), fit.CreateScorer<Row>().Predict(Records[0] with { A = "lo", X = 0.5, Z = 3, MyVar = 2.5 }), 1e-13);
    }

    [Fact]
    public void Limits_are_exact_and_what_is_not_estimable_is_NaN()
    {
        Scorer<Row> separated = VariedFits.Get("separated").CreateScorer<Row>(), aliased = VariedFits.Get("aliased").CreateScorer<Row>();
        (separated.Predict(Records[0] with { A = "hi" }), separated.Predict(Records[0] with { A = "Mid" })).Should().Be((1, 0));
        separated.Predict(Records[0] with { A = "lo" }).Should().BeInRange(0.01, 0.99);
        double.IsFinite(aliased.Predict(Records[0] with { X = 3, Twice = 6 })).Should().BeTrue();
        aliased.Predict(Records[0] with { X = 3, Twice = 5 }).Should().Be(double.NaN);
    }

    [Fact]
    public void A_missing_value_gives_NaN_even_beside_an_unseen_level()
    {
        Scorer<Row> scorer = VariedFits.Get("exposure").CreateScorer<Row>();
        Row[] lacking = [Records[0] with { A = null }, Records[0] with { X = null }, Records[0] with { Z = double.NaN }, Records[0] with { MyVar = null }, Records[0] with { A = "new", X = null }];
        lacking.Should().AllSatisfy(record => scorer.Predict(record).Should().Be(double.NaN));
    }

    [Fact]
    public void An_unseen_level_carries_its_column_and_level()
    {
        Scorer<Row> scorer = VariedFits.Get("transforms").CreateScorer<Row>();
        var text = FluentActions.Invoking(() => scorer.Predict(Records[0] with { A = "mid" }))
            .Should().ThrowExactly<UnseenLevelException>().Which;
        var number = FluentActions.Invoking(() => scorer.Predict(Records[0] with { K = 7 }))
            .Should().ThrowExactly<UnseenLevelException>().Which;
        (text.Column, text.Level, number.Column, number.Level).Should().Be(("a", "mid", "k", "7"));

        // The formula only asks whether b is 'u'.
        scorer.Predict(Records[0] with { B = "new" }).Should().Be(scorer.Predict(Records[0] with { B = "v" }));
    }

    [Fact]
    public void Bad_values_are_refused_by_name()
    {
        Scorer<Row> scorer = VariedFits.Get("exposure").CreateScorer<Row>();
        Refused(() => scorer.Predict(Records[0] with { MyVar = -1 }), "exposure", "'my var'", "the record");
        Refused(() => scorer.Predict(Records[0] with { Z = -1 }), "log(z)", "the record");
        Refused(() => scorer.Predict(Records[0] with { X = double.PositiveInfinity }), "'x'");
        FluentActions.Invoking(() => scorer.Predict(null!)).Should().ThrowExactly<ArgumentNullException>();

        Scorer<Row> product = Glm.FromFormula("y ~ x:z", VariedFits.Rows, Family.Poisson()).Fit().CreateScorer<Row>();
        Refused(() => product.Predict(Records[0] with { X = 1e200, Z = 1e200 }), "too large");
    }

    [Fact]
    public void Each_family_points_to_its_own_method()
    {
        Scorer<Row> multinomial = VariedFits.Get("multinomial").CreateScorer<Row>();
        Refused(() => multinomial.Predict(Records[0]), "PredictProbabilities");
        Refused(() => multinomial.PredictProbabilities(Records[0], new double[2]), "3 categories");
        Refused(() => VariedFits.Get("tweedie").CreateScorer<Row>().PredictProbabilities(Records[0], new double[2]), "Use Predict");
    }

    [Fact]
    public void Threads_share_a_scorer()
    {
        Scorer<Row> scorer = VariedFits.Get("transforms").CreateScorer<Row>();
        Row[] records = [.. Enumerable.Range(0, 20_000).Select(i => Records[i % Records.Length] with { X = i / 1e4 })];
        records.AsParallel().AsOrdered().WithDegreeOfParallelism(4).Select(scorer.Predict).Should().Equal(records.Select(scorer.Predict));
    }

    private static void Score(Scorer<Row> scorer, double[] results)
    {
        int width = results.Length / Records.Length;
        for (int i = 0; i < Records.Length; i++)
        {
            if (width == 1)
            {
                results[i] = scorer.Predict(Records[i]);
            }
            else
            {
                scorer.PredictProbabilities(Records[i], results.AsSpan(i * width, width));
            }
        }
    }

    private sealed record Row(double? X, double Twice, double Z, string? A, string? B, bool Flag, double K, double? MyVar, double X2, int X1 = 1, int One = 1);
}
