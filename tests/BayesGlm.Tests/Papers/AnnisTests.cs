namespace BayesGlm.Tests.Papers;

/// <summary>Annis (2007): Bliss's beetles under a complementary log-log link. Unprinted values are from Newton's method in R.</summary>
public sealed class AnnisTests
{
    private static readonly Dataset Beetles = Fits.Sample("beetles");
    private static readonly double[] LinearMeans = [.. Enumerable.Range(1, 8).Select(i => (i - 0.5) / 8)];
    private static readonly double[] FlatMeans = [.. Enumerable.Repeat(0.5, 8)];

    [Fact]
    public void Table2WithNoPrior()
    {
        GlmFit fit = Model().Fit();

        Printed.Agrees("5.59 11.28 20.95 30.37 47.78 54.14 61.11 59.95", Killed(fit));
        Close.Relative([5.589449487, 11.28067658, 20.95421647, 30.36943764, 47.77641542, 54.14272806, 61.11331285, 59.9472252], Killed(fit));
        Fits.Match(fit, [-39.57231061, 22.04116982], [3.24027262, 1.799355191]);
    }

    [Fact]
    public void Table2WithTheLinearPrior()
    {
        GlmFit fit = Model().WithPrior(AtDosesAndEnds(LinearMeans, 4)).Fit();

        Printed.Agrees("5.93 11.56 20.87 29.68 46.41 52.99 60.60 59.87", Killed(fit));
        Close.Relative([5.925496328, 11.55806168, 20.87269186, 29.67834816, 46.40850778, 52.99444812, 60.60094273, 59.8699841], Killed(fit));
        Fits.Match(fit, [-37.77273484, 21.01313984], [2.963441622, 1.643010542]);
        fit.ResidualDegreesOfFreedom.Should().Be(6);
    }

    // The paper states a size of 3.5, but its row needs 1.75, which is that times its dispersion of 0.5.
    [Fact]
    public void Table2WithTheFlatPrior()
    {
        GlmFit fit = Model().WithPrior(AtDosesAndEnds(FlatMeans, 1.75)).Fit();

        Printed.Agrees("6.74 12.58 21.83 30.07 46.09 52.34 60.15 59.76", Killed(fit));
        Close.Relative([6.743709169, 12.57908968, 21.83331569, 30.06819757, 46.08779151, 52.33609034, 60.14800267, 59.7595623], Killed(fit));
        Fits.Match(fit, [-35.51299753, 19.75758265], [2.838521844, 1.572838154]);
        Fits.Match(Model().WithPrior(AtDosesAndEnds(FlatMeans, 3.5)).Fit(), [-32.91693743, 18.29731219]);
    }

    [Fact]
    public void AVarianceIsADensitySoTheDispersionScalesIt()
    {
        var belief = Belief.MeanAndVariance(0.5, 1.0 / 18);

        GlmFit fit = Model(Dispersion.Fixed(0.5)).WithPrior(Prior.AtRows(_ => belief)).Fit();

        Close.Relative(3.5, belief.For(Family.Binomial()).Lambda);
        Close.Relative(3, Belief.MeanAndVariance(0.5, 1.0 / 16).For(Family.Binomial()).Lambda);
        Fits.Match(fit, [-35.51299753, 19.75758265], [2.838521844 * Math.Sqrt(0.5), 1.572838154 * Math.Sqrt(0.5)]);
    }

    [Fact]
    public void TheDispersionIsAboutOneHalf()
    {
        Printed.Agrees("0.5", Model(Dispersion.Pearson).Fit().Dispersion);
        Close.Relative([0.549115639, 0.5744064555], [Model(Dispersion.Pearson).Fit().Dispersion, Model(Dispersion.Deviance).Fit().Dispersion]);
    }

    // At dose 3 the slope of the mean underflows, yet the least prior chance of survival pulls hard on the fit.
    [Theory]
    [InlineData(1e-6, 0, -37.77256369, 21.01304501)]
    [InlineData(1e-3, 0, -37.60221653, 20.91865583)]
    [InlineData(0, 1e-6, -19.52739173, 10.87249515)]
    [InlineData(0, 1e-3, -10.17152806, 5.645784692)]
    public void PriorOnlyPointsFarInTheTailsCount(double killedAtZero, double survivingAtThree, double intercept, double slope) =>
        Fits.Match(Model().WithPrior(AtDosesAndEnds(LinearMeans, 4, killedAtZero, 1 - survivingAtThree)).Fit(), [intercept, slope]);

    // These means are exact in binary, as 1 − 1e-15 is not.
    [Theory]
    [InlineData(-40, -36.165790724, 20.12119094)]
    [InlineData(-50, -37.768017879, 21.010521885)]
    public void APriorMeanWithinRoundingOfOneCounts(int exponent, double intercept, double slope) =>
        Fits.Match(Model().WithPrior(AtDosesAndEnds(LinearMeans, 4, 0, 1 - Math.ScaleB(1, exponent))).Fit(), [intercept, slope]);

    [Fact]
    public void ThePriorCanSitOnTheDataWithItsTotalSizeFixed()
    {
        Prior prior = Prior.AtRows(row => Belief.MeanAndSize(LinearMeans[row.Index], 1), totalSize: 32);

        Fits.Match(Model().WithPrior(prior).Fit(), [-37.77273484, 21.01313984], [2.963441622, 1.643010542]);
    }

    private static Glm Model(Dispersion? dispersion = null) =>
        Glm.FromFormula("cbind(killed, insects - killed) ~ dose", Beetles, Family.Binomial(Link.CLogLog), new() { Dispersion = dispersion });

    private static Prior AtDosesAndEnds(double[] means, double size, double meanAtZero = 0, double meanAtThree = 1)
    {
        double[] doses = [.. Beetles.Numbers("dose"), 0, 3];
        return Prior.AtPoints(Dataset.Empty.With("dose", doses), point => point.Number("dose") switch
        {
            0 => Belief.MeanAndSize(meanAtZero, 20),
            3 => Belief.MeanAndSize(meanAtThree, 10),
            _ => Belief.MeanAndSize(means[point.Index], size),
        });
    }

    private static IEnumerable<double> Killed(GlmFit fit) => fit.Predict(Beetles).Zip(Beetles.Numbers("insects"), (chance, insects) => chance * insects);
}
