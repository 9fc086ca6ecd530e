using MathNet.Numerics.Statistics;
using static BayesGlm.Tests.Distributions.PartData;

namespace BayesGlm.Tests.Distributions;

public sealed class PartPriorTests
{
    [Theory]
    [MemberData(nameof(EachKind), MemberType = typeof(PartData))]
    public void The_mode_levels_the_plain_log_posterior(string kind)
    {
        Dataset data = Simulated(kind, 80);
        GlmFit fit = ModelOf(kind, data).WithPrior(Prior.StudentT(4, 0.1, 0.3).For("f", 0, 0.2)).Fit();
        IReadOnlyList<string> names = fit.Coefficients.Names;
        double OfPrior(string name, double value) => name.Contains('|') || name.Contains('(') ? 0
            : name[0] == 'f' ? -Math.Pow(value / 0.2, 2) / 2
            : -2.5 * Math.Log(1 + (Math.Pow((value - 0.1) / 0.3, 2) / 4));
        double Moved(int j, double step)
        {
            double[] values = [.. fit.Coefficients.Select((each, k) => each.Estimate + (k == j ? step : 0))];
            return PlainRows.LogLikelihood(kind, data, names, values) + names.Zip(values, OfPrior).Sum();
        }

        names.Select((_, j) => (Moved(j, 1e-5) - Moved(j, -1e-5)) / 2e-5).Should().AllSatisfy(slope => Close.Absolute(0, slope, 1e-5));
    }

    [Fact]
    public void A_term_of_a_part_takes_a_prior_apart_from_the_same_term_of_the_mean()
    {
        GlmFit fit = ModelOf("zip", Simulated("zip"), second: "~ f").WithPrior(Prior.Flat.For("zero:f", 1, 1e-5)).Fit();

        Close.Absolute([1, 1], [fit.Coefficients["zero:fb"].Estimate, fit.Coefficients["zero:fc"].Estimate], 1e-6);
        fit.Coefficients["fb"].StandardError.Should().BeGreaterThan(0.01);
    }

    [Fact]
    public void The_weak_prior_has_the_numbers_of_the_manual()
    {
        Dataset data = Simulated("sigma");
        double Deviation(string column) => Enumerable.Range(0, data.RowCount).Select(i => data.Row(i).Number(column)).StandardDeviation();

        ModelOf("sigma", data, second: "~ z + f").WithPrior(Prior.WeaklyInformative).Fit().ToString().Should().ContainAll(
            FormattableString.Invariant($"predictor of sigma at the columns' means normal(mean {Math.Log(Deviation("y")):G6}, sd 2.5)"),
            FormattableString.Invariant($"{2.5 * Deviation("y") / Deviation("x"):G4} for x"),
            FormattableString.Invariant($"{1.25 / Deviation("z"):G4} for sigma:z, 2.5 for sigma:fb"));
    }

    [Theory]
    [MemberData(nameof(EachKind), MemberType = typeof(PartData))]
    public void The_weak_prior_does_not_depend_on_origins_or_units(string kind)
    {
        Dataset data = Simulated(kind, 60);
        double Deviance(string formula, string second) => ModelOf(kind, data, formula, second).WithPrior(Prior.WeaklyInformative).Fit().Deviance;

        Close.Relative(Deviance("y ~ x", "~ z"), Deviance("y ~ I(50 + 7 * x) + offset(3 + 0 * x)", "~ I(z / 9 - 4) + offset(2 + 0 * z)"), 1e-7);
    }

    [Theory]
    [InlineData("logit", "y ~ I(y > 2)", "~ 1")]
    [InlineData("hurdle", "y ~ x", "~ I(y == 0)")]
    [InlineData("zip", "y ~ x", "~ I(y == 0)")]
    public void The_weak_prior_cures_separation(string kind, string formula, string second)
    {
        Glm model = ModelOf(kind, Simulated(kind, 60), formula, second);

        model.Invoking(each => each.Fit()).Should().Throw<SeparationException>();
        model.WithPrior(Prior.WeaklyInformative).Fit().Coefficients.Should().OnlyContain(each => Math.Abs(each.Estimate) < 15 && each.StandardError < 5);
    }

    [Fact]
    public void The_weak_prior_cures_inflation_and_a_size_that_run_off()
    {
        Glm model = ModelOf("zinb", PlainRows.PoissonCounts());
        GlmFit cured = model.WithPrior(Prior.WeaklyInformative).Fit();

        model.Fit().Coefficients["zero:(Intercept)"].Estimate.Should().Be(double.NegativeInfinity);
        cured.Coefficients.Should().OnlyContain(each => Math.Abs(each.Estimate) < 6);
        cured.Warnings.Should().BeEmpty();
    }

    [Fact]
    public void The_weak_prior_stops_the_spread_of_a_lone_row()
    {
        Dataset data = Simulated("sigma", 60).With("h", Enumerable.Range(0, 60).Select(i => i == 0 ? "b" : "a"));
        GlmFit fit = ModelOf("sigma", data, "y ~ x + h", "~ h").WithPrior(Prior.WeaklyInformative).Fit();

        // The row pulls with a slope of 1 against a variance of 2.5².
        Close.Absolute(-6.25, fit.Coefficients["sigma:hb"].Estimate, 0.02);
        fit.Warnings.Should().ContainSingle().Which.Should().Match("*'sigma:hb', and only the prior sets*");
    }

    [Fact]
    public void A_conflict_names_the_part_and_a_sensitivity_shows_it()
    {
        PriorSensitivity fits = ModelOf("zip", Simulated("zip")).Sensitivity([null, Prior.WeaklyInformative, Prior.Flat.For("zero:z", -1, 0.2)]);

        fits.Warnings.Should().ContainSingle().Which.Should().Match("[2] *conflict over 'zero:z'*");
    }

    [Fact]
    public void The_horseshoe_shrinks_the_slopes_of_the_mean_alone()
    {
        Glm model = ModelOf("zip", Simulated("zip", 100));
        Posterior draws = model.WithPrior(Prior.Horseshoe(1e-5, 1e-5, 100)).Sample(new() { Draws = 400, Chains = 1, Seed = 1 });

        draws.Coefficients["x"].StandardDeviation.Should().BeLessThan(1e-4);
        draws.Coefficients["zero:z"].StandardDeviation.Should().BeGreaterThan(0.1);
        model.WithPrior(Prior.Horseshoe(3)).Invoking(each => each.Sample()).Should().Throw<GlmException>().WithMessage("*covers only 3*");
    }

    [Theory]
    [InlineData("logit")]
    [InlineData("zip")]
    public void One_scale_is_one_over_the_mean_observed_information(string kind)
    {
        Glm model = ModelOf(kind, Simulated(kind));
        double expected = Math.Pow(model.Fit().Coefficients["x"].StandardError, 2);

        model.WithPrior(Prior.Flat.For("x", Prior.FromScales(ScalePrior.OneScale()))).Sample(new() { Draws = 40, Chains = 1, Warmup = 40, Seed = 1 })
            .ToString().Should().Contain(FormattableString.Invariant($"c = {expected:G6}"));
    }

    [Theory]
    [MemberData(nameof(EachKind), MemberType = typeof(PartData))]
    public void Two_halves_in_turn_come_near_the_whole(string kind)
    {
        (Dataset first, Dataset second) = (Simulated(kind, 1_500), Simulated(kind, 1_500, seed: 2));
        Dataset both = "yxz".Select(name => $"{name}").Aggregate(Dataset.Empty, (rows, name) =>
            rows.With(name, [.. new[] { first, second }.SelectMany(half => Enumerable.Range(0, 1_500).Select(i => half.Row(i).Number(name)))]));

        // The aliased column has an intercept in it, which the thresholds share out.
        const string Formula = "y ~ x + I(2 * x + 5)";
        GlmFit whole = ModelOf(kind, both, Formula).Fit(), updated = Glm.FromFit(ModelOf(kind, first, Formula).Fit(), second).Fit();

        updated.Coefficients.Zip(whole.Coefficients).Should().AllSatisfy(pair =>
        {
            Close.Absolute(pair.Second.Estimate, pair.First.Estimate, 0.25 * pair.Second.StandardError);
            Close.Relative(pair.Second.StandardError, pair.First.StandardError, 0.1);
        });
    }

    [Theory]
    [InlineData("logit", "y ~ I(x + 50) + f")]
    [InlineData("zinb", "y ~ I(x + 50) + f")]
    [InlineData("logit", "y ~ I(x + 50) + (1 | g)")]
    public void The_prior_from_a_fit_has_its_estimates_and_errors_whatever_is_centred(string kind, string formula)
    {
        Dataset data = Simulated(kind, groupSpread: 0.5);
        GlmFit fit = ModelOf(kind, data, formula, "~ I(z + 20)").Fit();

        Glm.FromFit(fit, data).SamplePrior(new() { Seed = 1 }).Coefficients.Zip(fit.Coefficients).Should()
            .AllSatisfy(pair => Sampling.MonteCarlo.Agrees(pair.Second.Estimate, pair.Second.StandardError, pair.First));
    }

    [Fact]
    public void The_same_ordinal_rows_again_leave_the_thresholds_of_a_smooth_model_in_place()
    {
        Dataset data = Simulated("logit");
        GlmFit fit = ModelOf("logit", data, "y ~ s(x, k = 4)").Fit();

        Glm.FromFit(fit, data).Fit().Coefficients.Zip(fit.Coefficients).Take(3).Should().AllSatisfy(pair =>
        {
            Close.Absolute(pair.Second.Estimate, pair.First.Estimate, 0.1 * pair.Second.StandardError);
            Close.Relative(pair.Second.StandardError / Math.Sqrt(2), pair.First.StandardError, 0.03);
        });
    }

    [Fact]
    public void An_update_refuses_a_limit_and_another_dispersion()
    {
        Dataset data = PlainRows.PoissonCounts();

        FluentActions.Invoking(() => Glm.FromFit(ModelOf("zip", data).Fit(), data)).Should().Throw<GlmException>().WithMessage("*is a limit*");
        FluentActions.Invoking(() => Glm.FromFit(ModelOf("hurdle", data).Fit(), data, new() { Dispersion = Dispersion.Pearson }))
            .Should().Throw<GlmException>().WithMessage("*Leave Dispersion out*");
    }

    [Fact]
    public void Later_rows_without_a_category_keep_its_thresholds_in_order_or_throw()
    {
        static Dataset Rows(int count, int inMiddle) => Dataset.Empty
            .With("y", [.. Enumerable.Range(0, count).Select(i => i < inMiddle ? 2.0 : 1 + (2 * (i % 2)))])
            .With("x", [.. Enumerable.Range(0, count).Select(i => Math.Sin(i))]);
        GlmFit earlier = Glm.FromFormula("y ~ x", Rows(60, 2), Family.Ordinal()).Fit();
        Posterior draws = Glm.FromFit(earlier, Rows(30, 0)).Sample(new() { Draws = 400, Seed = 1 });

        draws.Coefficients["2|3"].Minus(draws.Coefficients["1|2"]).Quantile(0).Should().BePositive();
        draws.Divergences.Should().Be(0);
        Glm.FromFit(earlier, Rows(600, 0)).Invoking(model => model.Fit()).Should().Throw<GlmException>().WithMessage("No row has the category '2'*");
    }
}
