using BayesGlm.Tests.Inference;
using BayesGlm.Tests.Sampling;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using static BayesGlm.Tests.Distributions.PartData;

namespace BayesGlm.Tests.Distributions;

/// <summary>What is made from the draws of a family with parts.</summary>
public sealed class PartDrawsTests
{
    private static readonly SampleOptions Options = new() { Draws = 2_000, Chains = 2, Seed = 1 }, Few = new() { Draws = 40, Chains = 1, Seed = 1 };

    [Theory]
    [MemberData(nameof(EachKind), MemberType = typeof(PartData))]
    public void Log_likelihoods_are_the_plain_ones_with_every_offset(string kind)
    {
        Dataset data = Simulated(kind, 60);
        Posterior draws = ModelOf(kind, data, "y ~ x + f + offset(z / 4)", "~ z + offset(x / 5)").Sample(Few);

        Close.Absolute(Enumerable.Range(0, 60).Select(Plain), draws.PointwiseLogLikelihood(data).Select(row => row.Draws[3]), 1e-9);

        double Plain(int i)
        {
            double[] at = PlainRows.Predictors(data.Row(i), draws, 3);
            at[0] += data.Row(i).Number("z") / 4;
            at[1] += draws.Coefficients.Names[0] == "1|2" ? 0 : data.Row(i).Number("x") / 5;
            return PlainLikelihood.Of(kind, data.Row(i).Number("y"), at);
        }
    }

    [Theory]
    [InlineData("sigma", -0.5)]
    [InlineData("shape", 1)]
    [InlineData("beta", 1)]
    [InlineData("zinb", 0)]
    public void A_precision_weight_moves_the_spread_or_multiplies_the_log_density(string kind, double power)
    {
        Dataset data = Simulated(kind, 60);
        Glm model = ModelOf(kind, data, weights: Weights.Precision("n"));
        Posterior draws = model.Sample(new() { Draws = 400, Chains = 1, Seed = 1 });
        double[] at = PlainRows.Predictors(data.Row(3), draws, 0);
        at[1] += power * Math.Log(4);
        IReadOnlyList<Marginal> rows = draws.PointwiseLogLikelihood(data);
        LeaveOneOutScore score = model.LeaveOneOut(draws, new() { MaxRefits = 0 });

        Close.Absolute((power == 0 ? 4 : 1) * PlainLikelihood.Of(kind, data.Row(3).Number("y"), at), rows[3].Draws[0], 1e-9);
        Close.Relative(rows.Sum(row => Math.Log(row.Draws.Average(Math.Exp))), score.Elpd + score.EffectiveParameters);
    }

    [Fact]
    public void A_precision_weight_narrows_new_responses_and_replicates()
    {
        Dataset data = Simulated("sigma", 200);
        Posterior draws = ModelOf("sigma", data, weights: Weights.Precision("n")).Sample(Options);
        double expected = draws.Predict(data, "sigma")[3].Mean / 2;

        Close.Relative(expected, draws.PredictResponse(data)[3].Minus(draws.Predict(data)[3]).StandardDeviation, 0.06);
        Close.Relative(expected, draws.Check(data, y => y[3]).Replicates.Minus(draws.Predict(data)[3]).StandardDeviation, 0.06);
    }

    [Theory]
    [MemberData(nameof(EachKind), MemberType = typeof(PartData))]
    public void New_responses_totals_and_replicates_have_the_predicted_means(string kind)
    {
        Dataset data = Simulated(kind, 60, groupSpread: 0.3);
        Posterior draws = ModelOf(kind, data, "y ~ x + offset(z / 4) + (1 | g)", "~ z + offset(x / 5)").WithPrior(Prior.WeaklyInformative).Sample(Options);
        string? category = draws.Coefficients.Names[0] == "1|2" ? "3" : null;
        IReadOnlyList<Marginal> means = category is null ? draws.Predict(data) : draws.Predict(data, category);
        Marginal sum = new("sum", [.. means.Select(row => Vector<double>.Build.DenseOfEnumerable(row.Draws)).Aggregate((a, b) => a + b)], draws.State);

        MonteCarlo.HasMean(0, draws.PredictResponse(data, new() { Category = category })[1].Minus(means[1]));
        MonteCarlo.HasMean(0, draws.PredictTotal(data, new() { Category = category }).Minus(sum));
        MonteCarlo.HasMean(0, draws.Check(data, y => y.Sum(), new() { Category = category }).Replicates.Minus(sum));
    }

    [Fact]
    public void Each_part_is_predicted_for_tables_and_records_but_has_no_responses()
    {
        Dataset data = Simulated("zinb", 100);
        Posterior draws = ModelOf("zinb", data, "y ~ x").Sample(Few);
        double[] at = PlainRows.Predictors(data.Row(0), draws, 5);
        Dictionary<string, object> record = new() { ["x"] = data.Row(0).Number("x"), ["z"] = data.Row(0).Number("z") };
        var scorer = draws.CreateScorer<Dictionary<string, object>>();
        (string Part, double Value)[] parts = [("count", Math.Exp(at[0])), ("zero", 1 / (1 + Math.Exp(-at[1]))), ("size", Math.Exp(at[2]))];

        parts.Should().AllSatisfy(each =>
            Close.Relative([each.Value, each.Value], [draws.Predict(data, each.Part)[0].Draws[5], scorer.PredictMean(record, each.Part).Draws[5]]));
        Close.Relative(parts[0].Value * (1 - parts[1].Value), draws.Predict(data)[0].Draws[5]);
        Close.Relative(draws.Predict(data)[0].Mean, scorer.Predict(record));
        draws.Invoking(each => each.PredictResponse(data, new() { Category = "zero" })).Should().Throw<GlmException>().WithMessage("*Leave the category out*");
        draws.Invoking(each => each.Check(data, y => y[0], new() { Category = "zero" })).Should().Throw<GlmException>().WithMessage("*Leave the category out*");
    }

    [Fact]
    public void Counts_of_ordered_categories_have_the_multinomial_probability()
    {
        Dataset data = Dataset.Empty.With("a", [5, 2, 0]).With("b", [3, 4, 2]).With("c", [1, 3, 6]).With("x", [0, 1, 2]);
        Posterior draws = Glm.FromFormula("cbind(a, b, c) ~ x", data, Family.Ordinal(Link.Probit)).Sample(Few);
        double[] chances = [.. "abc".Select(category => draws.Predict(data, $"{category}")[2].Draws[0])], scored = new double[3];
        draws.CreateScorer<Dictionary<string, object>>().PredictProbabilities(new() { ["x"] = 2.0 }, scored);

        Close.Relative(Math.Log(28 * Math.Pow(chances[1], 2) * Math.Pow(chances[2], 6)), draws.PointwiseLogLikelihood(data)[2].Draws[0]);
        Close.Relative(draws.Predict(data, "b")[2].Mean, scored[1]);
    }

    /// <summary>The group's effect is integrated over a grid here, in each draw.</summary>
    [Theory]
    [InlineData("cloglog")]
    [InlineData("zinb")]
    [InlineData("sigma")]
    public void A_group_that_is_left_out_has_its_effect_integrated_in_the_mean_alone(string kind)
    {
        Dataset data = Simulated(kind, 60, groupSpread: 0.5);
        Glm model = ModelOf(kind, data, "y ~ x + (1 | g)").WithPrior(Prior.WeaklyInformative);
        Posterior draws = model.Sample(new() { Draws = 200, Chains = 1, Seed = 1 });
        double Chance(int draw) => Enumerable.Range(-120, 241).Select(node => node / 20.0).Sum(normal =>
            Normal.PDF(0, 1, normal) / 20 * Math.Exp(Enumerable.Range(0, 3).Select(k => data.Row(20 * k)).Sum(row =>
            {
                double[] at = PlainRows.Predictors(row, draws, draw);
                at[0] += normal * draws.Groups["g"].StandardDeviations[0].Draws[draw];
                return PlainLikelihood.Of(kind, row.Number("y"), at);
            })));

        LeftOutRow first = model.LeaveOneOut(draws, new() { Groups = "g", MaxRefits = 0 }).Rows[0];
        Close.Absolute(-Math.Log(Enumerable.Range(0, 200).Average(draw => 1 / Chance(draw))), first.Elpd, 0.03);
    }

    [Fact]
    public void An_outlier_is_refitted_under_the_prior_of_all_the_rows()
    {
        double[] counts = [0, 0, 0, 0, 1, 2, 1, 3, 2, 0, 1, 2, 30];
        static Glm Model(double[] y) => Glm.FromFormula("y ~ 1", Dataset.Empty.With("y", y), Family.ZeroInflated(Family.Poisson()));
        LeftOutRow outlier = Model(counts).LeaveOneOut(Model(counts).Sample(Options)).Rows[^1];

        // The evidence by a grid, with the default prior of the zeros.
        static double Evidence(double[] y) => Math.Log((
            from mean in Enumerable.Range(-100, 250)
            from zero in Enumerable.Range(-120, 180)
            select Normal.PDF(0, 2.5, zero / 10.0) * Math.Exp(y.Sum(count => PlainLikelihood.Of("zip", count, [mean / 50.0, zero / 10.0])))).Sum());
        outlier.IsRefitted.Should().BeTrue();
        Close.Absolute(Evidence(counts) - Evidence(counts[..^1]), outlier.Elpd, 1.5);
    }

    [Fact]
    public void Draws_from_another_offset_of_a_part_are_not_taken_for_the_models_own()
    {
        Dataset data = Simulated("zip", 60);
        Glm Model(string column) => ModelOf("zip", data.With("o", [.. Enumerable.Range(0, 60).Select(i => data.Row(i).Number(column) / 9)]), second: "~ offset(o)");

        Model("x").Invoking(model => model.LeaveOneOut(Model("z").Sample(Few))).Should().Throw<GlmException>().WithMessage("*other data*");
    }

    [Fact]
    public void Power_scaling_finds_that_a_default_prior_decides_the_inflation()
    {
        Glm model = ModelOf("zip", PlainRows.PoissonCounts(), second: "~ 1");
        PowerScaling scaling = model.PowerScale(model.Sample(Options));

        scaling.Parameters["zero:(Intercept)"].Prior.Should().BeGreaterThan(0.05);
        scaling.Parameters["x"].Prior.Should().BeLessThan(0.05);
    }

    [Theory]
    [InlineData("logit", "posterior-ordinal")]
    [InlineData("zinb", "posterior-zero-inflated")]
    public void Saved_draws_and_the_kept_files_mean_what_fresh_ones_do(string kind, string file)
    {
        Dataset data = Simulated(kind, 60);
        Posterior draws = ModelOf(kind, data, "y ~ x").Sample(new() { Draws = 8, Chains = 1, Seed = 1 });
        Posterior loaded = Posterior.Load(SavedFiles.Stream(SavedFiles.Text(draws.Save))), kept = Posterior.Load(SavedFiles.Fixture(file, draws.Save, version: 2));
        using var csv = new StringWriter();
        loaded.WriteCsv(csv);

        loaded.ToString().Should().Be(draws.ToString());
        loaded.PointwiseLogLikelihood(data)[0].Draws.Should().Equal(draws.PointwiseLogLikelihood(data)[0].Draws);
        csv.ToString().Split('\n')[0].Should().ContainAll(draws.Coefficients.Names);
        Close.Absolute(PlainLikelihood.Of(kind, data.Row(0).Number("y"), PlainRows.Predictors(data.Row(0), kept, 7)), kept.PointwiseLogLikelihood(data)[0].Draws[7], 1e-9);
    }

    [Theory]
    [InlineData("logit", "2")]
    [InlineData("beta", "precision")]
    [InlineData("hurdle", "zero")]
    public void The_draws_are_plotted(string kind, string part)
    {
        Dataset data = Simulated(kind, 60);
        Posterior draws = ModelOf(kind, data).Sample(Few);

        new[] { draws.PlotCoefficients(), draws.PlotCurve(data, kind == "logit" ? "x" : "z", new() { Category = part }), draws.PlotReplicates(data, new() { Category = kind == "logit" ? part : null }) }
            .Should().OnlyContain(plot => plot.GetPlottables().Any());
    }
}
