namespace BayesGlm.Tests.Groups;

/// <summary>Tries each call in the manual's table of what takes group effects.</summary>
public sealed class GroupCombinationsTests
{
    private static readonly Dictionary<string, Func<Glm, object>> OfModel = new()
    {
        ["Fit"] = model => model.Fit(),
        ["Sensitivity"] = model => model.Sensitivity([null, Prior.Normal(0, 1)]),
        ["Compare"] = model => model.Compare(Glm.FromFormula("cbind(incidence, size - incidence) ~ 1", GroupData.Herds, Family.Binomial())),
        ["SequentialTests"] = model => model.SequentialTests(),
        ["DropOneTests"] = model => model.DropOneTests(),
        ["Sample"] = model => model.Sample(),
        ["ProfileIntervals"] = model => model.ProfileIntervals(),
        ["FitEmpiricalBayes"] = model => model.FitEmpiricalBayes(),
        ["Bootstrap"] = model => model.Bootstrap(new() { Draws = 50, Seed = 1 }),
        ["EliminateBackward"] = model => model.EliminateBackward(new() { Bootstrap = new() { Draws = 50, Seed = 1 } }),
    };

    private static readonly Dictionary<string, Func<GlmFit, object>> OfFit = new()
    {
        ["WaldTest"] = fit => fit.WaldTest("factor(period)"),
        ["Residuals"] = fit => fit.Residuals(GroupData.Herds),
        ["Assess"] = fit => fit.Assess(GroupData.Herds),
        ["NormalApproximation.FromFit"] = NormalApproximation.FromFit,
        ["Influence"] = fit => fit.Influence(GroupData.Herds),
        ["TestOverdispersion"] = fit => fit.TestOverdispersion(GroupData.Herds),
        ["WithSandwich"] = fit => fit.WithSandwich(GroupData.Herds, SandwichKind.HC0),
        ["ResidualKind.StandardisedPearson"] = fit => fit.Residuals(GroupData.Herds, new() { Kind = ResidualKind.StandardisedPearson }),
        ["ResidualKind.StandardisedDeviance"] = fit => fit.Residuals(GroupData.Herds, new() { Kind = ResidualKind.StandardisedDeviance }),
    };

    public static TheoryData<string> Calls => [.. OfModel.Keys.Concat(OfFit.Keys)];

    [Theory]
    [MemberData(nameof(Calls))]
    public void The_table_says_what_works_and_what_throws(string call)
    {
        string verdict = File.ReadLines(Path.Combine(Repository.Root, "docs", "estimators.md"))
            .Single(line => line.StartsWith("| `", StringComparison.Ordinal) && line.Contains($"`{call}`", StringComparison.Ordinal))
            .Split(" | ")[1];
        GlmFit fit = GroupData.HerdModel.Fit();
        Func<object>[] tries = OfModel.TryGetValue(call, out var work) ? [() => work(GroupData.HerdModel)] : [() => OfFit[call](fit), () => OfFit[call](fit.WithoutGroups())];

        foreach (Func<object> attempt in tries)
        {
            if (verdict.StartsWith("works", StringComparison.Ordinal))
            {
                attempt.Should().NotThrow();
            }
            else
            {
                attempt.Should().ThrowExactly<GlmException>().WithMessage("* is not available with group effects such as '(1 | herd)'. *.");
            }
        }
    }

    [Fact]
    public void An_assessment_takes_the_effects_as_known_at_the_fits_dispersion()
    {
        GlmFit fit = GroupData.SleepModel.Fit();

        double expected = fit.Predict(GroupData.Sleep)
            .Zip(GroupData.Sleep.Numbers("Reaction"), (mean, y) => MathNet.Numerics.Distributions.Normal.PDFLn(mean, Math.Sqrt(fit.Dispersion), y))
            .Sum();
        Close.Relative(expected, fit.Assess(GroupData.Sleep).LogLikelihood!.Value);
    }
}
