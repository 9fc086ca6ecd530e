using MathNet.Numerics.Distributions;

namespace BayesGlm.Tests.EmpiricalBayes;

public class NegativeBinomialUnitTests
{
    private static readonly ModelOptions PerLitter = new() { Exposure = "litter_size" };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_infinite_size_gives_the_Poisson_fit(bool integrates)
    {
        var options = new EmpiricalBayesOptions { IntegratePriorPrecision = integrates };
        EmpiricalBayesFit poisson = Cases.QuineModel(Family.Poisson()).FitEmpiricalBayes(options);

        EmpiricalBayesFit fit = Cases.QuineModel(Family.NegativeBinomial(double.PositiveInfinity)).FitEmpiricalBayes(options);

        Close.Relative([poisson.LogLikelihood, poisson.PriorPrecision, .. poisson.Errors()], [fit.LogLikelihood, fit.PriorPrecision, .. fit.Errors()], 1e-6);
        Close.Relative(poisson.Rows.Numbers(), fit.Rows.Numbers(), 1e-6);
    }

    [Fact]
    public void An_infinite_precision_gives_the_plain_fit_with_its_size() =>
        new[] { Family.NegativeBinomial(), Family.NegativeBinomial(2), Family.NegativeBinomial(2, Link.Canonical) }.Should().AllSatisfy(family =>
        {
            GlmFit plain = Cases.QuineModel(family).Fit();

            EmpiricalBayesFit fit = Cases.QuineModel(family).FitEmpiricalBayes(new() { PriorPrecision = double.PositiveInfinity });

            Close.Relative([plain.Family.Size!.Value, plain.LogLikelihood!.Value, .. plain.StandardErrors()], [fit.Family.Size!.Value, fit.LogLikelihood, .. fit.Errors()], 1e-6);
            Close.Relative(plain.Predict(Cases.Quine), fit.Rows.Select(unit => unit.Mean), 1e-6);
        });

    [Fact]
    public void At_an_infinite_precision_the_size_has_the_error_that_glm_nb_gives() =>
        Close.Relative(0.1568504, Cases.QuineModel(Family.NegativeBinomial()).FitEmpiricalBayes().State.SizeStandardError!.Value, 1e-4);

    [Fact]
    public void An_interval_is_that_of_the_beta_prime_distribution_with_the_mean_and_variance()
    {
        const double Size = 4;
        ShrunkUnit unit = Glm.FromFormula("dead ~ hb", Cases.Rats, Family.NegativeBinomial(Size), PerLitter).FitEmpiricalBayes(new() { PriorPrecision = 2 }).Rows[2];

        // The rate over the scale has the odds of a beta(a, b), whose mean is a / (b − 1).
        double scale = Size / Cases.Rats.Numbers("litter_size")[2], odds = unit.Mean / scale;
        double b = 2 + (odds * (1 + odds) * scale * scale / unit.Variance), a = odds * (b - 1);
        double Below(double rate) => Beta.CDF(a, b, rate / (scale + rate));

        Close.Relative([0.025, 0.975, 1 - Below(0.7)], [Below(unit.Interval().Lower), Below(unit.Interval().Upper), unit.ProbabilityAbove(0.7)]);
    }

    [Fact]
    public void An_exposure_gives_rates_and_an_offset_counts_and_both_warn()
    {
        var options = new EmpiricalBayesOptions { PriorPrecision = 2 };
        double[] sizes = [.. Cases.Rats.Numbers("litter_size")];
        EmpiricalBayesFit rates = Glm.FromFormula("dead ~ hb", Cases.Rats, Family.NegativeBinomial(4), PerLitter).FitEmpiricalBayes(options);
        EmpiricalBayesFit counts = Glm.FromFormula("dead ~ hb + offset(log(litter_size))", Cases.Rats, Family.NegativeBinomial(4)).FitEmpiricalBayes(options);

        void AssertScaled(Func<EmpiricalBayesFit, IReadOnlyList<ShrunkUnit>> units) => Close.Relative(
            units(counts).SelectMany(unit => new[] { unit.Mean, Math.Sqrt(unit.Variance), unit.Interval().Upper }.Select(value => value / sizes[unit.SourceIndex])),
            units(rates).SelectMany(unit => new[] { unit.Mean, Math.Sqrt(unit.Variance), unit.Interval().Upper }));
        AssertScaled(fit => fit.Rows);
        AssertScaled(fit => fit.Shrink(Cases.Rats));
        AssertScaled(fit => fit.PredictUnits(Cases.Rats));
        Close.Relative(counts.Predict(Cases.Rats), rates.Predict(Cases.Rats));
        new[] { rates, counts }.Should().AllSatisfy(fit => fit.Warnings.Should().ContainMatch("*small units are shrunk no more than large ones*"));
        rates.PredictUnits(Dataset.Empty.With("hb", [5, 5]).With("litter_size", [0, double.NaN])).Should().AllSatisfy(unit => unit.Interval().Upper.Should().Be(double.NaN));
    }

    [Fact]
    public void A_prior_without_a_variance_still_gives_an_interval()
    {
        ShrunkUnit unit = Cases.QuineModel(Family.NegativeBinomial(2)).FitEmpiricalBayes(new() { PriorPrecision = 0.4 }).PredictUnits(Cases.Quine)[0];

        unit.Variance.Should().Be(double.PositiveInfinity);
        Close.Relative(0.975, Beta.CDF(0.4 * unit.Mean, 1.8, unit.Interval().Upper / (2 + unit.Interval().Upper)));
    }

    [Fact]
    public void With_one_mean_the_size_and_the_precision_can_change_places_so_they_are_not_both_estimated()
    {
        EmpiricalBayesFit first = Cases.QuineModel(Family.NegativeBinomial(2), "1").FitEmpiricalBayes();
        double otherSize = first.PriorPrecision * first.Rows[0].PriorMean;

        EmpiricalBayesFit second = Cases.QuineModel(Family.NegativeBinomial(otherSize), "1").FitEmpiricalBayes(new() { PriorPrecision = 2 / first.Rows[0].PriorMean });

        second.LogLikelihood.Should().BeGreaterThan(first.LogLikelihood - 1e-9);
        second.Rows[0].Shrinkage.Should().BeLessThan(first.Rows[0].Shrinkage / 4);
        Fits.Refused(() => Cases.QuineModel(Family.NegativeBinomial(), "1").FitEmpiricalBayes(), "cannot tell the size from the prior precision");
    }

    // The expected values are from the search in awkward-counts.R. There is a lower peak at −161.0.
    [Fact]
    public void The_peak_where_the_size_and_the_precision_exchange_roles_is_found()
    {
        Dataset data = Dataset.Empty.With("x", [-0.34, 0.2, -0.96, -0.93, 0.98, 0.6, 0.32, -0.25, 0.51, -0.68])
            .With("y", [989, 55, 385, 3, 975, 0, 2, 62, 251, 12]).With("copies", [4, 2, 4, 1, 1, 2, 1, 5, 3, 2]);

        EmpiricalBayesFit fit = Glm.FromFormula("y ~ x", data, Family.NegativeBinomial(), new() { Weights = Weights.Frequency("copies") }).FitEmpiricalBayes();

        Close.Relative([-160.069191508, 0.00147821926652, double.PositiveInfinity], [fit.LogLikelihood, fit.PriorPrecision, fit.Family.Size!.Value], 1e-6);
        fit.ToString().Should().Contain("no more than a Poisson one");
    }

    [Fact]
    public void An_estimated_size_warns_and_cannot_be_integrated_beside()
    {
        Glm model = Cases.QuineModel(Family.NegativeBinomial());

        model.FitEmpiricalBayes().Warnings.Should().ContainMatch("*assumed shape*");
        Cases.QuineModel(Family.NegativeBinomial(3)).FitEmpiricalBayes().Warnings.Should().NotContainMatch("*assumed shape*");
        Fits.Refused(() => model.FitEmpiricalBayes(new() { IntegratePriorPrecision = true }), "needs a known size");
        Fits.Refused(() => model.FitEmpiricalBayes(new() { PoissonShrinkage = PoissonShrinkage.AllAlike }), "applies to the Poisson family");
    }

    [Fact]
    public void Separation_and_a_boundary_are_named() => new[] { true, false }.Should().AllSatisfy(givesSize =>
    {
        Dataset data = Dataset.Empty.With("x", [0, 0, 1, 1, 2, 2]).With("y", [0, 0, 1, 6, 4, 19]);
        Func<object> Fit(string formula, Link link) =>
            () => Glm.FromFormula(formula, data, givesSize ? Family.NegativeBinomial(5, link) : Family.NegativeBinomial(link)).FitEmpiricalBayes();

        Fit("y ~ I(x > 0)", Link.Log).Should().ThrowExactly<SeparationException>();
        Fit("y ~ x", Link.Identity).Should().ThrowExactly<BoundaryException>().Which.Rows.Should().Equal(0, 1);
    });

    [Fact]
    public void Counts_too_spread_for_a_prior_with_a_mean_are_refused() => Fits.Refused(
        () => Glm.FromFormula("y ~ 1", Dataset.Empty.With("y", [1, 2, 3, 2, 5, 8, 40, 300, 9000, 2e6]), Family.NegativeBinomial(5)).FitEmpiricalBayes(),
        "no finite mean");
}
