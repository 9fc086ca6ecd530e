using BayesGlm.Families;
using BayesGlm.Numerics;
using MathNet.Numerics.Distributions;

namespace BayesGlm.Tests.Inference;

/// <summary>Rows far outside the fitted ones have errors and intervals, with bounded work.</summary>
public class FarRowTests
{
    private static readonly Dataset Few = Dataset.Empty.With("x", [1, 2, 3, 4, 5, 6, 7, 8]).With("y", [0, 3, 0, 5, 1, 0, 9, 2]);

    private static readonly Dataset Far = Dataset.Empty.With("x", [-1e200, -1e6, -9999, -300, 70, 300, 9999, 1e6, 1e200]).With("n", Enumerable.Repeat(1e9, 9));

    private static readonly Dictionary<string, (string Response, Family Family)> Models = new()
    {
        ["logit"] = ("cbind(y, 10 - y)", Family.Binomial()),
        ["probit"] = ("cbind(y, 10 - y)", Family.Binomial(Link.Probit)),
        ["cloglog"] = ("cbind(y, 10 - y)", Family.Binomial(Link.CLogLog)),
        ["cauchit"] = ("cbind(y, 10 - y)", Family.Binomial(Link.Cauchit)),
        ["poisson"] = ("y", Family.Poisson()),
        ["negative binomial"] = ("y", Family.NegativeBinomial(2)),
        ["tweedie"] = ("y", Family.Tweedie(1.5)),
        ["normal log"] = ("y", Family.Normal(Link.Log)),
        ["gamma log"] = ("I(y + 1)", Family.Gamma(Link.Log)),
        ["inverse gaussian"] = ("I(y + 1)", Family.InverseGaussian(Link.Log)),
    };

    public static TheoryData<string> Names => [.. Models.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void EveryFamilyHasErrorsAndIntervalsFarOut(string name)
    {
        GlmFit fit = Fit(name);
        fit.PredictLink(Far).Should().OnlyContain(row => double.IsFinite(row.StandardError));
        fit.PredictMean(Far).Should().OnlyContain(row => row.StandardError >= 0 && row.Interval(0.95).Lower <= row.Interval(0.95).Upper);
        fit.PredictResponse(Far, new() { Trials = fit.Family.Definition is BinomialFamily ? "n" : null }).Should().OnlyContain(limits => limits.Lower <= limits.Upper);
        foreach (int row in Enumerable.Range(0, Far.RowCount).Where(row => double.IsFinite(fit.Predict(Far)[row])))
        {
            fit.PredictAverage(Far.Take([row])).StandardError.Should().BeGreaterThanOrEqualTo(0);
            fit.MarginalEffects(Far.Take([row]), "x")[0].StandardError.Should().BeGreaterThanOrEqualTo(0);
        }
    }

    [Fact]
    public void ACertainCategoryHasAnErrorOfZero()
    {
        Dataset trips = Dataset.ReadCsv(Repository.TestFile("Inference/Fixtures/travel-modes.csv"));
        GlmFit fit = Glm.FromFormula("mode ~ x", trips, Family.Multinomial()).Fit();
        Prediction rail = fit.PredictMean(Dataset.Empty.With("x", [9999.0]), "rail")[0];
        (rail.Estimate, rail.StandardError).Should().Be((1, 0));
        fit.Categories.SelectMany(category => fit.PredictMean(Far, category))
            .Should().OnlyContain(row => row.StandardError >= 0 && row.Interval(0.95).Lower >= 0 && row.Interval(0.95).Upper <= 1);
    }

    [Theory]
    [InlineData("poisson", 100)]
    [InlineData("poisson", 1000)]
    [InlineData("tweedie", 300)]
    [InlineData("normal log", 300)]
    public void WhereTheMeanDwarfsTheResponsesSpreadTheUpperLimitIsTheMeans(string name, double x)
    {
        GlmFit fit = Fit(name);
        Dataset row = Dataset.Empty.With("x", [x]);
        Close.Relative(fit.PredictMean(row)[0].Interval().Upper, fit.PredictResponse(row)[0].Upper, 1e-4);
    }

    [Theory]
    [InlineData(true, 200, 1)]
    [InlineData(true, 4, 300)]
    [InlineData(false, 9, 1)]
    public void AnIntervalLeavesItsShareOfTheMixtureInEachTail(bool isLog, double x, int copies)
    {
        // A plain sum of gamma distributions over η. The rows are a far one, a well-known one, and one near the inverse link's pole.
        Dataset data = Few.With("n", Enumerable.Repeat(copies, 8)), row = Dataset.Empty.With("x", [x]);
        GlmFit fit = Glm.FromFormula("I(y + 1) ~ x", data, Family.Gamma(isLog ? Link.Log : Link.Inverse), new() { Weights = Weights.Frequency("n") }).Fit();
        (Prediction link, Interval limits, double shape) = (fit.PredictLink(row)[0], fit.PredictResponse(row)[0], 1 / fit.Dispersion);
        double first = isLog ? -8 : -link.Estimate / link.StandardError;
        double[] scores = [.. Enumerable.Range(0, 40_000).Select(k => double.Lerp(first, 8, (k + 0.5) / 40_000))];
        double tail = Normal.CDF(0, 1, StudentT.InvCDF(0, 1, fit.ResidualDegreesOfFreedom, 0.025));
        Close.Relative([tail, tail], [Below(limits.Lower), 1 - Below(limits.Upper)], 1e-5);

        double Below(double y) => scores.Sum(z => Normal.PDF(0, 1, z) * Gamma.CDF(shape, shape * Rate(z), Math.Min(y, 1e3 / Rate(z))))
            / scores.Sum(z => Normal.PDF(0, 1, z));

        double Rate(double z) => isLog ? Math.Exp(-link.Estimate - (z * link.StandardError)) : link.Estimate + (z * link.StandardError);
    }

    [Theory]
    [InlineData("poisson", 2e5, 1)]
    [InlineData("logit", 0.1, 2e6)]
    [InlineData("negative binomial", 3, 1e5)]
    [InlineData("tweedie", 1e11, 1)]
    [InlineData("gamma log", 5, 1e6)]
    [InlineData("inverse gaussian", 5, 1e6)]
    public void AResponseOfManyPartsIsNearlyNormal(string name, double mean, double precision)
    {
        var distribution = Fit(name).State.Model.Distribution(Fit(name).Dispersion, "Tails");
        double value = (mean + (2 * distribution.Spread(mean, precision))) * (distribution.IsCount ? precision : 1);
        value = distribution.IsCount ? Math.Round(value) : value;
        double exact = distribution.AtMost(value, mean, precision).Upper;
        distribution.RoughlyAtMost(value, mean, precision, 1e-9).Upper.Should().NotBe(exact).And.BeApproximately(exact, 1e-5 * exact);
    }

    [Fact]
    public void QuadratureFindsACliffWithBoundedWork()
    {
        int evaluations = 0;
        double area = AdaptiveQuadrature.Integrate(x => ++evaluations > 0 && x < 1.0001 ? Math.Exp(x) : 0, 0, 4, tolerance: 0);
        Close.Relative(Math.Exp(1.0001) - 1, area, 1e-10);
        evaluations.Should().BeLessThanOrEqualTo(104 * 17, "4 panels and 50 splits in two have 17 nodes each");
    }

    private static GlmFit Fit(string name) => Glm.FromFormula($"{Models[name].Response} ~ x", Few, Models[name].Family).Fit();
}
