using BayesGlm.Tests.Groups;
using BayesGlm.Tests.Inference;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Distributions;

public class GroupedPartTests
{
    private const string Formula = "y ~ x + (1 | g)";

    private static readonly FitOptions Full = new() { Restricted = false };

    [Theory]
    [MemberData(nameof(PartData.EachKind), MemberType = typeof(PartData))]
    public void A_loaded_fit_and_its_scorer_predict_as_the_fit_does(string kind)
    {
        Dataset data = Simulated(kind);
        Row[] records = [new(0.3, -1, "g03"), new(-1, 0.5, "new")];
        Dataset rows = Dataset.Empty.With("x", [0.3, -1]).With("z", [-1, 0.5]).With("g", ["g03", "new"]);
        foreach (string formula in new[] { Formula, "y ~ s(x, k = 5) + (1 | g)", "y ~ s(x, k = 5)" })
        {
            GlmFit fit = PartData.ModelOf(kind, data, formula).Fit();
            using var file = new MemoryStream();
            fit.Save(file);
            file.Position = 0;

            GlmFit loaded = GlmFit.Load(file);

            loaded.ToString().Should().Be(fit.ToString());
            Means(loaded, rows).Select(each => (each.Estimate, each.StandardError)).Should().Equal(Means(fit, rows).Select(each => (each.Estimate, each.StandardError)));
            Scorer<Row> scorer = loaded.CreateScorer<Row>();
            Close.Relative(Means(fit, rows).Select(each => each.Estimate), records.Select(record => FirstMean(scorer, fit, record)), 1e-12);
        }
    }

    [Theory]
    [MemberData(nameof(PartData.EachKind), MemberType = typeof(PartData))]
    public void A_new_group_brings_its_variance_to_the_mean_and_none_to_a_part(string kind)
    {
        GlmFit fit = PartData.ModelOf(kind, Simulated(kind), Formula).Fit();
        Dataset row = Dataset.Empty.With("x", [0.3]).With("z", [1.0]).With("g", ["new"]);
        double Variance(GlmFit model, string? name) => Math.Pow((name is null ? model.PredictLink(row) : model.PredictLink(row, name))[0].StandardError, 2);
        string? ofMean = fit.Categories is [string first, ..] ? first : null;

        Close.Relative(Math.Pow(fit.Groups["g"].StandardDeviations[0], 2), Variance(fit, ofMean) - Variance(fit.WithoutGroups(), ofMean));
        foreach (string part in fit.Family.Definition.Parts.Select(each => each.Name))
        {
            Close.Relative(Variance(fit.WithoutGroups(), part), Variance(fit, part));
        }
    }

    [Theory]
    [InlineData("fit-ordinal-groups", "probit", "y ~ s(x, k = 4) + (1 | g)")]
    [InlineData("fit-zero-inflated-groups", "zinb", Formula)]
    public void A_kept_file_still_means_what_a_fresh_fit_does(string file, string kind, string formula)
    {
        Dataset data = Simulated(kind);
        GlmFit fit = PartData.ModelOf(kind, data, formula).Fit();

        GlmFit kept = GlmFit.Load(SavedFiles.Fixture(file, fit.Save, version: 2));

        Close.Relative(Means(fit, data).Select(each => each.Estimate), Means(kept, data).Select(each => each.Estimate), 1e-4);
        Close.Relative(Means(fit, data).Select(each => each.StandardError), Means(kept, data).Select(each => each.StandardError), 1e-3);
    }

    [Theory]
    [MemberData(nameof(PartData.EachKind), MemberType = typeof(PartData))]
    public void A_test_of_terms_is_twice_the_gain_between_two_fits(string kind)
    {
        Dataset data = Simulated(kind);
        Glm Model(string formula, string second = "~ z") => PartData.ModelOf(kind, data, formula, second);
        Glm model = Model("y ~ x + f + (1 | g)");
        double Loss(Glm smaller) => 2 * (model.Fit(Full).LogLikelihood - smaller.Fit(Full).LogLikelihood)!.Value;
        double Statistic(DevianceTable table, string term) => table.Terms[term].Test!.Statistic;

        (DevianceTable dropped, DevianceTable added) = (model.DropOneTests(), model.SequentialTests());

        Close.Absolute(Loss(Model("y ~ f + (1 | g)")), Statistic(dropped, "x"), 1e-5);
        Close.Absolute(Loss(Model("y ~ x + f")), Statistic(dropped, "(1 | g)"), 1e-5);
        Close.Absolute(Loss(Model("y ~ x")), model.Compare(Model("y ~ x")).Deviance!.Statistic, 1e-5);
        Close.Absolute(Loss(Model("y ~ (1 | g)", "~ 1")), added.Terms.Sum(term => term.Test!.Statistic), 1e-5);
        Close.Absolute(Loss(Model(Formula, "~ 1")), model.Compare(Model(Formula, "~ 1")).Deviance!.Statistic, 1e-5);
    }

    [Fact]
    public void Inflation_is_tested_at_its_limit()
    {
        Dataset data = Simulated("zip");
        Glm larger = PartData.ModelOf("zip", data, Formula, "~ 1"), smaller = Glm.FromFormula(Formula, data, Family.Poisson());

        HypothesisTest test = larger.Compare(smaller).Deviance!;

        Close.Relative(2 * (larger.Fit().LogLikelihood - smaller.Fit().LogLikelihood)!.Value, test.Statistic);
        Close.Relative(MathNet.Numerics.SpecialFunctions.Erfc(Math.Sqrt(test.Statistic / 2)) / 2, test.PValue, 1e-6);
        Refused(() => larger.Compare(Glm.FromFormula("y ~ x", data, Family.Poisson())), "same group terms");
    }

    [Fact]
    public void Two_ordered_categories_are_the_binomial_model()
    {
        Dataset data = Simulated("logit");
        data = data.With("high", data.Rows.Select(row => row.Number("y") > 2 ? 1.0 : 0));
        foreach (FitOptions options in new[] { Full, new() { Restricted = true } })
        {
            GlmFit binomial = Glm.FromFormula("high ~ x + f + (1 | g)", data, Family.Binomial()).Fit(options);

            GlmFit fit = Glm.FromFormula("high ~ x + f + (1 | g)", data, Family.Ordinal()).Fit(options);

            Close.Relative(binomial.LogLikelihood!.Value, fit.LogLikelihood!.Value);
            Close.Relative(binomial.PredictMean(data).Select(each => each.Estimate), fit.PredictMean(data, "1").Select(each => each.Estimate), 1e-5);
            Close.Relative(binomial.PredictMean(data).Select(each => each.StandardError), fit.PredictMean(data, "1").Select(each => each.StandardError), 1e-4);
        }
    }

    [Theory]
    [InlineData("Reaction ~ Days + (Days | Subject)")]
    [InlineData("Reaction ~ s(Days, k = 5) + (1 | Subject)")]
    [InlineData("Reaction ~ s(Days, k = 5)")]
    public void A_constant_sigma_gives_the_linear_model_by_REML(string formula)
    {
        GlmFit linear = Glm.FromFormula(formula, GroupData.Sleep, Family.Normal()).Fit();

        GlmFit fit = Glm.FromFormula(formula, GroupData.Sleep, Family.Normal(), new() { DispersionFormula = "~ 1" }).Fit();

        Close.Relative(linear.Dispersion, fit.Dispersion, 1e-5);
        Close.Relative(linear.Predict(GroupData.Sleep), fit.Predict(GroupData.Sleep), 1e-5);
        Close.Relative(linear.Coefficients[0].StandardError, fit.Coefficients[0].StandardError, 1e-3);
    }

    [Theory]
    [InlineData("probit")]
    [InlineData("zinb")]
    [InlineData("sigma")]
    public void Weights_stand_for_copies_of_rows_or_of_groups(string kind)
    {
        Dataset data = Simulated(kind);
        GlmFit ofRows = PartData.ModelOf(kind, Copied(data, relabels: false), Formula).Fit(Full);
        GlmFit ofGroups = PartData.ModelOf(kind, Copied(data, relabels: true), Formula).Fit(Full);

        GlmFit counted = PartData.ModelOf(kind, data, Formula, weights: Weights.Frequency("n")).Fit(Full);
        GlmFit sampled = PartData.ModelOf(kind, data, Formula, weights: Weights.Sampling("n")).Fit();

        Close.Relative(ofRows.LogLikelihood!.Value, counted.LogLikelihood!.Value);
        Close.Relative(ofRows.Coefficients.Select(each => each.StandardError), counted.Coefficients.Select(each => each.StandardError), 1e-4);
        Close.Absolute(ofGroups.Coefficients.Select(each => each.Estimate), sampled.Coefficients.Select(each => each.Estimate), 1e-4);
        sampled.Coefficients.Should().OnlyContain(each => each.DegreesOfFreedom == 19 && each.StandardError > 0);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_tight_prior_on_a_part_is_an_offset(bool isRestricted)
    {
        Dataset data = Simulated("zip");
        GlmFit known = PartData.ModelOf("zip", data, Formula, "~ offset(0.5 * z)").Fit(new() { Restricted = isRestricted });

        GlmFit fit = PartData.ModelOf("zip", data, Formula).WithPrior(Prior.Flat.For("zero:z", Prior.Normal(0.5, 1e-5))).Fit(new() { Restricted = isRestricted });

        Close.Absolute(known.Coefficients.Select(each => each.Estimate), fit.Coefficients.Take(3).Select(each => each.Estimate), 1e-5);
        Close.Relative(known.Coefficients.Select(each => each.StandardError), fit.Coefficients.Take(3).Select(each => each.StandardError), 1e-3);
    }

    [Theory]
    [InlineData("y ~ x + (1 | g)")]
    [InlineData("y ~ s(x, k = 5) + (1 | g)")]
    public void Groups_can_take_both_inflation_and_size_to_their_limits(string formula)
    {
        // Within a group the counts vary less than Poisson ones.
        Dataset data = Simulated("zip");
        data = data.With("y", data.Rows.Select((row, i) => Math.Floor(Math.Exp((0.2 * (i % 20)) - 1.5 + (0.3 * row.Number("x"))) + (0.1 * (i / 20)))));
        GlmFit poisson = Glm.FromFormula(formula, data, Family.Poisson()).Fit();
        PartData.ModelOf("zinb", data, "y ~ x", "~ 1").Fit().Family.Size.Should().BeLessThan(2);

        GlmFit fit = PartData.ModelOf("zinb", data, formula, "~ 1").Fit();

        (fit.Coefficients["zero:(Intercept)"].Estimate, fit.Family.Size).Should().Be((double.NegativeInfinity, double.PositiveInfinity));
        fit.Warnings.Should().ContainMatch("The maximum is a limit*");
        Close.Relative(poisson.LogLikelihood!.Value, fit.LogLikelihood!.Value, 1e-6);
        Close.Relative(poisson.PredictMean(data).Select(each => each.StandardError), fit.PredictMean(data).Select(each => each.StandardError), 1e-3);
    }

    [Fact]
    public void Groups_can_bring_back_inflation_that_has_run_off_without_them()
    {
        // Two zeros among large counts are no surprise until each group has a mean of its own.
        Dataset data = Simulated("zip");
        data = data.With("y", data.Rows.Select((_, i) => i is 18 or 19 ? 0 : Math.Floor(Math.Exp(0.2 * (i % 20))) + (i / 20 % 3)));
        PartData.ModelOf("zinb", data, "y ~ 1", "~ 1").Fit().Coefficients["zero:(Intercept)"].Estimate.Should().Be(double.NegativeInfinity);

        GlmFit fit = PartData.ModelOf("zinb", data, "y ~ (1 | g)", "~ 1").Fit();

        Close.Absolute(Math.Log(2.0 / 198), fit.Coefficients["zero:(Intercept)"].Estimate, 0.3);
    }

    [Theory]
    [InlineData("logit", 4, "fc", false)]
    [InlineData("logit", 4, "fc", true)]
    [InlineData("hurdle", 1, "fc", false)]
    [InlineData("hurdle", 1, "fc", true)]
    public void A_separated_level_is_refused_or_left_out(string kind, double response, string infinite, bool isRestricted)
    {
        Dataset data = Simulated(kind);
        data = data.With("y", data.Rows.Select((row, i) => i % 3 == 2 ? response : row.Number("y")));
        Glm model = PartData.ModelOf(kind, data, "y ~ x + f + (1 | g)");
        GlmFit rest = PartData.ModelOf(kind, data.Where(row => row.Text("f") != "c"), "y ~ x + f + (1 | g)").Fit(new() { Restricted = isRestricted });

        GlmFit fit = model.Fit(new() { AllowLimitingFit = true, Restricted = isRestricted });

        model.Invoking(each => each.Fit()).Should().Throw<SeparationException>();
        double.IsInfinity(fit.Coefficients[infinite].Estimate).Should().BeTrue();
        Close.Relative([rest.Coefficients["x"].Estimate, rest.Coefficients["x"].StandardError], [fit.Coefficients["x"].Estimate, fit.Coefficients["x"].StandardError], 1e-4);
    }

    [Fact]
    public void Groups_that_each_keep_to_one_category_are_warned_of()
    {
        Dataset data = Simulated("logit");
        data = data.With("y", data.Rows.Select((_, i) => i % 4 % 3));

        GlmFit fit = PartData.ModelOf("logit", data, "y ~ (1 | g)").Fit(new() { AllowUnconverged = true, MaxIterations = 40 });

        fit.Warnings.Should().ContainMatch("No level of 'g' has rows in two categories*");
    }

    [Fact]
    public void The_multinomial_still_has_no_groups() =>
        Refused(() => Glm.FromFormula("f ~ x + (1 | g)", Simulated("logit"), Family.Multinomial()).Fit(), "one mean");

    private static Dataset Simulated(string kind) => PartData.Simulated(kind, 200, groupSpread: 0.7);

    private static IReadOnlyList<Prediction> Means(GlmFit fit, Dataset rows) =>
        fit.Categories is [string first, ..] ? fit.PredictMean(rows, first) : fit.PredictMean(rows);

    private static double FirstMean(Scorer<Row> scorer, GlmFit fit, Row record)
    {
        if (fit.Categories is [])
        {
            return scorer.Predict(record);
        }

        double[] probabilities = new double[fit.Categories.Count];
        scorer.PredictProbabilities(record, probabilities);
        return probabilities[0];
    }

    private static Dataset Copied(Dataset data, bool relabels)
    {
        var copies = (from row in data.Rows from copy in Enumerable.Range(0, (int)row.Number("n")) select (Row: row, Copy: relabels ? copy : 0)).ToArray();
        return "yxz".Aggregate(
            Dataset.Empty.With("g", copies.Select(each => $"{each.Row.Text("g")}-{each.Copy}")),
            (copied, name) => copied.With($"{name}", copies.Select(each => each.Row.Number($"{name}"))));
    }

    public sealed record Row(double X, double Z, string G);
}
