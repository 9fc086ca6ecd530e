using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace BayesGlm.Tests.EmpiricalBayes;

/// <summary>Fits with the prior precision integrated out, against plain quadrature on fine grids.</summary>
public class IntegratedPrecisionTests
{
    private static readonly EmpiricalBayesOptions Integrated = new() { IntegratePriorPrecision = true };

    private static readonly Dictionary<string, (Func<EmpiricalBayesFit> Fit, Dataset Data)> Examples = new()
    {
        ["binomial"] = (() => Cases.RatsModel().FitEmpiricalBayes(Integrated), Cases.Rats),
        ["three units"] = (() => Cases.NasalModel().FitEmpiricalBayes(Integrated), Cases.Nasal),
        ["free gamma"] = (() => Cases.RatsModel().FitEmpiricalBayes(new() { IntegratePriorPrecision = true, EstimateLinkGamma = true }), Cases.Rats),
        ["by exposure"] = (() => Cases.DoctorsModel().FitEmpiricalBayes(Integrated), Cases.Doctors),
        ["infinite"] = (() => Cases.DoctorsModel("a * smoker + I(a^2)").FitEmpiricalBayes(Integrated), Cases.Doctors),
        ["by expected count"] = (() => Doctors(PoissonShrinkage.ByExpectedCount), Cases.Doctors),
        ["all alike"] = (() => Doctors(PoissonShrinkage.AllAlike), Cases.Doctors),
        ["normal"] = (() => Cases.NormalModel().FitEmpiricalBayes(Integrated), Cases.Rats),
        ["gamma"] = (() => Cases.GammaModel().FitEmpiricalBayes(Integrated), Cases.Leukaemia),
    };

    public static TheoryData<string> Names => [.. Examples.Keys];

    /// <summary>The first estimate of λ is finite and the second infinite. The third likelihood has two peaks, with a deep valley between.</summary>
    [Theory]
    [InlineData(new[] { 2.8, 0.8, -0.3, 0.7, -2.1, 0.1, 1.8, 4.2 }, new[] { 1, 2, 0.5, 3, 1, 4, 2, 0.7 })]
    [InlineData(new[] { 0.3, 0.1, -0.3, 0.2, -0.1, 0.1 }, new[] { 1, 2, 0.5, 3, 1, 4 })]
    [InlineData(new[] { 0, 0, 0, 0, 0, 3.9, -3.9, 3.9, -3.9, 3.9, -3.9, 3.9, -3.9 }, new[] { 1e9, 1e9, 1e9, 1e9, 1e9, 1, 1, 1, 1, 1, 1, 1, 1 })]
    public void Normal_units_have_the_posterior_of_the_hierarchical_model(double[] y, double[] w)
    {
        (double Mass, Normal Unit, Normal Centre) Given(double precision)
        {
            double[] weights = Array.ConvertAll(w, own => 1 / ((1 / own) + (1 / precision)));
            double total = weights.Sum(), centre = weights.Zip(y, (weight, value) => weight * value).Sum() / total;
            double logLikelihood = weights.Zip(y, (weight, value) => Math.Log(weight) - (weight * Math.Pow(value - centre, 2))).Sum() / 2;
            double prior = w.Sum(own => Math.Pow(own / (own + precision), 2)), shrinkage = precision / (precision + w[^1]);
            var unit = new Normal(double.Lerp(y[^1], centre, shrinkage), Math.Sqrt((1 / (precision + w[^1])) + (shrinkage * shrinkage / total)));
            return (prior * Math.Exp(logLikelihood) / Math.Sqrt(total), unit, new(centre, Math.Sqrt(1 / total)));
        }

        (double Mass, Normal Unit, Normal Centre)[] grid = [.. Enumerable.Range(-200, 900).Select(step => Given(Math.Exp(step / 20.0)))];
        double Average(Func<Normal, Normal, double> value) => grid.Sum(at => at.Mass * value(at.Unit, at.Centre)) / grid.Sum(at => at.Mass);
        Glm model = Glm.FromFormula("y ~ 1", Dataset.Empty.With("y", y).With("w", w), Family.Normal(), new() { Weights = Weights.Precision("w") });

        EmpiricalBayesFit fit = model.FitEmpiricalBayes(Integrated);

        (ShrunkUnit last, Coefficient intercept) = (fit.Rows[^1], fit.Coefficients[0]);
        double mean = Average((unit, _) => unit.Mean), variance = Average((unit, _) => unit.Variance + Math.Pow(unit.Mean - mean, 2));
        double error = Math.Sqrt(Average((_, centre) => centre.Variance + Math.Pow(centre.Mean - intercept.Estimate, 2)));
        last.Mean.Should().BeApproximately(mean, 0.002 * Math.Sqrt(variance));
        last.Variance.Should().BeApproximately(variance, 0.005 * variance);
        intercept.StandardError.Should().BeApproximately(error, 0.01 * error);
        Interval interval = last.Interval(0.95);
        Average((unit, _) => unit.CumulativeDistribution(interval.Lower)).Should().BeApproximately(0.025, 2e-4);
        Average((unit, _) => unit.CumulativeDistribution(interval.Upper)).Should().BeApproximately(0.975, 2e-4);
    }

    [Fact]
    public void Binomial_units_are_near_the_exact_posterior_although_the_regression_is_integrated_by_Laplace()
    {
        double[] y = [9, 14, 11, 17, 8, 13, 12, 20, 10, 15];
        (double Mass, Beta Unit) Given(double logit, double precision)
        {
            double a = precision * SpecialFunctions.Logistic(logit), b = precision - a;
            double logLikelihood = y.Sum(hits => SpecialFunctions.BetaLn(a + hits, b + 45 - hits) - SpecialFunctions.BetaLn(a, b));
            return (Math.Exp(logLikelihood) * Math.Pow(45 / (45 + precision), 2) * precision / (1 + precision), new(a + y[^1], b + 45 - y[^1]));
        }

        (double Mass, Beta Unit)[] grid = [.. from i in Enumerable.Range(-40, 45) from j in Enumerable.Range(0, 40) select Given(i / 20.0, Math.Exp(j / 4.0))];
        double Average(Func<Beta, double> value) => grid.Sum(at => at.Mass * value(at.Unit)) / grid.Sum(at => at.Mass);

        ShrunkUnit last = Glm.FromFormula("cbind(y, 45 - y) ~ 1", Dataset.Empty.With("y", y), Family.Binomial()).FitEmpiricalBayes(Integrated).Rows[^1];

        double mean = Average(unit => unit.Mean), variance = Average(unit => unit.Variance + Math.Pow(unit.Mean - mean, 2));
        last.Mean.Should().BeApproximately(mean, 0.02 * Math.Sqrt(variance));
        last.Variance.Should().BeApproximately(variance, 0.02 * variance);
        last.ProbabilityAbove(0.4).Should().BeApproximately(Average(unit => 1 - unit.CumulativeDistribution(0.4)), 0.003);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void All_that_a_unit_tells_comes_from_one_distribution(string name)
    {
        (EmpiricalBayesFit fit, Dataset data) = (Examples[name].Fit(), Examples[name].Data);

        fit.IsPriorPrecisionIntegrated.Should().BeTrue();
        fit.Warnings.Should().BeEmpty();
        Close.Relative(fit.Rows.Take(3).Numbers(), fit.Shrink(data).Take(3).Numbers(), 1e-9);
        foreach (ShrunkUnit unit in fit.Rows.Take(10))
        {
            Close.Relative(double.Lerp(unit.Observed, unit.PriorMean, unit.Shrinkage), unit.Mean, 1e-12);
            unit.Variance.Should().BeGreaterThan(unit.ConditionalVariance);
        }

        foreach (ShrunkUnit unit in fit.Rows.Take(10).Append(fit.PredictUnits(data)[1]))
        {
            Interval interval = unit.Interval(0.8);
            Close.Absolute([0.9, 0.1], [unit.ProbabilityAbove(interval.Lower), unit.ProbabilityAbove(interval.Upper)], 1e-9);
        }

        ShrunkUnit first = fit.Rows[0];
        Interval all = first.Interval(1 - 1e-9);
        double area = Integrate.DoubleExponential(first.ProbabilityAbove, all.Lower, all.Upper, 1e-7);
        (all.Lower + area).Should().BeApproximately(first.Mean, 1e-3 * Math.Sqrt(first.Variance));
    }

    [Fact]
    public void The_link_hardly_matters_where_it_does_not_change_the_model()
    {
        Dataset data = Dataset.Empty.With("group", ["a", "a", "b", "b"]).With("y", [1, 6, 0, 9]);
        ShrunkUnit Unseen(Link link) => Glm.FromFormula("y ~ group", data, Family.Poisson(link)).FitEmpiricalBayes(Integrated).PredictUnits(data)[0];

        ShrunkUnit underLog = Unseen(Link.Log);

        Unseen(Link.Sqrt).ProbabilityAbove(20).Should().BeApproximately(underLog.ProbabilityAbove(20), 0.02);
        Unseen(Link.Identity).ProbabilityAbove(20).Should().BeApproximately(underLog.ProbabilityAbove(20), 0.02);
    }

    [Fact]
    public void Frequency_weights_count_as_copies()
    {
        Dataset once = Dataset.Empty.With("y", [3, 9, 14]).With("f", [2, 3, 1]), written = Dataset.Empty.With("y", [3, 9, 9, 9, 3, 14]);
        ShrunkUnit[] Last(Dataset data, Weights? weights) =>
            [Glm.FromFormula("y ~ 1", data, Family.Poisson(), new() { Weights = weights }).FitEmpiricalBayes(Integrated).Rows[^1]];

        Close.Relative(Last(written, null).Numbers(), Last(once, Weights.Frequency("f")).Numbers(), 1e-6);
    }

    [Fact]
    public void Units_below_a_threshold_keep_their_mass_at_zero()
    {
        EmpiricalBayesFit fit = WhittemoreCornerTests.Model(gamma: 0.35).FitEmpiricalBayes(Integrated);

        fit.Rows.Where(unit => unit.Mean < 1e-3).Should().NotBeEmpty().And.OnlyContain(unit => unit.Interval(0.95).Lower == 0);
        fit.Warnings.Should().ContainMatch("*threshold*");
        fit.Rows.Should().OnlyContain(unit => unit.Interval(0.95).Lower <= unit.Interval(0.95).Upper);
    }

    [Theory]
    [InlineData(2, "y ~ 1", true)]
    [InlineData(3, "y ~ 1", true)]
    [InlineData(4, "y ~ 1", false)]
    [InlineData(4, "y ~ x", true)]
    [InlineData(5, "y ~ x", false)]
    public void Normal_units_warn_of_an_infinite_variance_unless_three_are_left_beyond_the_coefficients(int units, string formula, bool warns)
    {
        foreach (double spread in new[] { 0.01, 1, 5, 1000 })
        {
            int[] x = [.. Enumerable.Range(0, units)];
            Dataset data = Dataset.Empty.With("x", x).With("y", x.Select(at => spread * at * at)).With("w", x.Select(_ => 1));

            EmpiricalBayesFit fit = Glm.FromFormula(formula, data, Family.Normal(), new() { Weights = Weights.Precision("w") })
                .FitEmpiricalBayes(Integrated);

            fit.Warnings.Any(warning => warning.Contains("finite posterior variance", StringComparison.Ordinal)).Should().Be(warns);
        }
    }

    [Fact]
    public void Precisions_at_which_the_regression_meets_its_boundary_bring_a_warning()
    {
        Dataset data = Dataset.Empty.With("x", [0, 1, 1, 2, 2, 3, 3, 3]).With("y", [0, 8, 7, 4, 11, 10, 10, 4]);

        Glm.FromFormula("y ~ x", data, Family.Poisson(Link.Identity)).FitEmpiricalBayes(Integrated).Warnings.Should().ContainMatch("*They are left out*");
    }

    [Fact]
    public void Options_that_take_the_precision_as_known_are_refused()
    {
        Action Fitting(EmpiricalBayesOptions options) => () => Cases.RatsModel().FitEmpiricalBayes(options);

        Fitting(new() { IntegratePriorPrecision = true, PriorPrecision = 3 }).Should().Throw<GlmException>().WithMessage("*and PriorPrecision as known*");
        Fitting(new() { IntegratePriorPrecision = true, VarianceFromCoefficientsOnly = true })
            .Should().Throw<GlmException>().WithMessage("*and VarianceFromCoefficientsOnly as known*");
    }

    [Fact]
    public void The_plain_method_names_the_option_only_where_the_precision_is_in_doubt()
    {
        Cases.DoctorsModel().FitEmpiricalBayes().ToString().Should().Match("*Warning: These 10 units say little*IntegratePriorPrecision*");
        Cases.DoctorsModel().FitEmpiricalBayes(new() { PriorPrecision = 2 }).Warnings.Should().BeEmpty();
        Cases.RatsModel().FitEmpiricalBayes().Warnings.Should().BeEmpty();
    }

    [Fact]
    public void The_warnings_of_the_model_are_repeated()
    {
        Glm model = Glm.FromFormula("deaths ~ a + offset(log(t))", Cases.Doctors, Family.Poisson(), new() { Exposure = "t" });

        model.FitEmpiricalBayes(Integrated).Warnings.Should().NotBeEmpty().And.Equal(model.Fit().Warnings);
    }

    private static EmpiricalBayesFit Doctors(PoissonShrinkage form) =>
        Cases.DoctorsModel().FitEmpiricalBayes(new() { IntegratePriorPrecision = true, PoissonShrinkage = form });
}
