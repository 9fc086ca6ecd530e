using static BayesGlm.Tests.Fits;
using static BayesGlm.Tests.Inference.Comparison.Refits;

namespace BayesGlm.Tests.Inference.Comparison;

public sealed class ProfileTests
{
    private const double ChiSquare95 = 3.841458820694124;

    public static TheoryData<string> Cases => [.. Refits.Families.Keys.Except(["aliased"])];

    [Theory]
    [MemberData(nameof(Cases))]
    public void TheLimitsMatchR(string name) => Close.Relative(All.GetProperty(name).Numbers("limits"), Limits(Refits.Model(name).ProfileIntervals()), Tolerance);

    [Fact]
    public void APosteriorIsProfiledWithItsPrior()
    {
        Close.Relative(All.Numbers("jeffreys")[1..], Limits(Separated("x").WithPrior(Prior.Jeffreys), "x"), Tolerance);
        Close.Relative(All.Numbers("normalPrior")[1..], Limits(Separated("x").WithPrior(Prior.Normal(1, 2.5)), "x"), Tolerance);
    }

    [Fact]
    public void OneCategoryOfAMultinomialMovesAlone() => Close.Relative(All.Numbers("multinomial")[1..], Limits(Miners("log(years)"), "severe:log(years)"), Tolerance);

    [Theory]
    [InlineData("volume")]
    [InlineData("I(1e-9 * volume)")]
    [InlineData("I(1e6 + volume)")]
    public void ANormalModelHasItsExactIntervalsAtAnyLevel(string response)
    {
        var model = Glm.FromFormula(response + " ~ I(rate + 1000) + y", Sample("vaso"), Family.Normal());

        Close.Relative(Limits(model.Fit().Coefficients.Select(each => each.Interval(0.999))), Limits(model.ProfileIntervals(new() { Level = 0.999 })), Tolerance);
    }

    [Fact]
    public void AnInfiniteEstimateHasOneFiniteLimit()
    {
        Close.Relative([All.Numbers("separated")[0], double.PositiveInfinity], Limits(Separated("x"), "x"), Tolerance);
        Close.Relative([double.NegativeInfinity, -All.Numbers("separated")[0]], Limits(Separated("I(-x)"), "I(-x)"), Tolerance);
    }

    // With no events in n rows the deviance is 2nμ.
    [Fact]
    public void AGroupWithNoEventsHasAnUpperLimitUnderEitherLink()
    {
        Dataset data = Dataset.Empty.With("g", ["a", "a", "b", "b"]).With("y", [0, 0, 3, 5]);
        double[] Under(Link link) => Limits(Glm.FromFormula("y ~ 0 + g", data, Family.Poisson(link)).ProfileIntervals());
        double[] logs = Under(Link.Log);

        Close.Relative([double.NegativeInfinity, Math.Log(ChiSquare95 / 4)], logs[..2]);
        logs[2..].Should().AllSatisfy(log => Close.Relative(ChiSquare95, 4 * ((4 * (Math.Log(4) - log)) - 4 + Math.Exp(log))));
        Close.Absolute(logs.Select(Math.Exp), Under(Link.Identity), Tolerance);
    }

    [Fact]
    public void ACoefficientThatSeparationLeavesFreeHasNoLimits() =>
        Limits(Separated("x + I(x == 2)"), "I(x == 2)TRUE").Should().Equal(double.NegativeInfinity, double.PositiveInfinity);

    // As the mean falls to 0 the sum of squares rises only to that of the responses, which is too little.
    [Fact]
    public void ALikelihoodThatLevelsOffLeavesALimitInfinite()
    {
        var model = Glm.FromFormula("y ~ 1", Dataset.Empty.With("y", [0.5, 1.5]), Family.Normal(Link.Log), new() { Dispersion = Dispersion.Fixed(1) });

        Close.Relative([double.NegativeInfinity, Math.Log(1 + Math.Sqrt(ChiSquare95 / 2))], Limits(model.ProfileIntervals()));
    }

    // At the upper limit only the two rows that overlap are left. They lie 0.01 apart, so each has the probability logistic(−β/200).
    [Fact]
    public void NearlySeparatedDataAreFollowedUntilTheMeansRoundToTheirLimits()
    {
        Dataset data = Dataset.Empty.With("x", [3.55, 3.29, 3.51, 3.28, 4.57, 4.53, 3.96, 4.4, 3.77]).With("z", [0, 1, 0, 1, 0, 1, 1, 0, 1]).With("y", [0, 0, 0, 1, 1, 1, 1, 1, 1]);
        var model = Glm.FromFormula("y ~ x + z", data, Family.Binomial());

        Close.Relative(200 * Math.Log(Math.Exp((model.Fit().Deviance + ChiSquare95) / 4) - 1), Limits(model, "x")[1], Tolerance);
    }

    [Fact]
    public void AnExactFitHasPointsForIntervals() =>
        Close.Relative([1, 1, 2, 2], Limits(Glm.FromFormula("I(1 + 2 * x) ~ x", Sample("separated"), Family.Normal()).ProfileIntervals()));

    [Fact]
    public void AnAliasedCoefficientHasNoIntervalAndChangesNoOther() =>
        Close.Relative([.. Limits(Quine("eth").ProfileIntervals()), double.NaN, double.NaN], Limits(Quine("eth + I(eth == 'A')").ProfileIntervals()));

    [Fact]
    public void BadOptionsAreRefused()
    {
        Refused(() => Limits(Quine("eth"), "ethn"), "Did you mean 'ethN'?");
        Refused(() => Quine("eth").ProfileIntervals(new() { Level = 95 }), "between 0 and 1");
        Refused(() => Quine("eth").ProfileIntervals(new() { Threads = 0 }), "at least 1");
    }

    private static double[] Limits(Glm model, string name) => Limits([model.ProfileIntervals(new() { Coefficients = [name] })[name]]);

    private static double[] Limits(IEnumerable<Interval> intervals) => [.. intervals.SelectMany(interval => new[] { interval.Lower, interval.Upper })];
}
