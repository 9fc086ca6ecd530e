using System.Globalization;
using MathNet.Numerics.Distributions;

namespace BayesGlm.Tests.EmpiricalBayes;

/// <summary>What a fit tells of each unit, old or new.</summary>
public class UnitTests
{
    [Fact]
    public void Intervals_and_tail_probabilities_come_from_the_conjugate_distribution_with_the_same_moments()
    {
        AssertDistribution(Cases.RatsModel(), (m, v) => new Beta(m * ((m * (1 - m) / v) - 1), (1 - m) * ((m * (1 - m) / v) - 1)));
        AssertDistribution(Cases.DoctorsModel(), (m, v) => new Gamma(m * m / v, m / v));
        AssertDistribution(Cases.NormalModel(), (m, v) => new Normal(m, Math.Sqrt(v)));
        AssertDistribution(Cases.GammaModel(), (m, v) => new InverseGamma((m * m / v) + 2, m * ((m * m / v) + 1)));
    }

    [Fact]
    public void Thresholds_outside_the_range_are_certain()
    {
        ShrunkUnit unit = Cases.RatsModel().FitEmpiricalBayes().Rows[57];

        new[] { double.NegativeInfinity, 0, 1, 7 }.Select(unit.ProbabilityAbove).Should().Equal(1, 1, 0, 0);
        FluentActions.Invoking(() => unit.ProbabilityAbove(double.NaN)).Should().ThrowExactly<GlmException>();
        FluentActions.Invoking(() => unit.Interval(95)).Should().ThrowExactly<GlmException>();
    }

    [Fact]
    public void A_mean_below_Whittemores_threshold_is_exactly_zero()
    {
        EmpiricalBayesFit fit = Cases.NasalModel(Link.Whittemore(15)).FitEmpiricalBayes();

        ShrunkUnit unit = fit.PredictUnits(Dataset.Empty.With("dose", [-500]))[0];

        (unit.Mean, unit.Variance, unit.Interval(), unit.ProbabilityAbove(0)).Should().Be((0, 0, new Interval(0, 0), 0));
    }

    [Fact]
    public void A_gamma_prior_with_infinite_variance_still_has_an_interval()
    {
        ShrunkUnit unit = Cases.GammaModel().FitEmpiricalBayes(new() { PriorPrecision = 0.5 }).PredictUnits(Cases.Leukaemia)[0];

        unit.Variance.Should().Be(double.PositiveInfinity);
        Close.Relative(0.025, new InverseGamma(1.5, 0.5 * unit.Mean).CumulativeDistribution(unit.Interval().Lower));
    }

    [Fact]
    public void Shrinking_the_fitted_rows_again_gives_the_same_results()
    {
        (Glm Model, EmpiricalBayesOptions Options, Dataset Data)[] cases =
        [
            (Cases.RatsModel(), new() { EstimateLinkGamma = true }, Cases.Rats),
            (Cases.RatsModel(), new() { VarianceFromCoefficientsOnly = true }, Cases.Rats),
            (Cases.NormalModel(), new(), Cases.Rats),
            (Cases.GammaModel(), new(), Cases.Leukaemia),
            (Glm.FromFormula("days ~ eth * age", Cases.Quine, Family.Poisson()), new(), Cases.Quine),
            .. Enum.GetValues<PoissonShrinkage>().SelectMany(form => new[] { Cases.DoctorsModel(), Cases.DoctorsWithOffset() }
                .Select(model => (model, new EmpiricalBayesOptions { PoissonShrinkage = form }, Cases.Doctors))),
        ];

        cases.Should().AllSatisfy(example =>
        {
            EmpiricalBayesFit fit = example.Model.FitEmpiricalBayes(example.Options);
            Close.Relative(fit.Rows.Numbers(), fit.Shrink(example.Data).Numbers(), 1e-9);
            Close.Relative(fit.Rows.Select(row => row.PriorMean), fit.PredictUnits(example.Data).Select(unit => unit.Mean), 1e-12);
        });
    }

    [Fact]
    public void A_unit_without_data_gets_the_prior_and_the_doubt_about_it()
    {
        EmpiricalBayesFit fit = Cases.DoctorsModel().FitEmpiricalBayes();
        Dataset rows = Dataset.Empty.With("a", [0, double.NaN]).With("smoker", [0, 1]);

        IReadOnlyList<ShrunkUnit> units = fit.PredictUnits(rows);

        double mean = Math.Exp(1.469588983), prior = mean / 1.851277525;
        double widened = prior * Math.Sqrt(1 + (2 * Math.Pow(1.027792864 / 1.851277525, 2)));
        Close.Relative([double.NaN, mean, 1, mean, prior, widened + Math.Pow(mean * 0.1743484934, 2)], units.Numbers()[..6]);
        new[] { units[1].Mean, units[1].Variance, units[1].Interval().Upper, units[1].ProbabilityAbove(1) }.Should().AllSatisfy(value =>
            value.Should().Be(double.NaN));
        Close.Relative([3 * mean, double.NaN], fit.Predict(rows.With("t", [3, 3])));
    }

    [Fact]
    public void New_units_may_be_none_or_lie_outside_the_range()
    {
        EmpiricalBayesFit fit = Cases.NasalModel(Link.Identity).FitEmpiricalBayes();

        fit.PredictUnits(Cases.Nasal.Where(_ => false)).Should().BeEmpty();
        fit.PredictUnits(Dataset.Empty.With("dose", [4000]))[0].Mean.Should().Be(double.NaN);
    }

    [Theory]
    [InlineData(PoissonShrinkage.ByExposure)]
    [InlineData(PoissonShrinkage.ByExpectedCount)]
    [InlineData(PoissonShrinkage.AllAlike)]
    public void An_exposure_a_precision_weight_and_an_offset_give_one_model(PoissonShrinkage form)
    {
        var options = new EmpiricalBayesOptions { PoissonShrinkage = form };
        EmpiricalBayesFit exposed = Cases.DoctorsModel().FitEmpiricalBayes(options), offset = Cases.DoctorsWithOffset().FitEmpiricalBayes(options);
        EmpiricalBayesFit weighted = Glm.FromFormula("I(deaths / t) ~ a + smoker", Cases.Doctors, Family.Poisson(), new() { Weights = Weights.Precision("t") }).FitEmpiricalBayes(options);

        Close.Relative([exposed.LogLikelihood, exposed.LogLikelihood], [offset.LogLikelihood, weighted.LogLikelihood]);
        Close.Relative(exposed.Rows.Numbers(), weighted.Rows.Numbers());
        Close.Relative(exposed.PredictUnits(Cases.Doctors).Numbers(), weighted.PredictUnits(Cases.Doctors).Numbers());
        Close.Relative(exposed.Rows.Zip(Cases.Doctors.Numbers("t"), (row, t) => row.Mean * (form == PoissonShrinkage.ByExposure ? 1 : t)), offset.Rows.Select(row => row.Mean));
    }

    [Fact]
    public void Shrinking_by_expected_count_is_the_negative_binomial_regression()
    {
        const string Formula = "days ~ eth + sex + age + lrn";
        GlmFit plain = Glm.FromFormula(Formula, Cases.Quine, Family.NegativeBinomial()).Fit();

        EmpiricalBayesFit fit = Glm.FromFormula(Formula, Cases.Quine, Family.Poisson()).FitEmpiricalBayes(new() { PoissonShrinkage = PoissonShrinkage.ByExpectedCount });

        Close.Relative([.. plain.Coefficients.Select(c => c.Estimate), plain.Family.Size!.Value, plain.LogLikelihood!.Value], [.. fit.Estimates(), fit.PriorPrecision, fit.LogLikelihood]);
        Close.Relative(plain.Predict(Cases.Quine).Select(mean => fit.PriorPrecision / (fit.PriorPrecision + mean)), fit.Rows.Select(row => row.Shrinkage));
    }

    [Theory]
    [InlineData("cbind(dead, litter_size - dead) ~ hb", "binomial")]
    [InlineData("dead ~ hb", "Poisson")]
    [InlineData("y ~ hb", "normal")]
    public void A_frequency_weight_counts_copies_of_a_unit(string formula, string name)
    {
        Family family = new[] { Family.Binomial(), Family.Poisson(), Family.Normal() }.Single(f => f.Name == name);
        Dispersion? dispersion = name == "normal" ? Dispersion.Fixed(0.5) : null;
        Dataset copies = Cases.Rats.Take([.. Enumerable.Range(0, 58), .. Enumerable.Range(0, 20), .. Enumerable.Range(0, 20)]);
        EmpiricalBayesFit expected = Glm.FromFormula(formula, copies, family, new() { Dispersion = dispersion }).FitEmpiricalBayes();

        EmpiricalBayesFit fit = Glm.FromFormula(formula, Cases.Rats.With("f", row => row.Index < 20 ? 3 : 1), family, new() { Weights = Weights.Frequency("f"), Dispersion = dispersion }).FitEmpiricalBayes();

        Close.Relative([expected.LogLikelihood, 98], [fit.LogLikelihood, fit.ObservationCount]);
        Close.Relative(expected.Rows.Take(58).Numbers(), fit.Rows.Numbers());
    }

    [Fact]
    public void Rows_keep_their_source_index_and_an_aliased_column_changes_nothing()
    {
        Dataset data = Dataset.Empty.With("dose", [7, 0, double.NaN, 200, 400]).With("rats", [0, 50, 50, 50, 50]).With("inflamed", [0, 9, 1, 36, 42]).With("twice", row => 2 * row.Number("dose"));

        EmpiricalBayesFit fit = Glm.FromFormula("cbind(inflamed, rats - inflamed) ~ dose + twice", data, Family.Binomial()).FitEmpiricalBayes();

        fit.DroppedRows.Should().Equal(2);
        new[] { fit.Rows, fit.Shrink(data) }.Should().AllSatisfy(units => units.Select(unit => unit.SourceIndex).Should().Equal(1, 3, 4));
        Close.Relative(Cases.NasalModel().FitEmpiricalBayes().Rows.Numbers(), fit.Rows.Numbers());
        fit.Coefficients["twice"].IsAliased.Should().BeTrue();
        fit.Shrink(data.With("twice", row => 1))[0].Mean.Should().Be(double.NaN);
    }

    [Fact]
    public void The_summary_is_the_same_in_every_culture()
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo("de-DE");
        try
        {
            string nasal = Cases.NasalModel().FitEmpiricalBayes().ToString(), rats = Cases.RatsModel().FitEmpiricalBayes(new() { EstimateLinkGamma = true }).ToString();

            new[] { "empirical Bayes, beta", "Prior precision: 102.2245 (SE 255.34)", "Marginal log-likelihood: -8.055718", "0.2165" }
                .Should().AllSatisfy(part => nasal.Should().Contain(part));
            new[] { "gamma: -0.08097974 (SE 0.043988)", "chi-square(1) = 7.2798", "and 48 more" }.Should().AllSatisfy(part =>
                rats.Should().Contain(part));
            Cases.DoctorsModel("a * smoker + I(a^2)").FitEmpiricalBayes().ToString()
                .Should().Contain("Prior precision: Inf (estimated: the units vary no more than chance");
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    private static void AssertDistribution(Glm model, Func<double, double, IContinuousDistribution> withMoments)
    {
        ShrunkUnit unit = model.FitEmpiricalBayes().Rows[0];
        IContinuousDistribution expected = withMoments(unit.Mean, unit.Variance);

        Close.Relative([unit.Mean, unit.Variance], [expected.Mean, expected.Variance]);
        Close.Relative([0.05, 0.95], [expected.CumulativeDistribution(unit.Interval(0.9).Lower), expected.CumulativeDistribution(unit.Interval(0.9).Upper)]);
        Close.Relative(1 - expected.CumulativeDistribution(unit.PriorMean), unit.ProbabilityAbove(unit.PriorMean));
    }
}
