using BayesGlm.Tests.Inference;

namespace BayesGlm.Tests.Warnings;

/// <summary>The warnings of tests, assessments and sandwiches.</summary>
public class CheckWarningTests
{
    private static readonly Dataset Counts = Dataset.Empty.With("y", Enumerable.Range(0, 60).Select(i => 3 + (i % 7)));

    [Fact]
    public void SoundFitsHaveNone()
    {
        GlmFit fit = AfterFit.Of("count ~ x + g", Family.Poisson());
        fit.WaldTest("g").Warnings.Should().BeEmpty();
        fit.Assess(AfterFit.HeldOut).Warnings.Should().BeEmpty();
        fit.TestOverdispersion(AfterFit.Rows).Warnings.Should().BeEmpty();
        fit.WithSandwich(AfterFit.Rows, SandwichKind.HC0).WaldTest("g").Warnings.Should().BeEmpty();
    }

    [Fact]
    public void EachRepeatsAndPrintsThoseOfItsFit()
    {
        GlmFit fit = AfterFit.Of("count ~ x + offset(log(years))", Family.Poisson(), new() { Exposure = "years" });
        object[] results = [fit.WaldTest("x"), fit.Assess(AfterFit.Rows), fit.TestOverdispersion(AfterFit.Rows)];
        results.Should().AllSatisfy(result => result.ToString().Should().Contain($"Warning: {fit.Warnings[0]}", Exactly.Once()));
    }

    [Fact]
    public void AnInfiniteDevianceNamesItsRow()
    {
        Dataset data = Dataset.Empty.With("g", ["a", "a", "b", "b"]).With("y", [1, 3, 0, 0]);
        GlmFit fit = Glm.FromFormula("y ~ g", data, Family.Poisson()).Fit(new() { AllowLimitingFit = true });
        fit.Assess(data.With("y", [1, 3, 0, 1])).Warnings.Should().Contain(warning => warning.Contains("rules out the response of row 4"));
    }

    [Fact]
    public void OverdispersionThatIsOneRowIsWarnedOf() =>
        Test(Counts.With("y", Counts.Numbers("y").Select((y, i) => i == 9 ? 40 : y))).Warnings.Should().ContainSingle().Which.Should().Contain("row 10 alone");

    [Fact]
    public void TooLittleVariationIsWarnedOf() =>
        Test(Counts.With("y", Counts.Numbers("y").Select(y => y + 100))).Warnings.Should().ContainSingle().Which.Should().Contain("clearly less");

    [Fact]
    public void ASandwichNamesARowOfLeverageOneOnce()
    {
        Dataset data = Counts.With("g", Counts.Rows.Select(row => row.Index == 4 ? "lone" : "a"));
        GlmFit fit = Glm.FromFormula("y ~ g", data, Family.Poisson()).Fit().WithSandwich(data, SandwichKind.HC0).WithSandwich(data, SandwichKind.HC1);
        fit.Warnings.Should().ContainSingle().Which.Should().Contain("leverage is 1 in row 5");
    }

    private static OverdispersionTest Test(Dataset data) => Glm.FromFormula("y ~ 1", data, Family.Poisson()).Fit().TestOverdispersion(data);
}
