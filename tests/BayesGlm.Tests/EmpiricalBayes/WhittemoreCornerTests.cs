using MathNet.Numerics.Distributions;

namespace BayesGlm.Tests.EmpiricalBayes;

/// <summary>Maxima at which a row rests on the corner of Whittemore's link. The values are from <c>Fixtures/whittemore-corner.R</c>.</summary>
public class WhittemoreCornerTests
{
    public static Dataset Data { get; } = Dataset.ReadCsv(Repository.TestFile("EmpiricalBayes/Fixtures/whittemore-corner.csv"));

    public static Glm Model(Dataset? data = null, double? gamma = null) =>
        Glm.FromFormula("cbind(y, k - y) ~ x", data ?? Data, Family.Binomial(gamma is { } value ? Link.Whittemore(value) : null));

    [Theory]
    [InlineData(null, null, -176.0713972087, 0.8633622008, 0.3225279160)]
    [InlineData(null, 10.0, -176.2584004835, 0.8799479529, 0.3091973550)]
    [InlineData(0.25, null, -176.2701298886, 0.9579110968, 0.25)]
    [InlineData(0.35, null, -176.0943269288, 0.8319435244, 0.35)]
    [InlineData(0.4, null, -176.2246469063, 0.7813324423, 0.4)]
    [InlineData(0.35, 10.0, -176.3191505250, 0.8321205642, 0.35)]
    public void The_maximum_is_found_whatever_is_fixed(double? gamma, double? precision, double logLikelihood, double slope, double fittedGamma)
    {
        EmpiricalBayesFit fit = Model(gamma: gamma).FitEmpiricalBayes(new() { EstimateLinkGamma = gamma is null, PriorPrecision = precision });

        Close.Absolute([logLikelihood, slope, fittedGamma], [fit.LogLikelihood, fit.Coefficients["x"].Estimate, fit.Family.Link.Gamma], 1e-5);
        fit.Errors().Should().OnlyContain(error => error > 0.01 && error < 1);
        fit.ToString().Should().Contain("a row rests on the link's corner");
    }

    [Fact]
    public void The_units_on_and_below_the_corner_are_at_zero_and_bring_a_warning()
    {
        EmpiricalBayesFit fit = Model().FitEmpiricalBayes(new() { EstimateLinkGamma = true });

        int atZero = Data.Numbers("x").Count(x => x <= 0.1);
        fit.Rows.Where(unit => unit.Mean < 1e-6).Should().HaveCount(atZero).And.OnlyContain(unit => unit.Interval(0.95).Upper == 0);
        fit.Warnings.Should().ContainMatch($"*prior mean of {atZero} units at exactly 0*");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_threshold_that_only_new_units_can_meet_brings_a_warning_too(bool integrates)
    {
        Dataset above = Data.Where(row => row.Number("x") > 0.6);
        var options = new EmpiricalBayesOptions { IntegratePriorPrecision = integrates };
        Glm level = Glm.FromFormula("cbind(y, k - y) ~ 1", above, Family.Binomial(Link.Whittemore(0.35)));

        Model(above, 0.35).FitEmpiricalBayes(options).Warnings.Should().ContainMatch("*threshold*PredictUnits*far too narrow*");
        Model(above, -0.01).FitEmpiricalBayes(options).Warnings.Should().NotContainMatch("*threshold*");
        level.FitEmpiricalBayes(options).Warnings.Should().NotContainMatch("*threshold*");
    }

    [Fact]
    public void Simulated_thresholds_are_fitted_and_no_fixed_gamma_does_better()
    {
        var random = new Random(1);
        int onCorner = 0;
        for (int study = 0; study < 15; study++)
        {
            double[] x = [.. Enumerable.Range(0, 60).Select(_ => 3.5 * random.NextDouble())];
            int Successes(double odds) => odds > 0 ? Binomial.Sample(random, Beta.Sample(random, 15 * odds / (1 + odds), 15 / (1 + odds)), 50) : 0;
            Dataset data = Dataset.Empty.With("x", x).With("k", x.Select(_ => 50)).With("y", x.Select(at => Successes(Math.Exp((0.9 * at) - 1.4) - 0.3)));

            EmpiricalBayesFit fit = Model(data).FitEmpiricalBayes(new() { EstimateLinkGamma = true });

            onCorner += fit.State.IsOnCorner ? 1 : 0;
            double[] gammas = [0.1, 0.3, 1, 0.99 * fit.LinkGamma!.Estimate, 1.01 * fit.LinkGamma.Estimate];
            gammas.Max(gamma => Model(data, gamma).FitEmpiricalBayes().LogLikelihood).Should().BeLessThan(fit.LogLikelihood + 1e-6);
        }

        onCorner.Should().BeGreaterThan(1);
    }
}
