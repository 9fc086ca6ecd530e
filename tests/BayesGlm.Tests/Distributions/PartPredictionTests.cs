using BayesGlm.Tests.Inference;
using static BayesGlm.Tests.Distributions.PartData;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Distributions;

public class PartPredictionTests
{
    private static readonly Dictionary<string, double[]> R = ReadJson<double[]>("after-fit");

    [Theory]
    [MemberData(nameof(EachKind), MemberType = typeof(PartData))]
    public void Each_quantity_its_average_and_its_effects_match_plain_code(string kind)
    {
        var plain = new PlainFit(kind);
        (GlmFit fit, Dataset few) = (plain.Fit, plain.Data.Where(row => row.Index < 12));
        foreach (string? name in plain.Names)
        {
            double Average(double[] beta, double dx = 0, double dz = 0, string? level = null) =>
                Enumerable.Range(0, 12).Average(row => plain.Quantity(name, plain.Predictors(beta, row, dx, dz, level)));
            void Matches(Func<double[], double> function, Coefficient found) =>
                Close.Absolute(plain.WithError(function), [found.Estimate, found.StandardError], 2e-6 * (1 + Math.Abs(found.Estimate)));
            NamedList<Coefficient> Effects(string column) => name is null ? fit.MarginalEffects(few, column) : fit.MarginalEffects(few, column, name);

            Prediction third = Means(fit, few, name)[2];
            Close.Relative(plain.WithError(beta => plain.Quantity(name, plain.Predictors(beta, 2))), [third.Estimate, third.StandardError], 1e-6);
            Matches(beta => Average(beta), name is null ? fit.PredictAverage(few) : fit.PredictAverage(few, name));
            Matches(beta => (Average(beta, dx: 1e-3) - Average(beta, dx: -1e-3)) / 2e-3, Effects("x")[0]);
            Matches(beta => Average(beta, level: "c") - Average(beta, level: "a"), Effects("f")["fc"]);
            if (!plain.IsOrdinal)
            {
                Matches(beta => (Average(beta, dz: 1e-3) - Average(beta, dz: -1e-3)) / 2e-3, Effects("z")[0]);
            }
        }

        Prediction link = fit.PredictLink(few, plain.IsOrdinal ? "1" : plain.Names.Contains("zero") ? "zero" : plain.Names[1]!)[2];
        double OfLink(double[] at) => at[1] - (plain.IsOrdinal ? at[0] : 0);
        Close.Relative(plain.WithError(beta => OfLink(plain.Predictors(beta, 2))), [link.Estimate, link.StandardError], 1e-6);
    }

    [Fact]
    public void Ordinal_probabilities_and_their_errors_match_clm()
    {
        Dataset wine = Read("wine"), rows = wine.Where(row => row.Index is 0 or 6);
        GlmFit fit = Glm.FromFormula("rating ~ temp + contact", wine, Family.Ordinal()).Fit();

        Close.Relative(R["ordinal probabilities"], fit.PredictProbabilities(rows).ToColumnMajorArray(), 1e-7);
        Close.Relative(R["ordinal errors"], fit.Categories.SelectMany(name => fit.PredictMean(rows, name)).Select(each => each.StandardError), 1e-6);
    }

    [Theory]
    [MemberData(nameof(EachKind), MemberType = typeof(PartData))]
    public void Far_columns_aliases_and_offsets_change_no_prediction_or_residual(string kind)
    {
        var plain = new PlainFit(kind);
        Dataset data = plain.Data;
        GlmFit other = ModelOf(kind, data, "y ~ I(x + 1e6) + f + I(f == 'b') + offset(x / 2)", "~ I(z - 1e6) + I(2 * z) + offset(z / 3)").Fit();

        foreach (string? name in plain.Names)
        {
            Close.Relative(Numbers(Means(plain.Fit, data, name)), Numbers(Means(other, data, name)), 1e-6);
            double[] Effect(GlmFit fit) => (name is null ? fit.MarginalEffects(data, "z") : fit.MarginalEffects(data, "x", name))
                .SelectMany(each => new[] { each.Estimate, each.StandardError }).ToArray();
            Close.Absolute(Effect(plain.Fit), Effect(other), 1e-6);
        }

        Close.Absolute(plain.Fit.Residuals(data).Select(row => row.Value), other.Residuals(data).Select(row => row.Value), 1e-6);
        Close.Absolute(plain.Fit.Influence(data).Select(row => row.CooksDistance), other.Influence(data).Select(row => row.CooksDistance), 1e-6);
    }

    [Theory]
    [MemberData(nameof(EachKind), MemberType = typeof(PartData))]
    public void The_scorer_gives_each_quantity_without_allocating(string kind)
    {
        var plain = new PlainFit(kind);
        GlmFit fit = ModelOf(kind, plain.Data, "y ~ x + f + offset(n / 9)", "~ z + offset(n / 7)").Fit();
        Scorer<Row> scorer = fit.CreateScorer<Row>();
        var record = new Row(plain.Data.Numbers("x")[1], plain.Data.Numbers("z")[1], "b", 2);
        foreach (string? name in plain.Names)
        {
            double Score(Row row) => name is null ? scorer.Predict(row) : scorer.Predict(row, name);
            Close.Relative(Means(fit, plain.Data, name)[1].Estimate, Score(record), 1e-12);
            Action again = () => Score(record);
            SavedFiles.Allocated(again).Should().Be(0);
            Score(record with { N = double.NaN }).Should().Be(double.NaN);
        }

        Refused(() => scorer.Predict(record, "nothing"), "'nothing'");
    }

    [Fact]
    public void An_exposure_multiplies_the_counts_before_the_zeros_are_cut_off()
    {
        var plain = new PlainFit("hurdle");
        GlmFit fit = Glm.FromFormula("y ~ x + f", plain.Data, Family.Hurdle(Family.Poisson(), "~ z"), new() { Exposure = "n" }).Fit();
        double[] at = plain.Predictors(fit.Estimates(), 2);

        Close.Relative(plain.Quantity(null, [at[0] + Math.Log(3), at[1]]), fit.Predict(plain.Data)[2]);
        Dataset none = plain.Data.Where(row => row.Index == 2).With("n", [0.0]);
        Close.Relative(1 - plain.Quantity("zero", at), fit.Predict(none)[0]);
    }

    [Fact]
    public void Without_inflation_everything_is_the_poisson_fits()
    {
        Dataset data = Simulated("hurdle", 150);
        data = data.With("y", data.Numbers("x").Select((x, i) => Math.Round(Math.Exp(1 + (x / 2))) + (i % 2) - (i % 5 == 0 && x < -0.5 ? 1 : 0)));
        GlmFit limit = ModelOf("zinb", data, second: "~ f").Fit(), poisson = Glm.FromFormula("y ~ x + f", data, Family.Poisson()).Fit();

        limit.Coefficients["zero:(Intercept)"].Estimate.Should().Be(double.NegativeInfinity);
        Close.Relative(Numbers(poisson.PredictMean(data)), Numbers(limit.PredictMean(data)), 1e-6);
        Close.Relative(poisson.MarginalEffects(data, "x")[0].StandardError, limit.MarginalEffects(data, "x")[0].StandardError, 1e-6);
        limit.PredictMean(data, "zero").Should().OnlyContain(row => row.Estimate == 0);
        limit.CreateScorer<Row>().Predict(new(0, 0, "a", 1), "size").Should().Be(double.PositiveInfinity);
        limit.PredictResponse(data).Should().Equal(poisson.PredictResponse(data));
        Close.Absolute(poisson.Residuals(data, new() { Kind = ResidualKind.Quantile }).Select(row => row.Value), limit.Residuals(data).Select(row => row.Value), 1e-6);
        Close.Relative(poisson.LogLikelihood!.Value, limit.Assess(data).LogLikelihood!.Value);
        Close.Relative(poisson.WithSandwich(data, SandwichKind.HC3).StandardErrors(), limit.WithSandwich(data, SandwichKind.HC3).StandardErrors()[..4], 1e-6);
        Refused(() => limit.WaldTest("zero:f"), "not finite");
        Refused(() => NormalApproximation.FromFit(limit), "limit");
    }

    [Theory]
    [InlineData("zip")]
    [InlineData("zinb")]
    [InlineData("hurdle")]
    [InlineData("hurdle nb")]
    public void A_level_of_zeros_is_surely_zero_and_rules_out_any_count(string kind)
    {
        Dataset given = Simulated(kind, 150), data = given.With("y", given.Numbers("y").Select((y, i) => i % 3 == 2 ? 0 : y));
        GlmFit fit = ModelOf(kind, data, second: "~ f").Fit(new() { AllowLimitingFit = true });

        fit.Predict(data)[2].Should().Be(0);
        fit.PredictResponse(data)[2].Should().Be(new Interval(0, 0));
        Close.Relative(fit.Deviance, fit.Assess(data).Deviance);
        fit.Residuals(data).Should().OnlyContain(row => double.IsFinite(row.Value));
        fit.Assess(given).Deviance.Should().Be(double.PositiveInfinity);
    }

    [Fact]
    public void A_column_that_separates_the_zeros_has_no_slope_in_what_they_move()
    {
        Dataset given = Simulated("hurdle", 150);
        Dataset data = given.With("y", given.Rows.Select(row => row.Number("z") > 0.5 ? 0 : 1 + row.Number("y")));
        GlmFit fit = ModelOf("hurdle", data, "y ~ x + z").Fit(new() { AllowLimitingFit = true });

        Refused(() => fit.MarginalEffects(data, "z"), "slope in 'z'");
        fit.MarginalEffects(data, "z", "count")[0].StandardError.Should().BePositive();
        fit.MarginalEffects(data, "x")[0].StandardError.Should().BePositive();
    }

    [Theory]
    [InlineData("beta")]
    [InlineData("zip")]
    [InlineData("zinb")]
    [InlineData("hurdle")]
    [InlineData("hurdle nb")]
    [InlineData("sigma")]
    [InlineData("shape")]
    [InlineData("size")]
    public void A_response_interval_has_its_tails_under_the_uncertain_distribution(string kind)
    {
        var plain = new PlainFit(kind);
        GlmFit fit = plain.Fit;
        Dataset few = plain.Data.Where(row => row.Index < 4);
        bool isCount = plain.Names.Contains("zero") || kind == "size";
        (double Score, double Weight)[] grid = [.. Enumerable.Range(-12, 25).Select(k => (k / 2.0, MathNet.Numerics.Distributions.Normal.PDF(0, 1, k / 2.0) / 2))];
        foreach ((int row, Interval interval) in fit.PredictResponse(few, new() { Level = 0.8 }).Index())
        {
            double[] at = plain.Predictors(fit.Estimates(), row);
            double ofMean = fit.PredictLink(few)[row].StandardError, ofSpread = isCount ? 0 : fit.PredictLink(few, plain.Names[1]!)[row].StandardError;
            double AtMost(double y) => grid.Sum(u => grid.Sum(v =>
                u.Weight * v.Weight * plain.AtMost(y, [at[0] + (u.Score * ofMean), at[1] + (v.Score * ofSpread), .. at[2..]])));
            foreach ((double limit, double share) in new[] { (interval.Lower, 0.1), (interval.Upper, 0.9) })
            {
                share.Should().BeInRange(isCount ? AtMost(limit - 1) : AtMost(limit) - 1e-5, AtMost(limit) + 1e-5);
            }
        }
    }

    [Fact]
    public void A_precision_weight_narrows_a_new_response_as_an_offset_would()
    {
        Dataset data = Simulated("sigma", 150);
        Interval[] weighed = ModelOf("sigma", data, weights: Weights.Precision("n")).Fit().PredictResponse(data);
        Interval[] offset = ModelOf("sigma", data, second: "~ z + offset(-log(n) / 2)").Fit().PredictResponse(data);

        Close.Absolute(offset.Select(each => each.Upper), weighed.Select(each => each.Upper), 1e-6);
    }

    [Fact]
    public void Relativities_are_the_means_alone_and_refused_where_zeros_share_in_it()
    {
        Dataset data = Simulated("shape", 150);
        GlmFit fit = ModelOf("shape", data, second: "~ z + f").Fit();
        RelativityTables tables = fit.Relativities();
        Coefficient ratio = fit.Ratios()["fc"], entry = tables.Tables["f"]["c"];

        tables.Tables.Names.Should().Equal("x", "f");
        Close.Relative([ratio.Estimate, ratio.StandardError, Math.Exp(fit.Estimates()[0])], [entry.Estimate, entry.StandardError, tables.BaseRate.Estimate]);
        fit.Terms.Names.Should().Equal("x", "f", "shape:z", "shape:f");
        fit.Factors.Names.Should().Equal("f");
        Refused(() => new PlainFit("zip").Fit.Relativities(), "Use Ratios");
    }

    private static IReadOnlyList<Prediction> Means(GlmFit fit, Dataset rows, string? name) => name is null ? fit.PredictMean(rows) : fit.PredictMean(rows, name);

    private static double[] Numbers(IEnumerable<Prediction> rows) => [.. rows.SelectMany(row => new[] { row.Estimate, row.StandardError })];

    public readonly record struct Row(double X, double Z, string F, double N);
}
