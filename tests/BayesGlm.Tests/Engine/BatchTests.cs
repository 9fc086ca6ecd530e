using BayesGlm.Design;
using BayesGlm.Fitting;
using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Objectives;
using BayesGlm.Fitting.Search;
using BayesGlm.Numerics;
using BayesGlm.Rows;
using MathNet.Numerics.Distributions;

namespace BayesGlm.Tests.Engine;

public class BatchTests
{
    private const int Count = 30_000;

    private static readonly Dataset Table = Simulate();

    private static readonly Dictionary<string, Func<Glm>> Models = new()
    {
        ["logistic"] = () => Glm.FromFormula("hit ~ x + g", Table, Family.Binomial()),
        ["no intercept"] = () => Glm.FromFormula("count ~ 0 + x + years", Table, Family.Poisson()),
        ["exposure"] = () => Glm.FromFormula("count ~ x + g", Table, Family.Poisson(), new() { Exposure = "years" }),
        ["bounded link"] = () => Glm.FromFormula("amount ~ years + g", Table, Family.Gamma()),
        ["multinomial"] = () => Glm.FromFormula("g ~ x", Table, Family.Multinomial()),
        ["normal prior"] = () => Glm.FromFormula("hit ~ x + g", Table, Family.Binomial()).WithPrior(Prior.Normal(0, 0.05)),
        ["Jeffreys"] = () => Glm.FromFormula("hit ~ x + g", Table, Family.Binomial()).WithPrior(Prior.Jeffreys),
    };

    public static TheoryData<string> Names => [.. Models.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_fit_on_batches_is_the_fit_in_memory(string name)
    {
        Solution inMemory = Solve(Models[name]());
        foreach (int batchRows in new[] { 777, 20_000 })
        {
            LogPosterior split = inMemory.Posterior with { Rows = SplitRows.Of(inMemory.Posterior.Whole, batchRows) };

            Solution inBatches = Solver.Solve(split, Execution.Default);

            inBatches.Status.Should().Be(FitStatus.Converged);
            Close.Absolute(inMemory.UserPoint(), inBatches.UserPoint(), 1e-10);
            Close.Relative(inMemory.Deviance, inBatches.Deviance, 1e-9);
            Close.Relative(inMemory.Information!.InverseDiagonal(), inBatches.Information!.InverseDiagonal(), 1e-7);
        }
    }

    [Fact]
    public void The_size_is_found_on_batches_of_weighted_rows()
    {
        Solution inMemory = Solve(
            Glm.FromFormula("count ~ x + g", Table, Family.NegativeBinomial(), new() { Weights = Weights.Precision("years") }));
        LogPosterior joint = FreeSize.Of(inMemory.Posterior with { Rows = SplitRows.Of(inMemory.Posterior.Whole, 4001) });
        Newton newton = joint.Maximiser(new(), Execution.Default);

        newton.Maximise(new double[joint.Size]).Should().Be(Outcome.Converged);

        Close.Relative([.. inMemory.UserPoint(), inMemory.Posterior.Family.Size!.Value], joint.Parameters.ToUser(newton.Point), 1e-7);
    }

    [Fact]
    public void Offsets_far_apart_in_different_batches_give_the_same_typical_offset()
    {
        double[] offsets = [-900, -900, 0, 0, 800, 801], weights = [1, 2, 1, 1, 3, 1];
        var whole = new Batch(WorkingDesign.Ones(6), offsets, new([weights], weights));

        double typical = new ResponseSummary(new(SplitRows.Of(whole, 2), Family.Poisson()), Execution.Default).TypicalOffset();

        Close.Relative(800 + Math.Log((3 + Math.E) / 9), typical, 1e-14);
    }

    private static Solution Solve(Glm model) => ModeFinder.Find(model.Likelihood, model.Prior, Execution.Default).Solution;

    private static Dataset Simulate()
    {
        var random = new Random(1);
        double[] x = [.. Enumerable.Range(0, Count).Select(_ => Normal.Sample(random, 0, 1))];
        double[] amounts = Array.ConvertAll(x, value => Math.Exp(0.4 * value) * Gamma.Sample(random, 2, 2));
        return Dataset.Empty
            .With("x", x)
            .With("g", x.Select(_ => $"g{random.Next(5)}"))
            .With("years", x.Select(_ => 0.5 + random.NextDouble()))
            .With("amount", amounts)
            .With("count", amounts.Select(amount => Poisson.Sample(random, 2 * amount)))
            .With("hit", amounts.Select(odds => Bernoulli.Sample(random, odds / (1 + odds))));
    }
}
