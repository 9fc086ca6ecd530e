using static BayesGlm.Tests.Smooths.SmoothData;

namespace BayesGlm.Tests.Smooths;

/// <summary>Tries each call in the manual's table of what takes smooths.</summary>
public sealed class SmoothCombinationsTests
{
    private static readonly Dictionary<string, Func<Glm, object>> Tries = new()
    {
        ["Fit"] = model => model.Fit(),
        ["Sensitivity"] = model => model.Sensitivity([null, Prior.Normal(0, 1)]),
        ["Sample"] = model => model.Sample(new() { Draws = 40, Warmup = 100, Seed = 1 }),
        ["SamplePrior"] = model => model.WithPrior(Prior.WeaklyInformative).SamplePrior(new() { Draws = 40, Seed = 1 }),
        ["Bootstrap"] = model => model.Bootstrap(new() { Draws = 50, Seed = 1 }),
        ["WaldTest"] = model => model.Fit().WaldTest("f"),
        ["Residuals"] = model => model.Fit().Residuals(MadeUp),
        ["Assess"] = model => model.Fit().Assess(MadeUp),
        ["Influence"] = model => model.Fit().Influence(MadeUp),
        ["TestOverdispersion"] = model => model.Fit().TestOverdispersion(MadeUp),
        ["WithSandwich"] = model => model.Fit().WithSandwich(MadeUp, SandwichKind.HC3),
        ["Compare"] = model => model.Compare(Smoothed("events ~ f", Family.Poisson())),
        ["SequentialTests"] = model => model.SequentialTests(),
        ["DropOneTests"] = model => model.DropOneTests(),
        ["ProfileIntervals"] = model => model.ProfileIntervals(),
        ["FitEmpiricalBayes"] = model => model.FitEmpiricalBayes(),
        ["EliminateBackward"] = model => model.EliminateBackward(),
        ["FitPath"] = model => model.FitPath(),
        ["Prior.ElasticNet"] = model => model.WithPrior(Prior.ElasticNet(0.1, 1)).Fit(),
        ["Prior.Jeffreys"] = model => model.WithPrior(Prior.Jeffreys).Fit(),
        ["Prior.Reference"] = model => model.WithPrior(Prior.Reference).Fit(),
    };

    public static TheoryData<string> Calls => [.. Tries.Keys];

    [Theory]
    [MemberData(nameof(Calls))]
    public void The_table_says_what_works_and_what_throws(string call)
    {
        string verdict = File.ReadLines(Path.Combine(Repository.Root, "docs", "smooths.md"))
            .Single(line => line.StartsWith("| `", StringComparison.Ordinal) && line.Split(" | ")[0].Contains($"`{call}`", StringComparison.Ordinal))
            .Split(" | ")[1];

        Func<object> attempt = () => Tries[call](Smoothed("events ~ f + s(x, k = 5)", Family.Poisson()));

        if (verdict.StartsWith("throws", StringComparison.Ordinal))
        {
            attempt.Should().ThrowExactly<GlmException>().WithMessage("*'s(x)'*");
        }
        else
        {
            attempt.Should().NotThrow();
        }
    }
}
