using BayesGlm.Tests.Sampling;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Tests.Papers;

/// <summary>Demirhan and Hamurkaroglu (2006): normal priors for the log-linear parameters of a skin-cancer table.</summary>
public class DemirhanHamurkarogluTests
{
    private static readonly SampleOptions Options = new() { Draws = 12_000, Seed = 1 };

    public static TheoryData<string> Cases => ["A", "B", "P"];

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_given_tau_has_a_normal_posterior(string name)
    {
        (NormalApproximation estimates, double mean, SkinCancerCase expected) = Case(name);

        IReadOnlyList<NormalApproximationFit> fits = estimates.Sensitivity(new[] { 0.0001, 0.01, 0.5 }.Select(tau => ScalePrior.OneScale(tau).WithMean(mean))).Fits;

        AssertEqual(expected.Vague, fits[0]);
        AssertEqual(expected.Halfway, fits[2]);
        Close.Relative(expected.LogMarginalLikelihoods[..3], fits.Select(fit => fit.LogMarginalLikelihood));
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_random_tau_is_integrated_out(string name)
    {
        (NormalApproximation estimates, double mean, SkinCancerCase expected) = Case(name);

        NormalApproximationFit fit = estimates.Fit(ScalePrior.OneScale().WithMean(mean));

        AssertEqual(expected.RandomTau, fit);
        ExactMarginal tau = fit.Tau!;
        Close.Relative(expected.TauSummary, [tau.Mean, tau.StandardDeviation, tau.Interval(0.95).Lower, tau.Quantile(0.5), tau.Interval(0.95).Upper], 1e-7);
        Close.Relative(expected.LogMarginalLikelihoods[3], fit.LogMarginalLikelihood);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_given_xi_has_a_normal_posterior(string name)
    {
        (NormalApproximation estimates, double mean, SkinCancerCase expected) = Case(name);
        ScalePrior strong = GivenXi(estimates, 0.5, 0.9).WithMean(mean);

        Close.Absolute(expected.PapersXiMeans, estimates.Fit(GivenXi(estimates, 0.0001, 0.01).WithMean(mean)).Coefficients.Select(c => c.Mean), 1e-8);
        AssertEqual(expected.StrongXi, estimates.Fit(strong));
        AssertEqual(expected.CorrelatedXi, estimates.Fit(strong.WithCholeskyFactor(Gamma(estimates))));
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_sampler_agrees_with_the_closed_form(string name)
    {
        (NormalApproximation estimates, double mean, SkinCancerCase expected) = Case(name);

        AssertAgrees(expected.Halfway, estimates.Sample(ScalePrior.OneScale(0.5).WithMean(mean), Options));
        AssertAgrees(expected.CorrelatedXi, estimates.Sample(GivenXi(estimates, 0.5, 0.9).WithMean(mean).WithCholeskyFactor(Gamma(estimates)), Options));
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_sampler_agrees_with_the_quadrature(string name)
    {
        (NormalApproximation estimates, double mean, SkinCancerCase expected) = Case(name);
        ScalePrior prior = ScalePrior.OneScale().WithMean(mean);

        Posterior draws = estimates.Sample(prior, Options);

        AssertAgrees(expected.RandomTau, draws);
        MonteCarlo.Agrees(expected.TauSummary[0], expected.TauSummary[1], draws.OtherParameters["tau"]);
        double decile = estimates.Fit(prior).Coefficients[0].Quantile(0.1);
        MonteCarlo.HasProbability(0.1, draws, draw => draw[0] < decile);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_random_xi_is_sampled(string name)
    {
        (NormalApproximation estimates, double mean, SkinCancerCase expected) = Case(name);
        ScalePrior prior = ScalePrior.ScalePerCoefficient().WithMean(mean);

        AssertAgrees(expected.RandomXi, estimates.Sample(prior, Options));
        if (expected.RandomCorrelatedXi is { } correlated)
        {
            AssertAgrees(correlated, estimates.Sample(prior.WithCholeskyFactor(Gamma(estimates)), Options));
        }
    }

    [Fact]
    public void The_maximum_likelihood_estimates_are_not_the_printed_ones()
    {
        GlmFit fit = LogLinearFit();

        Close.Absolute(
            [3.012458105, -0.8559551509, -0.1839160085, -0.3441942322, 0.1470148617, -1.497411385, 0.0003849084073, -0.1910684955, 0.3298242703],
            fit.Coefficients.Select(c => c.Estimate),
            1e-8);
        Close.Relative(11.03798896, fit.Deviance);
    }

    [Fact]
    public void The_estimates_depend_on_tau_although_the_paper_says_they_hardly_do()
    {
        (NormalApproximation estimates, double mean, _) = Case("P");
        double[] taus = [1e-5, 0.001, 0.1, 0.4, 0.9];

        ScaleSensitivity table = estimates.Sensitivity(taus.Select(tau => ScalePrior.OneScale(tau).WithMean(mean)));

        Close.Absolute([-1.7509184, -1.7443777, -1.4043371, -1.1912888, -0.86758816], table.Fits.Select(fit => fit.Coefficients[0].Mean), 1e-7);
        table.ToString().Should().MatchRegex(@"tau = 0\.4 +tau = 0\.9\s+site1 +-1\.7509 +-1\.7444 +-1\.4043 +-1\.1913 +-0\.86759");
    }

    [Fact]
    public void The_printed_posterior_given_tau_takes_the_prior_variance_for_a_precision()
    {
        (NormalApproximation estimates, double mean, _) = Case("P");
        double[] printed = [-1.68554084, -0.06951882, -0.40279793, 0.17844316, -3.79476511, -0.22285423, -0.27682759, 0.66529336];
        double xi = 1 / (1 + Math.Sqrt(1 / 10.43736952));

        Close.Absolute(printed, estimates.Fit(GivenXi(estimates, xi, xi).WithMean(mean)).Coefficients.Select(c => c.Mean), 3.3e-5);
    }

    [Fact]
    public void The_printed_posterior_given_xi_is_right_but_for_simulation_noise()
    {
        (NormalApproximation estimates, double mean, _) = Case("P");
        double[] printed = [-1.750952825, -0.008036772, -0.381929293, 0.197446479, -3.824182879, -0.219367624, -0.286845778, 0.695666129];

        Close.Absolute(printed, estimates.Fit(GivenXi(estimates, 0.0001, 0.01).WithMean(mean)).Coefficients.Select(c => c.Mean), 2e-4);
    }

    private static (NormalApproximation Estimates, double PriorMean, SkinCancerCase Expected) Case(string name)
    {
        (NormalApproximation estimates, SkinCancerCase expected) = name switch
        {
            "A" => (NormalApproximation.FromFit(LogLinearFit()), SkinCancerCase.A),
            "B" => (NormalApproximation.FromFit(LogLinearFit()).Without("(Intercept)"), SkinCancerCase.B),
            _ => (Printed(), SkinCancerCase.P),
        };
        return (estimates, name == "A" ? 0 : estimates.Estimates.Average(), expected);
    }

    private static GlmFit LogLinearFit()
    {
        Dataset table = Dataset.ReadCsv(Repository.SampleData("skin-cancer")).WithLevels("site", "lips", "eyelids", "ears", "other").WithReference("sex", "male");
        return Glm.FromFormula("count ~ site * sex + type", table, Family.Poisson(), new() { Contrasts = Contrasts.Sum }).Fit();
    }

    /// <summary>The paper's vector, with the covariance behind it: (X′WX)⁻¹ with no intercept, and fitted counts to two decimals as W.</summary>
    private static NormalApproximation Printed()
    {
        double[] fitted = [2.24, 3.62, 5.19, 18.3, 1.67, 3.96, 2, 18.02, 44.76, 72.38, 103.81, 365.7, 33.33, 79.04, 40, 359.98];
        Matrix<double> x = Matrix<double>.Build.DenseOfRowArrays(fitted.Select((_, cell) =>
        {
            double[] site = [.. Enumerable.Range(0, 3).Select(level => cell % 4 == 3 ? -1 : cell % 4 == level ? 1.0 : 0)];
            double sex = cell % 8 < 4 ? 1 : -1, type = cell < 8 ? 1 : -1;
            return (double[])[.. site, sex, type, .. site.Select(code => code * sex)];
        }));
        return NormalApproximation.FromEstimates(
            ["site1", "site2", "site3", "sex1", "type1", "site1:sex1", "site2:sex1", "site3:sex1"],
            [-1.750985113, -0.008052855, -0.381914929, 0.19729938, -3.824214123, -0.219551426, -0.28684926, 0.695668566],
            x.TransposeThisAndMultiply(Matrix<double>.Build.DenseOfDiagonalArray(fitted) * x).Inverse());
    }

    private static ScalePrior GivenXi(NormalApproximation estimates, double mainEffects, double interactions) =>
        ScalePrior.ScalePerCoefficient(estimates.Estimates.Names.Select(name => name.Contains(':') ? interactions : mainEffects));

    private static Matrix<double> Gamma(NormalApproximation estimates) =>
        Matrix<double>.Build.Dense(estimates.Estimates.Count, estimates.Estimates.Count, (i, j) => i == j ? 1 : i == j + 1 ? 0.5 : 0);

    private static void AssertEqual(SkinCancerCase.Moments expected, NormalApproximationFit fit)
    {
        Close.Absolute(expected.Means, fit.Coefficients.Select(coefficient => coefficient.Mean), 1e-8);
        Close.Relative(expected.StandardDeviations, fit.Coefficients.Select(coefficient => coefficient.StandardDeviation));
        Close.Relative(expected.StandardDeviations, fit.Covariance.Diagonal().PointwiseSqrt());
    }

    private static void AssertAgrees(SkinCancerCase.Moments expected, Posterior draws)
    {
        draws.Coefficients.Count.Should().Be(expected.Means.Length);
        foreach (var (j, coefficient) in draws.Coefficients.Index())
        {
            MonteCarlo.Agrees(expected.Means[j], expected.StandardDeviations[j], coefficient);
        }

        foreach (var (j, xi) in (expected.XiMeans ?? []).Index())
        {
            MonteCarlo.HasMean(xi, draws.OtherParameters[$"xi[{draws.Coefficients[j].Name}]"]);
        }
    }
}
