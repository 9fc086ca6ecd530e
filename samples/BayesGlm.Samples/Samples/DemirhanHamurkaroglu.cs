using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Samples;

internal sealed class DemirhanHamurkaroglu : ISample
{
    private static readonly string[] Effects =
        ["site 1", "site 2", "site 3", "sex", "type", "site 1 × sex", "site 2 × sex", "site 3 × sex"];

    private static readonly double[] PrintedEstimates =
        [-1.750985113, -0.008052855, -0.381914929, 0.19729938, -3.824214123, -0.219551426, -0.28684926, 0.695668566];

    public string Name => "demirhan-hamurkaroglu";

    public string Summary =>
        "Demirhan and Hamurkaroglu (2006): shrinkage priors for a log-linear model of skin cancer.";

    public void Run(TextWriter output)
    {
        Dataset table = SampleData.Read("skin-cancer")
            .WithLevels("site", "lips", "eyelids", "ears", "other")
            .WithReference("sex", "male");
        GlmFit fit = Glm.FromFormula("count ~ site * sex + type", table, Family.Poisson(),
            new() { Contrasts = Contrasts.Sum }).Fit();

        NormalApproximation paper = NormalApproximation.FromEstimates(Effects, PrintedEstimates, PapersCovariance());
        double mean = PrintedEstimates.Average();
        double[] Exact(ScalePrior prior) => [.. paper.Fit(prior.WithMean(mean)).Coefficients.Select(each => each.Mean)];

        double[] printedTau = [-1.6855, -0.0695, -0.4028, 0.1784, -3.7948, -0.2229, -0.2768, 0.6653];
        double[] printedXi = [-1.7510, -0.0080, -0.3819, 0.1974, -3.8242, -0.2194, -0.2868, 0.6957];
        double[] tau = Exact(ScalePrior.OneScale(0.0001));
        double[] xi =
            Exact(ScalePrior.ScalePerCoefficient(Effects.Select(effect => effect.Contains('×') ? 0.01 : 0.0001)));
        PaperTable.Write(
            output,
            "Estimates, and posterior means under a given shrinkage",
            "Effect | MLE: printed | recomputed | τ given: printed | recomputed | ξ given: printed | recomputed",
            Effects.Select(FormattableString (effect, j) => $@"{effect}
                | {PrintedEstimates[j]:F4} | {fit.Coefficients[j + 1].Estimate:F4}
                | {printedTau[j]:F4} | {tau[j]:F4} | {printedXi[j]:F4} | {xi[j]:F4}"));

        double[] printedRandomTau = [-1.7508, -0.0080, -0.3817, 0.1977, -3.8239, -0.2194, -0.2863, 0.6963];
        double[] printedRandomXi = [-1.751, -0.008, -0.382, 0.197, -3.824, -0.220, -0.287, 0.696];
        double[] randomTau = Exact(ScalePrior.OneScale());
        Posterior randomXi =
            paper.Sample(ScalePrior.ScalePerCoefficient().WithMean(mean), new() { Draws = 40_000, Seed = 1 });
        PaperTable.Write(
            output,
            "Posterior means under a random shrinkage",
            "Effect | τ random: printed | recomputed | ξ random: printed | recomputed",
            Effects.Select(FormattableString (effect, j) => $@"{effect} | {printedRandomTau[j]:F4} | {randomTau[j]:F4}
                | {printedRandomXi[j]:F3} | {randomXi.Coefficients[j].Mean:F3}"));
    }

    /// <summary>(X′WX)⁻¹ with no intercept, where W holds the fitted counts as the paper rounds them.</summary>
    private static Matrix<double> PapersCovariance()
    {
        double[] fitted =
            [2.24, 3.62, 5.19, 18.3, 1.67, 3.96, 2, 18.02, 44.76, 72.38, 103.81, 365.7, 33.33, 79.04, 40, 359.98];
        Matrix<double> x = Matrix<double>.Build.DenseOfRowArrays(fitted.Select(double[] (_, cell) =>
        {
            double[] site =
                [.. Enumerable.Range(0, 3).Select(level => cell % 4 == 3 ? -1 : cell % 4 == level ? 1.0 : 0)];
            double sex = cell % 8 < 4 ? 1 : -1, type = cell < 8 ? 1 : -1;
            return [.. site, sex, type, .. site.Select(code => code * sex)];
        }));
        return x.TransposeThisAndMultiply(Matrix<double>.Build.DenseOfDiagonalArray(fitted) * x).Inverse();
    }
}
