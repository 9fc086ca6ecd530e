using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace BayesGlm.Tests.Sampling;

/// <summary>A mean and a dispersion or size, against a grid over densities that are written out here.</summary>
public class SampleQuadratureTests
{
    private static readonly double[] Amounts = [0.4, 1.1, 2.5, 0.9, 3.8, 1.6, 0.7, 5.2, 2.1], Counts = [0, 3, 1, 9, 4, 0, 14, 2, 6], Times = [1, 2, 1, 3, 1, 1, 2, 1, 2];

    private static readonly Dataset Data = Dataset.Empty.With("y", Amounts).With("n", Counts).With("w", Times);

    private static readonly Prior Tight = Prior.Normal(0, 1).For("(Intercept)", 0.2, 0.3);

    [Fact]
    public void A_normal_prior_does_not_scale_with_the_dispersion() => AgreesWithGrid(
        Glm.FromFormula("y ~ 1", Data, Family.Normal(), new() { Weights = Weights.Precision("w") }).WithPrior(Tight),
        (beta, phi) => Normal.PDFLn(0.2, 0.3, beta) + Sum(i => Normal.PDFLn(beta, Math.Sqrt(phi / Times[i]), Amounts[i])));

    [Fact]
    public void A_precision_weight_multiplies_a_gamma_shape() => AgreesWithGrid(
        Glm.FromFormula("y ~ 1", Data, Family.Gamma(Link.Log), new() { Weights = Weights.Precision("w") }),
        (beta, phi) => Sum(i => Gamma.PDFLn(Times[i] / phi, Times[i] / phi / Math.Exp(beta), Amounts[i])));

    [Fact]
    public void A_frequency_weight_repeats_a_gamma_row() => AgreesWithGrid(
        Glm.FromFormula("y ~ 1", Data, Family.Gamma(), new() { Weights = Weights.Frequency("w") }),
        (beta, phi) => beta > 0 ? Sum(i => Times[i] * Gamma.PDFLn(1 / phi, beta / phi, Amounts[i])) : double.NegativeInfinity);

    [Fact]
    public void Jeffreys_prior_makes_a_likelihood_that_levels_off_proper() => AgreesWithGrid(
        Glm.FromFormula("y ~ 1", Data, Family.Normal(Link.Log), new() { Weights = Weights.Frequency("w") }).WithPrior(Prior.Jeffreys),
        (beta, phi) => beta + Sum(i => Times[i] * Normal.PDFLn(Math.Exp(beta), Math.Sqrt(phi), Amounts[i])));

    [Fact]
    public void An_inverse_Gaussian_dispersion_is_sampled() => AgreesWithGrid(
        Glm.FromFormula("y ~ 1", Data, Family.InverseGaussian(Link.Log)).WithPrior(Tight),
        (beta, phi) => Normal.PDFLn(0.2, 0.3, beta) + Sum(i => InverseGaussian.PDFLn(Math.Exp(beta), 1 / phi, Amounts[i])));

    [Fact]
    public void A_belief_with_a_standard_deviation_is_a_density_beside_a_sampled_dispersion() => AgreesWithGrid(
        Glm.FromFormula("y ~ 1", Data, Family.Normal()).WithPrior(Prior.AtPoints(Data.Take([0]), _ => Belief.MeanAndStandardDeviation(1, 0.5))),
        (beta, phi) => Normal.PDFLn(1, 0.5, beta) + Sum(i => Normal.PDFLn(beta, Math.Sqrt(phi), Amounts[i])));

    [Fact]
    public void Only_the_belief_with_a_size_scales_with_the_dispersion()
    {
        Prior prior = Prior.AtPoints(Data.Take([0, 1]), point => point.Index == 0 ? Belief.MeanAndSize(4, 3) : Belief.MeanAndStandardDeviation(1, 0.5));
        Glm model = Glm.FromFormula("y ~ 1", Data, Family.Normal()).WithPrior(prior);
        double pooledMean = (Amounts.Sum() + 12) / 12, deviance = model.Fit().Deviance;

        AgreesWithGrid(model, (beta, phi) => Normal.PDFLn(1, 0.5, beta) - (((12 * Math.Pow(beta - pooledMean, 2)) + deviance) / (2 * phi)) - (4.5 * Math.Log(phi)));
    }

    [Fact]
    public void A_negative_binomial_size_is_sampled() => AgreesWithGrid(
        Glm.FromFormula("n ~ 1", Data, Family.NegativeBinomial(), new() { Weights = Weights.Frequency("w") }).WithPrior(Tight),
        (beta, size) => Normal.PDFLn(0.2, 0.3, beta) + SizePrior(size) + Sum(i => Times[i] * CountLn(Counts[i], Math.Exp(beta), size)));

    [Fact]
    public void A_size_has_a_posterior_even_where_its_estimate_is_infinite() => AgreesWithGrid(
        Glm.FromFormula("w ~ 1", Data, Family.NegativeBinomial()),
        (beta, size) => SizePrior(size) + Sum(i => CountLn(Times[i], Math.Exp(beta), size)));

    [Fact]
    public void A_belief_keeps_the_form_that_the_estimated_size_gives_it()
    {
        Glm model = Glm.FromFormula("n ~ 1", Data, Family.NegativeBinomial()).WithPrior(Prior.AtPoints(Data.Take([0]), _ => Belief.MeanAndSize(2, 3)));
        double estimate = model.Fit().Family.Size!.Value;

        AgreesWithGrid(model, (beta, size) => (3 * CountLn(2, Math.Exp(beta), estimate)) + SizePrior(size) + Sum(i => CountLn(Counts[i], Math.Exp(beta), size)));
    }

    private static double Sum(Func<int, double> term) => Enumerable.Range(0, Amounts.Length).Sum(term);

    private static double SizePrior(double size) => -(1 / Math.Sqrt(size)) - (Math.Log(size) / 2);

    private static double CountLn(double count, double mean, double size) =>
        Enumerable.Range(0, (int)count).Sum(j => Math.Log((size + j) * mean / (size + mean))) - (size * SpecialFunctions.Log1p(mean / size));

    /// <summary>The density is that of the intercept and the log of the other parameter.</summary>
    private static void AgreesWithGrid(Glm model, Func<double, double, double> logDensity)
    {
        Posterior draws = model.Sample(new() { Draws = 12_000, Seed = 1 });
        (double Beta, double Log, double Height)[] grid =
        [
            .. from beta in Generate.LinearRange(-4, 0.04, 6)
               from log in Generate.LinearRange(-5, 0.2, 30)
               select (beta, log, Math.Exp(logDensity(beta, Math.Exp(log)))),
        ];

        Check(point => point.Beta, draws.Coefficients[0]);
        Check(point => point.Log, draws.Derive(draw => Math.Log(draw[1])));

        void Check(Func<(double Beta, double Log, double Height), double> coordinate, Marginal marginal)
        {
            double Moment(int order) => grid.Sum(point => point.Height * Math.Pow(coordinate(point), order));
            double mean = Moment(1) / Moment(0);
            MonteCarlo.Agrees(mean, Math.Sqrt((Moment(2) / Moment(0)) - (mean * mean)), marginal);
        }
    }
}
