using BayesGlm.Numerics;

namespace BayesGlm.Tests.Sampling.Bootstrap;

/// <summary>Under Jeffreys' prior a distant row can give a draw two maxima.</summary>
public class HighestDrawTests
{
    private const int Seed = 3;

    [Theory]
    [InlineData(15)]
    [InlineData(25)]
    [InlineData(100)]
    public void No_point_of_a_grid_is_higher_than_a_draw(double topDose)
    {
        double[] x = [0, 1, 2, 3, 4, topDose], hits = [0, 1, 2, 4, 5, 6];
        Glm model = Glm.FromFormula("cbind(s, 6 - s) ~ x", Dataset.Empty.With("x", x).With("s", hits), Family.Binomial()).WithPrior(Prior.Jeffreys);

        Posterior posterior = model.Bootstrap(new() { Draws = 40, Seed = Seed, Unit = BootstrapUnit.Row });

        for (int draw = 0; draw < posterior.DrawCount; draw++)
        {
            double[] weights = new double[x.Length];
            new RandomStream(Seed, draw).FillExponential(weights);
            double mean = weights.Average();
            double Height(double intercept, double slope)
            {
                double logLikelihood = 0, sum = 0, first = 0, second = 0;
                for (int i = 0; i < x.Length; i++)
                {
                    double logit = intercept + (slope * x[i]), information = 1 / (2 + (2 * Math.Cosh(logit)));
                    logLikelihood += weights[i] / mean * ((hits[i] * logit) - (6 * Math.Log(1 + Math.Exp(logit))));
                    (sum, first, second) = (sum + information, first + (information * x[i]), second + (information * x[i] * x[i]));
                }

                return logLikelihood + (Math.Log((sum * second) - (first * first)) / 2);
            }

            double onGrid = (from i in Enumerable.Range(-40, 55) from j in Enumerable.Range(0, 40) select Height(i / 10.0, 0.01 * Math.Pow(1.15, j))).Max();
            Height(posterior.Coefficients[0].Draws[draw], posterior.Coefficients[1].Draws[draw]).Should().BeGreaterThan(onGrid - 1e-6);
        }
    }

    [Theory]
    [InlineData(0.08, true)]
    [InlineData(1, false)]
    public void Data_too_large_to_search_warn_if_a_second_maximum_is_within_reach(double slope, bool warns)
    {
        var random = new RandomStream(1, 0);
        double[] x = [1e6, .. Enumerable.Range(0, 10_500).Select(_ => random.Normal())];
        Dataset data = Dataset.Empty.With("x", x).With("y", [.. x.Select(value => random.Uniform() < 1 / (1 + Math.Exp(-slope * value)) ? 1.0 : 0)]);

        Posterior posterior = Glm.FromFormula("y ~ x", data, Family.Binomial()).WithPrior(Prior.Jeffreys).Bootstrap(new() { Draws = 4, Seed = Seed });

        posterior.Warnings.Any(warning => warning.Contains("too large to search every draw", StringComparison.Ordinal)).Should().Be(warns);
    }
}
