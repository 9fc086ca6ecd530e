using System.Globalization;
using System.Text.Json.Nodes;
using BayesGlm.Tests.EmpiricalBayes;
using BayesGlm.Tests.Groups;

namespace BayesGlm.Tests.Inference;

/// <summary>
/// Changes the kept files of every kind and version at random, and makes their checksums valid again. Loading one, and using what
/// was loaded, may fail only with a <see cref="GlmException"/>. BAYESGLM_MUTATIONS sets the number of changed copies of each file.
/// </summary>
public class SavedMutationTests
{
    /// <summary>The files take a few kilobytes. Work that got out of hand would allocate far more than this, or never end.</summary>
    private const long MostAllocated = 64 << 20;

    private static readonly int Copies = int.Parse(Environment.GetEnvironmentVariable("BAYESGLM_MUTATIONS") ?? "120", CultureInfo.InvariantCulture);

    private static readonly TimeSpan Hung = TimeSpan.FromMinutes(1);

    public static TheoryData<string> Files => [.. SavedFiles.Fixtures().Select(path => Path.GetRelativePath(Repository.TestFile(""), path))];

    [Theory]
    [MemberData(nameof(Files))]
    public async Task Only_a_GlmException_comes_of_a_changed_file(string file)
    {
        string text = await File.ReadAllTextAsync(Repository.TestFile(file));
        string kind = JsonNode.Parse(text)!["kind"]!.GetValue<string>();
        var mutator = new JsonMutator(new(text.Length), [.. SavedFiles.Fixtures().Select(path => JsonNode.Parse(File.ReadAllText(path))!)]);
        List<string> faults = [];
        int loaded = 0;
        for (int copy = 0; copy < Copies; copy++)
        {
            string changes = "";
            Stream changed = SavedFiles.Resealed(text, root => changes = string.Join("; ", Enumerable.Range(0, 1 + (copy % 3)).Select(_ => mutator.Mutate(root))));
            Task<long> trial = Task.Run(() => SavedFiles.Allocated(() => Try(() =>
            {
                Func<object>[] uses = LoadWithUses(kind, changed);
                loaded++;
                return Array.ConvertAll(uses, Try);
            })));

            (await Task.WhenAny(trial, Task.Delay(Hung))).Should().BeSameAs(trial, "the work must end after {0}", changes);
            (await trial).Should().BeLessThan(MostAllocated, "memory must stay in proportion after {0}", changes);

            object? Try(Func<object> work)
            {
                if (Record.Exception(work) is not (null or GlmException) and var fault)
                {
                    faults.Add($"{changes}: {fault}");
                }

                return null;
            }
        }

        faults.Should().BeEmpty();
        loaded.Should().BeInRange(1, Copies - 1, "some changes must reach the uses, and some must be refused");
    }

    private static Func<object>[] LoadWithUses(string kind, Stream file) => kind switch
    {
        nameof(GlmFit) => UsesOf(GlmFit.Load(file)),
        nameof(Posterior) => UsesOf(Posterior.Load(file)),
        _ => UsesOf(EmpiricalBayesFit.Load(file)),
    };

    private static Func<object>[] UsesOf(GlmFit fit)
    {
        (Dataset rows, Dataset fresh) = (VariedFits.Rows, VariedFits.NewRows);
        string last = fit.Coefficients.Names.LastOrDefault("x"), category = fit.Categories.LastOrDefault("");
        IEnumerable<Prediction> Means() => fit.Family.Definition.HasCategories ? fit.PredictMean(fresh, category) : fit.PredictMean(fresh);
        return
        [
            fit.ToString, fit.Ratios, () => fit.Covariance, () => (fit.Aic, fit.Bic), () => VariedFits.Predictions(fit),
            () => SavedFiles.Text(fit.Save), () => SavedFiles.Text(fit.WithoutCovariance().Save),
            () => fit.Coefficients.Select(coefficient => coefficient.Interval()).ToArray(),
            () => fit.CreateScorer<Covariates>().Predict(new()),
            () => Means().Select(mean => mean.Interval()).ToArray(),
            () => fit.PredictResponse(fresh),
            () => fit.Family.Definition.HasCategories ? fit.MarginalEffects(fresh, "x", category) : fit.MarginalEffects(fresh, "x"),
            () => fit.WaldTest(last).ToString(), () => fit.Derive(beta => beta[last]), () => NormalApproximation.FromFit(fit),
            () => fit.Residuals(rows), () => fit.Influence(rows), () => fit.Assess(rows), () => fit.TestOverdispersion(rows),
            () => Glm.FromFit(fit, rows), () => Glm.FromFit(fit, GroupedFits.Rows),
            () => fit.WithSandwich(rows, SandwichKind.HC3).ToString(),
            () => fit.Groups.Select(group => group.Effect(group.Levels[^1], group.StandardDeviations.Names[^1])).ToArray(),
            () => fit.WithoutGroups().ToString(), () => fit.PredictMean(GroupedFits.NewRows), () => fit.Residuals(GroupedFits.Rows),
            () => fit.CreateScorer<GroupedFits.Row>().Predict(GroupedFits.NewRecords[0]),
        ];
    }

    private static Func<object>[] UsesOf(Posterior draws) =>
    [
        draws.ToString, () => draws.Covariance, () => SavedFiles.Text(draws.Save), () => draws.Derive(beta => beta[0]).ToString(),
        () => draws.Predict(VariedFits.NewRows).Select(row => row.ToString()).ToArray(), () => draws.PredictAverage(VariedFits.NewRows),
        () => draws.Marginals.Select(each => (each.HighestDensityInterval(), each.GewekeZ, each.RHat, each.MonteCarloError, each.Median)).ToArray(),
        () => SavedFiles.Text(stream => draws.WriteCsv(new StreamWriter(stream))),
        () => draws.Predict(GroupedFits.NewRows).ToArray(), () => draws.WithoutGroups().ToString(),
        () => draws.PredictTotal(VariedFits.NewRows), () => draws.Check(VariedFits.Rows, y => y.Sum()).ToString(),
        () => draws.Check(GroupedFits.Rows, y => y.Sum()).ToString(),
    ];

    private static Func<object>[] UsesOf(EmpiricalBayesFit fit)
    {
        static object Answers(IEnumerable<ShrunkUnit> units) =>
            units.Take(4).Select(unit => (unit.ToString(), unit.Interval(), unit.ProbabilityAbove(0.3))).ToArray();
        Func<object>[] UsesOn(Dataset data) => [() => fit.Predict(data), () => fit.PredictProbabilities(data), () => Answers(fit.Shrink(data)), () => Answers(fit.PredictUnits(data))];
        return
        [
            fit.ToString, () => fit.Covariance, () => SavedFiles.Text(fit.Save), () => (fit.LinkGamma, fit.LogitTest, fit.PriorPrecisionStandardError),
            () => Answers(fit.Rows), .. UsesOn(Cases.Rats), .. UsesOn(Cases.Nasal), .. UsesOn(Cases.Miners),
        ];
    }

    public sealed record Covariates(
        double X = 1, double Z = 2, string A = "hi", string B = "u", bool Flag = true, double K = 2, double MyVar = 5, double Twice = 2, double One = 1);
}
