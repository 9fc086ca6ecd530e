using BayesGlm.Tests.Tweedie;
using static BayesGlm.Tests.Distributions.PartData;

namespace BayesGlm.Tests.Distributions;

/// <summary>Tries the priors and the draws in the manual's table of what takes parts.</summary>
public sealed class DrawCombinationsTests
{
    private static readonly SampleOptions Few = new() { Draws = 100, Chains = 1, Warmup = 100, Seed = 1 };

    private static readonly Dictionary<string, Func<Glm, Dataset, object>> Tries = new()
    {
        ["Prior.Normal"] = (model, _) => model.WithPrior(Prior.Normal(0, 1)).Fit(),
        ["Prior.StudentT"] = (model, _) => model.WithPrior(Prior.StudentT(3, 0, 1)).Fit(),
        ["Prior.WeaklyInformative"] = (model, _) => model.WithPrior(Prior.WeaklyInformative).Fit(),
        ["Prior.FromScales"] = (model, _) => model.WithPrior(Prior.FromScales(ScalePrior.OneScale())).Sample(Few),
        ["Prior.Horseshoe"] = (model, _) => model.WithPrior(Prior.Horseshoe(1)).Sample(Few),
        ["Sensitivity"] = (model, _) => model.Sensitivity([null, Prior.Normal(0, 1)]),
        ["Glm.FromFit"] = (model, data) => Glm.FromFit(model.Fit(), data).SamplePrior(Few),
        ["Sample"] = (model, _) => model.Sample(Few),
        ["SamplePrior"] = (model, _) => model.WithPrior(Prior.WeaklyInformative).SamplePrior(Few),
        ["Bootstrap"] = (model, _) => model.Bootstrap(new() { Draws = 10, Seed = 1 }),
        ["EliminateBackward"] = (model, _) => model.EliminateBackward(new() { Bootstrap = new() { Draws = 10, Seed = 1 } }),
        ["LeaveOneOut"] = (model, _) => model.LeaveOneOut(model.Sample(Few), new() { MaxRefits = 1 }),
        ["PowerScale"] = (model, _) => model.PowerScale(model.Sample(Few)),
        ["ForResidualSpread"] = (model, _) => model.WithPrior(Prior.Flat.ForResidualSpread(Spread.HalfNormal(1))).Fit(),
        ["Prior.Jeffreys"] = (model, _) => model.WithPrior(Prior.Jeffreys).Sample(Few),
        ["Prior.Reference"] = (model, _) => model.WithPrior(Prior.Reference).Fit(),
        ["Prior.ElasticNet"] = (model, _) => model.WithPrior(Prior.ElasticNet(0.1, 1)).Fit(),
    };

    public static TheoryData<string> Calls => [.. Tries.Keys];

    [Theory]
    [MemberData(nameof(Calls))]
    public void The_table_says_what_works_and_what_throws(string call)
    {
        bool throws = File.ReadLines(Path.Combine(Repository.Root, "docs", "distributions.md"))
            .SkipWhile(line => line != "## With other calls")
            .Single(line => line.Split(" | ")[0].Contains($"`{call}`", StringComparison.Ordinal))
            .Split(" | ")[1].StartsWith("throws", StringComparison.Ordinal);

        Dataset policies = Claims.Policies.Where(row => row.Index < 100);
        (Glm Model, Dataset Data)[] cases =
        [
            .. from kind in Kinds let data = Simulated(kind, 100) select (ModelOf(kind, data), data),
            (Glm.FromFormula("loss ~ age + zone", policies, Family.Tweedie()), policies),
            (Glm.FromFormula("loss ~ age + zone", policies, Family.Tweedie(1.5), new() { DispersionFormula = "~ age" }), policies),
        ];

        cases.Should().AllSatisfy(each =>
            Record.Exception(() => Tries[call](each.Model, each.Data)).Should().Match<Exception?>(fault => throws ? fault is GlmException : fault == null));
    }
}
