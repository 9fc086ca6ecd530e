namespace BayesGlm.Tests.EmpiricalBayes;

/// <summary>Under the cauchit link a distant row is either followed or given up. The values are from <c>Fixtures/several-maxima.R</c>.</summary>
public class SeveralMaximaTests
{
    [Theory]
    [InlineData(null, -34.5127284, 0.5934333)]
    [InlineData(4.0, -34.5127646, 0.5948379)]
    public void A_row_that_the_ordinary_fit_follows_may_be_given_up(double? precision, double logLikelihood, double slope)
    {
        EmpiricalBayesFit fit = Model(
            [10.13, 0.02, -0.95, 2.19, -1.71, 0.63, 1.12, -0.19, -1.92, 1.23],
            [58, 44, 57, 27, 21, 41, 50, 25, 11, 39],
            [15, 29, 11, 26, 5, 31, 43, 12, 2, 32]).FitEmpiricalBayes(new() { PriorPrecision = precision });

        Close.Absolute([logLikelihood, slope], [fit.LogLikelihood, fit.Coefficients["x"].Estimate], 1e-5);
    }

    [Fact]
    public void A_row_that_the_ordinary_fit_gives_up_may_be_followed()
    {
        EmpiricalBayesFit fit = Model(
            [14.96, -1.11, 1.15, -0.56, -1.59, 0.38, -1.11, 0.09],
            [10, 31, 32, 17, 53, 43, 14, 55],
            [5, 3, 27, 6, 15, 21, 4, 34]).FitEmpiricalBayes();

        Close.Absolute([-25.1123863, 0.0371694], [fit.LogLikelihood, fit.Coefficients["x"].Estimate], 1e-5);
    }

    private static Glm Model(double[] x, double[] trials, double[] hits) =>
        Glm.FromFormula("cbind(y, k - y) ~ x", Dataset.Empty.With("x", x).With("k", trials).With("y", hits), Family.Binomial(Link.Cauchit));
}
