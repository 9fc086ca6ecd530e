using System.Globalization;
using BayesGlm.Families;
using BayesGlm.Numerics;

namespace BayesGlm.Tests.Families;

public class ResponseLawTests
{
    private const int Draws = 100_000;

    /// <summary>From R's dpois, dbinom, dnbinom, dnorm and dgamma, statmod's dinvgauss and mgcv's ldTweedie.</summary>
    [Theory]
    [InlineData("poisson", 0, 1, 1, 1, 0, -2.71828182845905)]
    [InlineData("poisson", 3, 1, -700, 1, 0, -2101.79175946923)]
    [InlineData("poisson", 1e+12, 1, 27.63102, 1, 0, -15.3570971225672)]
    [InlineData("poisson", 1.5, 4, 0.2, 1, 0, -1.94709607793144)]
    [InlineData("logit", 0, 1, 50, 1, 0, -50)]
    [InlineData("logit", 7, 20, -0.3, 1, 0, -1.9288136428059)]
    [InlineData("logit", 18, 20, 45, 1, 0, -84.7529759278395)]
    [InlineData("logit", 5e+08, 1e+09, 1e-04, 1, 0, -11.8374242708502)]
    [InlineData("probit", 0, 1, 20, 1, 0, -203.917155371097)]
    [InlineData("negative binomial", 0, 1, 1, 1, 2, -1.71659506674421)]
    [InlineData("negative binomial", 12, 1, 1, 1, 0.01, -7.16010851986685)]
    [InlineData("negative binomial", 1000, 1, 2, 1, 3.5, -375.657955524825)]
    [InlineData("negative binomial", 4, 1, 1, 1, double.PositiveInfinity, -1.89633565880699)]
    [InlineData("negative binomial", 4, 1, 1, 1, 1e+15, -1.89633565880699)]
    [InlineData("negative binomial", 1.5, 4, 0.2, 1, 0.7, -2.46268898767133)]
    [InlineData("negative binomial", 1e+09, 1, 20.7233, 1, 1e+08, -12.5325692414733)]
    [InlineData("negative binomial", 3, 1, -150, 1, 2, -450.69314718056)]
    [InlineData("negative binomial", 3, 1, -720, 1, 2, -2160.69314718056)]
    [InlineData("normal", -3, 2, 40, 0.5, 0, -3698.22579135264)]
    [InlineData("gamma", 2, 1, 1, 0.5, 0, -1.39207622300593)]
    [InlineData("gamma", 1e-200, 1, 1, 1000, 0, 453.141414939547)]
    [InlineData("gamma", 2.7183, 1, 1, 1e-08, 0, 7.28916074429409)]
    [InlineData("inverse Gaussian", 1e-04, 2, 1, 0.7, 0, -14271.2417378433)]
    [InlineData("inverse Gaussian", 2, 2, 1, 0.7, 0, -1.48362207626717)]
    [InlineData("inverse Gaussian", 1e+05, 2, 1, 0.7, 0, -19350.2242367812)]
    [InlineData("Tweedie 1.5", 0, 1, 1, 2, 0, -1.64872127070013)]
    [InlineData("Tweedie 1.5", 3, 1, 1, 2, 0, -2.22454789047986)]
    [InlineData("Tweedie 1.2", 1e-06, 1, 1, 2, 0, -41.4340969720048)]
    [InlineData("Tweedie 1.8", 900, 1, 1, 0.5, 0, -981.184630717992)]
    [InlineData("Tweedie 1.5", 2.7, 1, 1, 0.001, 0, 1.75252943127089)]
    [InlineData("Tweedie 1.05", 5, 1, 1, 1, 0, -2.49731050578448)]
    public void Log_densities_are_Rs(
        string family, double response, double weight, double linear, double dispersion, double size, double expected)
    {
        // The first draw has other values, which must not linger.
        double[] dispersions = Named(family).HasUnitDispersion ? [1] : [3, dispersion];
        var law = new ResponseLaw(Named(family), dispersions, size > 0 ? [3, size] : null, "Tests");
        double[] densities = [0.5, linear];

        law.LogDensities([response], weight, [densities], densities);

        Close.Relative(expected, densities[1], 1e-9);
        if (size > 0)
        {
            // Enough draws for whole vectors, from the middle of a longer run.
            double[] many = [.. Enumerable.Repeat(0.5, 8), .. Enumerable.Repeat(linear, 11)];
            new ResponseLaw(Named(family), [1], [.. Enumerable.Repeat(3.0, 13), .. Enumerable.Repeat(size, 11)], "Tests")
                .LogDensities([response], weight, [many], many, firstDraw: 5);
            Close.Relative(Enumerable.Repeat(expected, 11), many[8..], 1e-9);
        }
    }

    [Fact]
    public void A_multinomial_has_the_density_of_dmultinom_and_binomial_margins()
    {
        var law = new ResponseLaw(Family.Multinomial().WithCategories(3), [1], null, "Tests");
        double[] density = new double[2], logOdds = [0, 1, -2];
        double[][] counts = [.. logOdds.Select(Repeated)];

        law.LogDensities([3, 0, 9], 12, [[0, 0], [1, 1], [-2, double.NaN]], density);
        law.Draw(counts, 60, new RandomStream(1, 0));

        Close.Relative([-28.7945190548659, double.NaN], density, 1e-12);
        Enumerable.Range(0, Draws).Should().OnlyContain(i => counts[0][i] + counts[1][i] + counts[2][i] == 60);
        foreach ((double[] category, double own) in counts.Zip(logOdds))
        {
            double chance = Math.Exp(own) / logOdds.Sum(Math.Exp);
            ShouldFollow(category, count => MathNet.Numerics.Distributions.Binomial.CDF(chance, 60, count));
        }
    }

    [Theory]
    [InlineData("poisson", 1e-3, 1, 1)]
    [InlineData("poisson", 9.9, 1, 1)]
    [InlineData("poisson", 10.1, 1, 1)]
    [InlineData("poisson", 300, 2, 1)]
    [InlineData("poisson", 1e18, 1, 1)]
    [InlineData("logit", 0.3, 1, 1)]
    [InlineData("logit", 0.5, 19, 1)]
    [InlineData("logit", 0.5, 21, 1)]
    [InlineData("probit", 0.97, 400, 1)]
    [InlineData("logit", 2e-15, 1e15, 1)]
    [InlineData("logit", 0.2, 1e15, 1)]
    [InlineData("negative binomial 0.05", 40, 1, 1)]
    [InlineData("negative binomial 3", 1e9, 2, 1)]
    [InlineData("normal", -4, 2, 9)]
    [InlineData("gamma", 5, 1, 30)]
    [InlineData("gamma", 5, 2, 1e-12)]
    [InlineData("inverse Gaussian", 2, 3, 1)]
    [InlineData("inverse Gaussian", 1e12, 1, 1)]
    [InlineData("Tweedie 1.5", 2, 1, 4)]
    [InlineData("Tweedie 1.1", 1e4, 3, 1)]
    public void Draws_follow_the_distribution_function(string name, double mean, double weight, double dispersion)
    {
        Family family = Named(name);
        var distribution = new ResponseDistribution(family.Definition, dispersion, isEstimated: false, "Tests");
        double[] draws = Repeated(family.MeanFunction.Predictor(mean));
        double unit = family.Definition.IsForRates ? weight : 1;

        new ResponseLaw(family, [dispersion], null, "Tests").Draw([draws], weight, new RandomStream(1, 0));

        ShouldFollow(draws, value => distribution.AtMost(value * unit, mean, weight).Lower);
    }

    [Fact]
    public void An_overdispersed_Poisson_is_a_multiple_of_a_Poisson_count_and_has_no_density()
    {
        var law = new ResponseLaw(Family.QuasiPoisson(), [8], null, "Tests");
        double[] draws = Repeated(Math.Log(40));

        law.Draw([draws], 1, new RandomStream(1, 0));

        ShouldFollow(draws, value => MathNet.Numerics.Distributions.Poisson.CDF(5, value / 8));
        law.Invoking(each => each.LogDensities([8], 1, [[0]], new double[1])).Should().Throw<GlmException>();
    }

    [Fact]
    public void A_mean_at_a_limit_gives_that_limit_and_one_out_of_range_gives_NaN()
    {
        double[] shares = [double.NegativeInfinity, double.PositiveInfinity, double.NaN], counts = [0, -1];

        new ResponseLaw(Named("probit"), [1], null, "Tests").Draw([shares], 7, new RandomStream(1, 0));
        new ResponseLaw(Family.Poisson(Link.Identity), [1], null, "Tests").Draw([counts], 1, new RandomStream(1, 0));

        shares.Should().Equal(0, 7, double.NaN);
        counts.Should().Equal(0, double.NaN);
    }

    private static double[] Repeated(double value) => [.. Enumerable.Repeat(value, Draws)];

    /// <summary>By the inequality of Dvoretzky, Kiefer and Wolfowitz, right draws fail under once in 1,000.</summary>
    private static void ShouldFollow(double[] draws, Func<double, double> atMost)
    {
        double[] sorted = [.. draws.Order()];
        for (int rank = 500; rank < Draws; rank += 3_000)
        {
            double value = sorted[rank], share = sorted.Count(draw => draw <= value) / (double)Draws;
            share.Should().BeApproximately(atMost(value), Math.Sqrt(Math.Log(2_000) / (2 * Draws)));
        }
    }

    private static Family Named(string name) => name.Split(' ') switch
    {
        ["poisson"] => Family.Poisson(),
        ["logit"] => Family.Binomial(),
        ["probit"] => Family.Binomial(Link.Probit),
        ["negative", _] => Family.NegativeBinomial(),
        ["negative", _, string size] => Family.NegativeBinomial(double.Parse(size, CultureInfo.InvariantCulture)),
        ["normal"] => Family.Normal(),
        ["gamma"] => Family.Gamma(Link.Log),
        ["inverse", _] => Family.InverseGaussian(Link.Log),
        var words => Family.Tweedie(double.Parse(words[1], CultureInfo.InvariantCulture)),
    };
}
