using System.Globalization;
using BayesGlm.Numerics;

namespace BayesGlm.Tests.Numerics;

public sealed class DistributionTests
{
    private static readonly double[] Probabilities = [1e-100, 1e-12, 0.025, 0.4, 0.5, 0.9];

    private static readonly Dictionary<string, Func<double, double, double, double>> Functions = new()
    {
        ["normal"] = (z, _, _) => NormalTwoSided(z),
        ["student"] = (t, df, _) => Tails.StudentTwoSided(t, df),
        ["fisher"] = Tails.FisherUpper,
        ["gamma lower"] = (x, shape, _) => GammaLower(x, shape),
        ["gamma upper"] = (x, shape, _) => Tails.ChiSquareUpper(2 * x, 2 * shape),
        ["beta lower"] = BetaLower,
        ["beta upper"] = (x, a, b) => IncompleteIntegrals.Beta(x, 1 - x, a, b).Upper,
        ["log1p"] = (x, _, _) => Special.Log1p(x),
        ["expm1"] = (x, _, _) => Special.Expm1(x),
        ["log gamma ratio"] = (x, step, _) => Special.LogGammaRatio(x, step),
    };

    [Fact]
    public void FunctionsMatchR() =>
        File.ReadLines(Repository.TestFile("Numerics/Fixtures/distributions.csv")).Skip(1).Should().AllSatisfy(line =>
        {
            string[] fields = line.Split(',');
            double[] numbers = [.. fields.Skip(1).Select(field => double.Parse(field, CultureInfo.InvariantCulture))];
            Close.Relative(numbers[3], Functions[fields[0]](numbers[0], numbers[1], numbers[2]), 1e-10);
        });

    [Fact]
    public void NormalQuantilesInvertTheTail() =>
        Probabilities.Should().AllSatisfy(p => Close.Relative(p, Tails.NormalLower(Quantiles.Normal(p)), 1e-12));

    [Theory]
    [InlineData(1)]
    [InlineData(2.5)]
    [InlineData(1e6)]
    [InlineData(double.PositiveInfinity)]
    public void StudentQuantilesInvertTheTail(double df) =>
        Probabilities.Should().AllSatisfy(p =>
            Close.Relative(2 * Math.Min(p, 1 - p), Tails.StudentTwoSided(Quantiles.Student(p, df), df), 1e-11));

    [Theory]
    [InlineData(0.4, 3)]
    [InlineData(6, 0.9)]
    [InlineData(3e4, 2e5)]
    [InlineData(2, 1e9)]
    public void GammaAndBetaQuantilesInvertTheTails(double a, double b) =>
        Probabilities.Should().AllSatisfy(p =>
        {
            Close.Relative(p, GammaLower(GammaQuantile(p, a), a), 1e-10);
            Close.Relative(p, IncompleteIntegrals.Gamma(UpperGammaQuantile(p, b), b).Upper, 1e-8);
            Close.Relative(p, BetaLower(Quantiles.Beta(p, a, b), a, b), 1e-10);
        });

    [Fact]
    public void QuantilesHoldWhereClosedFormsExist()
    {
        Close.Relative(Math.Tan(Math.PI * 0.4999), Quantiles.Student(0.9999, 1), 1e-11);
        Close.Relative(-1, Quantiles.StudentUpper(0.75, 1), 1e-14);
        Close.Relative(Math.Pow(0.025, 100), Quantiles.Beta(0.025, 0.01, 1), 1e-12);
        Close.Relative(0.9, Quantiles.BetaUpper(0.001, 1, 3), 1e-14);
        Close.Relative(-2 * Math.Log(1e-300), 2 * UpperGammaQuantile(1e-300, 1), 1e-14);
        Close.Relative(-2 * Math.Log(0.05), 2 * GammaQuantile(0.95, 1), 1e-14);
    }

    [Fact]
    public void EndsAndInvalidArgumentsGiveLimitsOrNaN()
    {
        new[] { GammaQuantile(0, 2), GammaQuantile(0.01, 1e-5), Quantiles.Beta(1, 2, 3), Tails.FisherUpper(0, 2, 3) }
            .Should().Equal(0, 0, 1, 1);
        new[] { NormalTwoSided(double.PositiveInfinity), Tails.StudentTwoSided(double.NegativeInfinity, 3) }.Should().Equal(0, 0);
        new[]
        {
            NormalTwoSided(double.NaN), Tails.StudentTwoSided(1, 0), Tails.ChiSquareUpper(double.NaN, 1),
            Quantiles.Student(0.9, 0), GammaQuantile(2, 1),
        }.Should().AllSatisfy(value => value.Should().Be(double.NaN));
    }

    private static double NormalTwoSided(double z) => 2 * Tails.NormalLower(-Math.Abs(z));

    private static double GammaQuantile(double p, double shape) => Math.Exp(Quantiles.GammaLog(TailAreas.FromLower(p), shape));

    private static double UpperGammaQuantile(double p, double shape) => Math.Exp(Quantiles.GammaLog(TailAreas.FromUpper(p), shape));

    private static double GammaLower(double x, double shape) => IncompleteIntegrals.Gamma(x, shape).Lower;

    private static double BetaLower(double x, double a, double b) => IncompleteIntegrals.Beta(x, 1 - x, a, b).Lower;
}
