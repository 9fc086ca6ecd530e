using BayesGlm.Tests.Fitting;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Tests.Sampling;

/// <summary>Posteriors with two modes that no trajectory joins, against quadrature of densities that are written out here.</summary>
public class SeveralModesTests
{
    private static readonly double[] Tens = [.. Enumerable.Range(0, 10).Select(i => i % 2 == 0 ? 9.9 : 10.1)];

    private static readonly SampleOptions Seeded = new() { Seed = 1 };

    private static Glm Level(Family family) => Glm.FromFormula("y ~ 1", Dataset.Empty.With("y", Tens), family);

    private static Prior OnLevel(double spread) => Prior.Normal(0, 1).For("(Intercept)", 0, spread);

    [Theory]
    [InlineData(1, false)]
    [InlineData(1.1, false)]
    [InlineData(1.1, true)]
    public void A_normal_mean_in_conflict_with_its_prior_has_each_mode_weighed(double spread, bool isBelief)
    {
        Prior prior = isBelief ? Prior.Conjugate(Belief.MeanAndStandardDeviation(0, spread)) : OnLevel(spread);
        Posterior draws = Level(Family.Normal()).WithPrior(prior).Sample(Seeded);

        // The dispersion integrates out to a power of the sum of squares.
        double Density(double mean) => Normal.PDF(0, spread, mean) * Math.Pow(Tens.Sum(y => (y - mean) * (y - mean)), -5);
        double[] grid = Grid(-6, 12, 6000);
        MonteCarlo.HasMean(grid.Sum(mean => mean * Density(mean)) / grid.Sum(Density), draws.Coefficients[0]);
        draws.Warnings.Should().ContainSingle(warning => warning.Contains("has a second", StringComparison.Ordinal));
    }

    [Fact]
    public void Its_fit_is_the_higher_mode()
    {
        // At the mode, the mean is 100 / (10 + φ) and φ is the sum of squares over 9.
        GlmFit fit = Level(Family.Normal()).WithPrior(OnLevel(1)).Fit();
        double mean = fit.Coefficients[0].Estimate;
        mean.Should().BeApproximately(100 / (10 + (Tens.Sum(y => (y - mean) * (y - mean)) / 9)), 1e-9).And.BeLessThan(2);
        fit.Warnings.Should().ContainMatch("*second maximum*9.989*");
        Level(Family.Normal()).WithPrior(OnLevel(1.2)).Fit().Coefficients[0].Estimate.Should().BeGreaterThan(9.9);
    }

    [Fact]
    public void So_has_a_gamma_mean()
    {
        Posterior draws = Level(Family.Gamma(Link.Log)).WithPrior(OnLevel(0.215)).Sample(Seeded);
        double[] shapes = Array.ConvertAll(Grid(-5, 13, 90), Math.Exp), grid = Grid(-1, 2.6, 2400);
        double[] masses = Array.ConvertAll(grid, beta => Normal.PDF(0, 0.215, beta) * shapes.Sum(shape =>
            Math.Exp(5 * (Gamma.PDFLn(shape, shape / Math.Exp(beta), 9.9) + Gamma.PDFLn(shape, shape / Math.Exp(beta), 10.1)))));
        double nearData = masses.Where((_, k) => grid[k] > 2).Sum() / masses.Sum();
        nearData.Should().BeInRange(0.05, 0.95);
        MonteCarlo.HasProbability(nearData, draws, draw => draw[0] > 2);
    }

    [Fact]
    public void So_has_a_slope_under_Jeffreys_prior()
    {
        Dataset data = SmallSets.Read("jeffreys-profile-infinite");
        (double X, double Y)[] rows = [.. data.Rows.Select(row => (row.Number("x"), row.Number("y")))];
        double Density(double intercept, double slope)
        {
            (double likelihood, double w, double wx, double wxx) = (1, 0, 0, 0);
            foreach ((double x, double y) in rows)
            {
                double p = 1 / (1 + Math.Exp(-intercept - (slope * x))), q = 1 / (1 + Math.Exp(intercept + (slope * x)));
                (likelihood, w, wx, wxx) = (likelihood * (y == 1 ? p : q), w + (p * q), wx + (p * q * x), wxx + (p * q * x * x));
            }

            return likelihood * Math.Sqrt(Math.Max((w * wxx) - (wx * wx), 0));
        }

        // The slope is the hyperbolic sine of an even grid, which is then fine near 0.
        double[] slopes = Array.ConvertAll(Grid(-3, 7.5, 420), step => 0.1 * Math.Sinh(step)), intercepts = Grid(-110, 6, 600);
        double[] masses = Array.ConvertAll(slopes, slope => Math.Sqrt(0.01 + (slope * slope)) * intercepts.Sum(intercept => Density(intercept, slope)));

        // The lesser mode has under a thousandth of the mass, and its Monte Carlo error means something only with dozens of visits.
        Posterior draws = SmallSets.Firth("jeffreys-profile-infinite", "y ~ x").Sample(new() { Draws = 60_000, Seed = 1 });
        draws.ToString().Should().Contain("Modes: 2");
        MonteCarlo.HasProbability(masses.Take(200).Sum() / masses.Sum(), draws, draw => draw["x"] < 0.1 * Math.Sinh(2));
    }

    [Fact]
    public void Jumps_give_the_same_draws_on_any_number_of_threads()
    {
        IReadOnlyList<double> Draws(int threads) =>
            Level(Family.Normal()).WithPrior(OnLevel(1.1)).Sample(new() { Draws = 100, Seed = 1, Threads = threads }).Coefficients[0].Draws;
        Draws(1).Should().Equal(Draws(3));
    }

    [Theory]
    [InlineData(7)]
    [InlineData(8)]
    public void One_random_scale_gives_the_draws_that_its_quadrature_does(double estimate)
    {
        var approximation = NormalApproximation.FromEstimates(["a", "b"], [estimate, 1e-4], Matrix<double>.Build.DenseOfDiagonalArray([1, 1e-8]));
        NormalApproximationFit exact = approximation.Fit(ScalePrior.OneScale());
        Posterior draws = approximation.Sample(ScalePrior.OneScale(), new() { Draws = 20_000, Seed = 1 });
        MonteCarlo.HasMean(exact.Coefficients["a"].Mean, draws.Coefficients["a"]);
        exact.Warnings.Should().ContainSingle().Which.Should().ContainAll("'tau'", "second mode");
        draws.Warnings.Should().Contain(exact.Warnings);
    }

    [Fact]
    public void A_scale_for_each_coefficient_has_both_of_its_modes_weighed()
    {
        const double Estimate = 6.5e4, Error = 1e4;
        var approximation = NormalApproximation.FromEstimates(["a", "b"], [Estimate, 0.5], Matrix<double>.Build.DenseOfDiagonalArray([Error * Error, 1]));
        double[] scales = Array.ConvertAll(Grid(-25, 30, 2000), Math.Exp);
        double Mass(double scale) => scale / Math.Pow(1 + scale, 2) * Normal.PDF(0, double.Hypot(Error, scale), Estimate);
        double kept = scales.Sum(scale => Mass(scale) / (1 + Math.Pow(Error / scale, 2))) / scales.Sum(Mass);

        Posterior draws = approximation.Sample(ScalePrior.ScalePerCoefficient(), Seeded);
        MonteCarlo.HasMean(kept * Estimate, draws.Coefficients["a"]);
        draws.Warnings.Should().ContainMatch("The posterior of 'a' has a second mode*");
    }

    [Fact]
    public void A_quasi_likelihood_is_not_called_exact()
    {
        string Heading(Family family) => Level(family).Sample(new() { Draws = 8, Seed = 1 }).ToString().Split('\n')[0];
        Heading(Family.QuasiPoisson()).Should().Contain("quasi-posterior").And.NotContain("exact");
        Heading(Family.Gamma()).Should().Contain("exact posterior");
    }

    private static double[] Grid(double from, double to, int count) => [.. Enumerable.Range(0, count).Select(k => double.Lerp(from, to, (k + 0.5) / count))];
}
