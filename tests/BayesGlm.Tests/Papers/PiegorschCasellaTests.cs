using BayesGlm.Tests.EmpiricalBayes;

namespace BayesGlm.Tests.Papers;

/// <summary>Piegorsch and Casella (1990). Values of ten digits come from an independent computation in R; short ones are printed in the paper.</summary>
public class PiegorschCasellaTests
{
    [Fact]
    public void Nasal_toxicity_under_the_logit_finds_the_flat_optimum()
    {
        EmpiricalBayesFit fit = Cases.NasalModel().FitEmpiricalBayes();

        fit.PriorPrecisionStatus.Should().Be(PriorPrecisionStatus.Estimated);
        AssertFit(fit, [-1.183948085, 0.008237675539, 102.224533], [0.3629829762, 0.001716385537, 255.3416742], -8.05571793089);
        Close.Relative([0.131756641, -0.0004695794128, -0.0004695794128, 2.945979313e-6], fit.Covariance.ToColumnMajorArray());
        AssertRow(fit, 1, 0.2343430628, 0.2164934226, 0.001107029124, 0.003715549665);
        AssertRow(fit, 2, 0.613864772, 0.648726179, 0.00148723262, 0.006256840494);
        AssertRow(fit, 3, 0.8919795004, 0.8749062011, 0.0007142807896, 0.002675399033);
        Close.Relative([0.18, 0.72, 0.84], fit.Rows.Select(row => row.Observed));
        fit.Rows.Should().AllSatisfy(row => Close.Relative(102.224533 / 152.224533, row.Shrinkage));
    }

    [Fact]
    public void The_printed_variances_allow_for_the_coefficients_only()
    {
        EmpiricalBayesFit fit = Cases.NasalModel().FitEmpiricalBayes(new() { VarianceFromCoefficientsOnly = true });

        Close.Relative([0.003008655865, 0.003048809603, 0.001655672759], fit.Rows.Select(row => row.Variance));
        Close.Absolute([0.00301, 0.00166], [fit.Rows[0].Variance, fit.Rows[2].Variance], 5e-6);
        Close.Relative([0.3629829762, 0.001716385537], fit.Errors());
    }

    [Fact]
    public void Nasal_toxicity_under_Whittemores_link_has_its_supremum_at_infinite_precision()
    {
        EmpiricalBayesFit fit = Cases.NasalModel().FitEmpiricalBayes(new() { EstimateLinkGamma = true });

        (fit.PriorPrecision, fit.PriorPrecisionStatus).Should().Be((double.PositiveInfinity, PriorPrecisionStatus.Infinite));
        Close.Relative([2.829311501, 0.0006502656412, 117.0 / 7], [.. fit.Estimates(), fit.LinkGamma!.Estimate]);
        Close.Relative(-5.89097261654, fit.LogLikelihood, 1e-11);
        Close.Relative(2 * (8.05571793089 - 5.89097261654), fit.LogitTest!.Statistic);
        AssertRow(fit, 1, 0.18, 0.18, 0, 0.002952);
        AssertRow(fit, 2, 0.72, 0.72, 0, 0.004032);
        AssertRow(fit, 3, 0.84, 0.84, 0, 0.002688);
    }

    [Fact]
    public void The_printed_Whittemore_table_follows_from_its_gamma_and_lambda()
    {
        EmpiricalBayesFit fit = Cases.NasalModel(Link.Whittemore(15.02)).FitEmpiricalBayes(new() { PriorPrecision = 129.25 });

        (fit.PriorPrecision, fit.PriorPrecisionStatus, fit.LinkGamma).Should().Be((129.25, PriorPrecisionStatus.Fixed, null));
        Close.Relative([2.724138513, 0.0007055756171, -6.38282629643], [.. fit.Estimates(), fit.LogLikelihood]);
        Close.Relative([0.1825232524, 0.7169948697, 0.8385499225], fit.Rows.Select(row => row.PriorMean));
        Close.Relative([0.1818194163, 0.7178331208, 0.8389544071], fit.Rows.Select(row => row.Mean));
        Close.Relative([0.002923955381, 0.002681273137, 0.001625153411], fit.Rows.Select(row => row.Variance));
        Close.Absolute([0.182, 0.718, 0.839], fit.Rows.Select(row => row.Mean), 5e-4);
        Close.Absolute([0.00292, 0.00268, 0.00163], fit.Rows.Select(row => row.Variance), 5e-6);
    }

    [Theory]
    [InlineData(50, -6.935115477)]
    [InlineData(129.25, -6.382486871)]
    [InlineData(1000, -5.964179311)]
    [InlineData(1e4, -5.898454153)]
    [InlineData(1e6, -5.891047615)]
    public void The_Whittemore_profile_keeps_rising_past_the_printed_lambda(double precision, double logLikelihood)
    {
        EmpiricalBayesFit fit = Cases.NasalModel().FitEmpiricalBayes(new() { EstimateLinkGamma = true, PriorPrecision = precision });

        Close.Relative(logLikelihood, fit.LogLikelihood, 1e-9);
        if (precision == 129.25)
        {
            Close.Relative([2.987357646, 0.000554655461, 19.61002946], [.. fit.Estimates(), fit.LinkGamma!.Estimate]);
        }
    }

    [Fact]
    public void Infinite_precision_gives_the_ordinary_fit()
    {
        EmpiricalBayesFit fit = Cases.NasalModel().FitEmpiricalBayes(new() { PriorPrecision = double.PositiveInfinity });

        Close.Relative([-1.19178718, 0.008282278543, -8.19003585783], [.. fit.Estimates(), fit.LogLikelihood]);
    }

    [Fact]
    public void Litters_under_the_logit()
    {
        EmpiricalBayesFit fit = Cases.RatsModel().FitEmpiricalBayes();

        AssertFit(fit, [3.208403139, -0.4668488731, 2.176150653], [0.5398262995, 0.07680600105, 0.6975246611], -99.1470325251);
        AssertRow(fit, 1, 0.7848779623, 0.222403021, 0.01312522313, 0.01437404988);
        AssertRow(fit, 4, 0.8284145192, 0.9395423012, 0.007915464465, 0.008184676722);
        AssertRow(fit, 32, 0.3086374294, 0.1372881784, 0.008988978468, 0.009109268327);
        AssertRow(fit, 58, 0.0704025023, 0.007989426768, 0.0003928200163, 0.0004035490985);
    }

    [Fact]
    public void Litters_with_gamma_estimated()
    {
        EmpiricalBayesFit fit = Cases.RatsModel(Link.Whittemore(0.5)).FitEmpiricalBayes(new() { EstimateLinkGamma = true });

        AssertFit(fit, [4.801077605, -0.7723460899, 2.639225177], [0.9059850257, 0.1644363179, 0.8420685588], -95.5071218739);
        Close.Relative([-0.08097973827, 0.04398802934, 7.279821302], [fit.LinkGamma!.Estimate, fit.LinkGamma.StandardError, fit.LogitTest!.Statistic]);
        (fit.LogitTest.DegreesOfFreedom, fit.Family.Link).Should().Be((1, Link.Whittemore(fit.LinkGamma.Estimate)));
        AssertRow(fit, 1, 0.8389087442, 0.254293205, 0.01390314834, 0.01567314462);
        AssertRow(fit, 4, 0.891654633, 0.9569305434, 0.005395112401, 0.005616944136);
        AssertRow(fit, 32, 0.1933029669, 0.1194828034, 0.007713536636, 0.007839481461);
        AssertRow(fit, 58, 0.08207133315, 0.01102918913, 0.0005284862208, 0.00055056055);
    }

    [Fact]
    public void Counts_without_exposure_are_shrunk_alike()
    {
        EmpiricalBayesFit fit = Glm.FromFormula("days ~ eth + sex + age + lrn", Cases.Quine, Family.Poisson()).FitEmpiricalBayes();

        AssertFit(
            fit,
            [2.769130281, -0.545728584, 0.1437672042, -0.07168665558, 0.2837127878, 0.3205642304, 0.1647499099, 0.07868442698],
            [0.2128998477, 0.1331597204, 0.1375781911, 0.2112095519, 0.2015517367, 0.2235631124, 0.1588662596, 0.0116143989],
            -547.96122342);
        AssertRow(fit, 1, 21.70727365, 3.437543266, 3.186792337, 3.306897231);
        AssertRow(fit, 59, 24.96794942, 76.9127529, 71.30236701, 71.75495306);
        AssertRow(fit, 61, 21.97036526, 1.602624047, 1.485720945, 1.568430976);
        AssertRow(fit, 146, 12.73005748, 35.22963373, 32.65981491, 32.76538271);
    }

    [Fact]
    public void Counts_with_exposure_are_shrunk_by_it()
    {
        EmpiricalBayesFit fit = Cases.DoctorsModel().FitEmpiricalBayes();

        AssertFit(fit, [1.469588983, 0.7711855138, 0.1990823897, 1.851277525], [0.1743484934, 0.07948294134, 0.2031244796, 1.027792864], -41.3418518874);
        AssertRow(fit, 1, 0.9298034632, 0.1802855588, 0.008734224838, 0.0101845266);
        AssertRow(fit, 5, 20.32720243, 20.71401882, 6.251821244, 10.8011823);
        AssertRow(fit, 8, 5.30511459, 7.084636222, 0.2325631645, 0.239648374);
    }

    [Fact]
    public void Counts_with_an_offset_can_be_shrunk_alike()
    {
        EmpiricalBayesFit fit = Cases.DoctorsWithOffset().FitEmpiricalBayes(new() { PoissonShrinkage = PoissonShrinkage.AllAlike });

        AssertFit(fit, [1.347123906, 0.8439130107, 0.3440000623, 0.1440106481], [0.2641105353, 0.07248911139, 0.2864391086, 0.07725961314], -42.3506462458);
        AssertRow(fit, 1, 13.36477746, 3.430623893, 2.998769197, 3.548123083);
        AssertRow(fit, 5, 30.40950698, 30.9256674, 27.03267444, 28.38715001);
        AssertRow(fit, 8, 155.2365649, 199.609784, 174.4824529, 190.211722);
    }

    [Fact]
    public void Counts_that_the_regression_explains_give_infinite_precision()
    {
        EmpiricalBayesFit fit = Cases.DoctorsModel("a + smoker + I(a^2) + a:smoker").FitEmpiricalBayes();

        (fit.PriorPrecision, fit.PriorPrecisionStandardError, fit.PriorPrecisionStatus)
            .Should().Be((double.PositiveInfinity, double.NaN, PriorPrecisionStatus.Infinite));
        Close.Relative([1.466338818, 1.190419067, 0.5183276229, -0.1976765428, -0.3075480857, -28.3516553081], [.. fit.Estimates(), fit.LogLikelihood]);
        AssertRow(fit, 1, 0.1817350381, 0.1817350381, 0, 0.002810741266);
        AssertRow(fit, 5, 21.25242022, 21.25242022, 0, 10.68232073);
        AssertRow(fit, 8, 7.2766198, 7.2766198, 0, 0.1428483722);
    }

    [Fact]
    public void Normal_responses_of_known_precision()
    {
        EmpiricalBayesFit fit = Cases.NormalModel().FitEmpiricalBayes();

        AssertFit(fit, [2.414300305, -0.3583827324, 1.393780798], [0.3929271914, 0.04665212721, 0.6444277856], -102.933406536);
        AssertRow(fit, 1, 0.9449311017, -0.3994286903, 0.3718529144, 0.469980634);
        AssertRow(fit, 4, 1.159960741, 1.413119211, 0.5423638217, 0.5970162641);
        AssertRow(fit, 32, -0.6677911942, -1.235272743, 0.3718529144, 0.3972514946);
        AssertRow(fit, 58, -2.029645577, -2.424168755, 0.5319454779, 0.6005736083);
    }

    [Fact]
    public void Gamma_responses_of_known_shape()
    {
        EmpiricalBayesFit fit = Cases.GammaModel().FitEmpiricalBayes();

        AssertFit(fit, [8.491950385, -1.181290921, 2.138725608], [2.048181452, 0.4673957464, 3.473778238], -149.852919454);
        AssertRow(fit, 1, 91.90650515, 83.33407528, 3247.058939, 3993.758496);
        AssertRow(fit, 2, 163.3126752, 160.9828522, 12117.25272, 18634.7959);
        AssertRow(fit, 33, 13.26986637, 22.74190609, 241.8235844, 360.450946);
    }

    [Theory]
    [InlineData("binomial", 0.75, 0.4, -1.763588592, 0.5555555556, 0.02469135802)]
    [InlineData("Poisson", 3, 2, -3.017932321, 2.444444444, 0.2716049383)]
    [InlineData("normal", 3, 2, -1.630795796, 2.444444444, 0.1111111111)]
    [InlineData("gamma", 3, 2, -2.031323397, 2.444444444, 0.7469135802)]
    public void One_observation_against_a_known_prior(string name, double response, double priorMean, double logMarginal, double mean, double variance)
    {
        Family family = new[] { Family.Binomial(Link.Identity), Family.Poisson(Link.Identity), Family.Normal(), Family.Gamma(Link.Identity) }.Single(f => f.Name == name);
        Dataset data = Dataset.Empty.With("y", [response]).With("m", [priorMean]).With("w", [4.0]);

        EmpiricalBayesFit fit = Glm.FromFormula("y ~ 0 + offset(m)", data, family, new() { Weights = Weights.Precision("w") }).FitEmpiricalBayes(new() { PriorPrecision = 5 });

        Close.Relative(logMarginal, fit.LogLikelihood);
        AssertRow(fit, 1, priorMean, mean, variance, variance);
    }

    /// <summary>The prior precision comes last.</summary>
    private static void AssertFit(EmpiricalBayesFit fit, double[] estimates, double[] errors, double logLikelihood)
    {
        Close.Relative(estimates, [.. fit.Estimates(), fit.PriorPrecision]);
        Close.Relative(errors, [.. fit.Errors(), fit.PriorPrecisionStandardError]);
        Close.Relative(logLikelihood, fit.LogLikelihood, 1e-11);
    }

    private static void AssertRow(EmpiricalBayesFit fit, int number, params double[] expected)
    {
        ShrunkUnit unit = fit.Rows[number - 1];
        unit.SourceIndex.Should().Be(number - 1);
        Close.Relative(expected, [unit.PriorMean, unit.Mean, unit.ConditionalVariance, unit.Variance]);
    }
}
