using MathNet.Numerics.Distributions;

namespace BayesGlm.Tests.EmpiricalBayes;

/// <summary>With equally precise normal responses, 1 / λ is the mean squared residual less the sampling variance, if that is positive.</summary>
public class PrecisionSearchTests
{
    [Theory]
    [InlineData(1e-6, 1)]
    [InlineData(1e-3, 1e-12)]
    [InlineData(1, 1e12)]
    [InlineData(1e6, 1)]
    [InlineData(1e20, 1)]
    public void A_finite_precision_is_found_however_far_out_and_in_any_units(double excess, double unit)
    {
        EmpiricalBayesFit fit = EquallyPrecise(1 + excess, unit);

        Close.Relative(1 / (excess * unit * unit), fit.PriorPrecision, 1e-8);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.5)]
    [InlineData(1 - 1e-9)]
    [InlineData(1)]
    public void No_excess_variation_gives_infinite_precision(double meanSquare)
    {
        EmpiricalBayesFit fit = EquallyPrecise(meanSquare, 1);

        fit.PriorPrecisionStatus.Should().Be(PriorPrecisionStatus.Infinite);
        fit.ToString().Should().Contain("Warning: The units' intervals take the infinite prior precision as certain");
        fit.Rows.Should().AllSatisfy(row =>
            Close.Relative([3, 1, 0, 0.25], [row.Mean, row.Shrinkage, row.ConditionalVariance, row.Variance], 1e-12));
    }

    [Theory]
    [InlineData(1.5, false)]
    [InlineData(4, true)]
    public void The_higher_of_two_peaks_wins(double spread, bool isFinite)
    {
        // Two very precise units agree, which favours infinity; eight vague ones do not.
        Dataset data = Dataset.Empty.With("y", [0, 0, .. Enumerable.Range(0, 8).Select(i => i % 2 == 0 ? spread : -spread)]).With("w", [1e6, 1e6, .. Enumerable.Repeat(1.0, 8)]);
        Glm model = Glm.FromFormula("y ~ 1", data, Family.Normal(), new() { Weights = Weights.Precision("w") });

        EmpiricalBayesFit fit = model.FitEmpiricalBayes();

        double.IsFinite(fit.PriorPrecision).Should().Be(isFinite);
        AssertHighest(model, fit);
    }

    [Fact]
    public void A_maximum_inside_the_range_is_found_where_the_ordinary_fit_lies_on_the_boundary()
    {
        Dataset data = Dataset.Empty.With("x", [0, 1, 1, 2, 2, 3, 3, 3]).With("y", [0, 3, 10, 8, 24, 1, 23, 1]);
        Glm model = Glm.FromFormula("y ~ x", data, Family.Poisson(Link.Identity));

        FluentActions.Invoking(() => model.Fit()).Should().ThrowExactly<BoundaryException>();
        AssertHighest(model, model.FitEmpiricalBayes());
    }

    [Fact]
    public void A_large_gamma_is_followed_along_a_narrow_ridge()
    {
        Dataset data = Cases.Nasal.With("rats", row => row.Number("rats") * 1e5).With("inflamed", row => row.Number("inflamed") * 1e5);

        EmpiricalBayesFit fit = Glm.FromFormula("cbind(inflamed, rats - inflamed) ~ dose", data, Family.Binomial()).FitEmpiricalBayes(new() { EstimateLinkGamma = true });

        Close.Relative(117.0 / 7, fit.LinkGamma!.Estimate);
    }

    [Fact]
    public void No_fixed_precision_beats_the_search_on_a_few_very_unequal_units()
    {
        var random = new Random(1);
        for (int study = 0; study < 40; study++)
        {
            double[] weights = [.. Enumerable.Range(0, 5).Select(_ => Math.Exp(8 * random.NextDouble()))];
            Dataset data = Dataset.Empty.With("w", weights).With("y", weights.Select(weight => Normal.Sample(random, 0, Math.Sqrt(0.01 + (2 / weight)))));
            Glm model = Glm.FromFormula("y ~ 1", data, Family.Normal(), new() { Weights = Weights.Precision("w") });

            double onGrid = Enumerable.Range(-10, 50).Max(t => model.FitEmpiricalBayes(new() { PriorPrecision = Math.Exp(0.3 * t) }).LogLikelihood);

            model.FitEmpiricalBayes().LogLikelihood.Should().BeInRange(onGrid - 1e-9, double.MaxValue);
        }
    }

    private static void AssertHighest(Glm model, EmpiricalBayesFit fit)
    {
        IEnumerable<double> nearby = new[] { 0.5, 0.99, 1.01, 2 }.Select(factor => factor * fit.PriorPrecision);
        IEnumerable<double> finite = double.IsFinite(fit.PriorPrecision) ? [] : Enumerable.Range(-5, 25).Select(t => Math.Exp(t));
        nearby.Concat(finite).Should().AllSatisfy(precision =>
            model.FitEmpiricalBayes(new() { PriorPrecision = precision }).LogLikelihood.Should().BeLessThanOrEqualTo(fit.LogLikelihood));
    }

    private static EmpiricalBayesFit EquallyPrecise(double meanSquare, double unit)
    {
        Dataset data = Dataset.Empty.With("y", new[] { -1, 1, -1, 1 }.Select(sign => unit * (3 + (sign * Math.Sqrt(meanSquare)))));
        return Glm.FromFormula("y ~ 1", data, Family.Normal(), new() { Dispersion = Dispersion.Fixed(unit * unit) }).FitEmpiricalBayes();
    }
}
