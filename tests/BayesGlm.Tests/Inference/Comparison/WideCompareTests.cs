using BayesGlm.Fitting;
using BayesGlm.Inference.Comparison;
using BayesGlm.Numerics;

namespace BayesGlm.Tests.Inference.Comparison;

public class WideCompareTests
{
    private const int Levels = 300, Rows = 6000;

    private static readonly Dataset Data = Dataset.Empty
        .With("fine", Enumerable.Range(0, Rows).Select(row => $"L{row % Levels:D3}"))
        .With("coarse", Enumerable.Range(0, Rows).Select(row => $"M{row % Levels / 10:D2}"))
        .With("y", Enumerable.Range(0, Rows).Select(row => 1.0 + (row * row % 7)));

    private static readonly Glm Fine = Glm.FromFormula("y ~ fine", Data, Family.Poisson()), Coarse = Glm.FromFormula("y ~ coarse", Data, Family.Poisson());

    [Fact]
    public void Merged_levels_give_equations_of_two_levels_each()
    {
        Mode mode = ModeFinder.Find(Fine.Likelihood, null, Execution.Default);
        Nesting.Find(mode, Coarse.Likelihood, Execution.Default).Functions
            .Should().HaveCount(Levels - 30).And.OnlyContain(function => function.Count(value => value != 0) <= 2);
        Close.Relative(Coarse.Fit().Deviance - Fine.Fit().Deviance, Fine.Compare(Coarse).Deviance!.Statistic);
    }

    [Fact]
    public void The_elimination_heeds_a_cancel()
    {
        var cancelled = new Execution(1, new CancellationToken(canceled: true));
        FluentActions.Invoking(() => GaussJordan.NullSpace([[1, 1]], 2, cancelled)).Should().Throw<OperationCanceledException>();
    }
}
