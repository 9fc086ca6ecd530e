namespace BayesGlm.Design;

/// <summary>How many times the density of each row, and that of each level's effects, counts.</summary>
/// <param name="Rows">For each row.</param>
/// <param name="Levels">For each factor, in the model's order.</param>
internal sealed record NestedWeights(double[] Rows, double[][] Levels);

/// <summary>Grouping factors that nest, each within the next: a sample drawn in stages.</summary>
internal sealed class Hierarchy
{
    /// <summary>For the rows, and then for each factor from the innermost: the level that holds each member.</summary>
    private readonly int[][] parents;

    private Hierarchy(GroupFactor[] factors, int[] order)
    {
        (Factors, Order) = (factors, order);
        IEnumerable<int[]> ofLevels =
            order.Zip(order[1..], (own, next) => factors[own].ParentsIn(factors[next].Levels)!);
        parents = [factors[order[0]].Levels, .. ofLevels, new int[Top.LevelCount]];
    }

    public GroupFactor[] Factors { get; }

    /// <summary>The places of the factors in the model, from the innermost.</summary>
    public int[] Order { get; }

    public GroupFactor Top => Factors[Order[^1]];

    /// <summary>Null if some factors are crossed.</summary>
    public static Hierarchy? Of(GroupFactor[] factors) =>
        EliminationOrder.Of(factors) is { Crossed: [] } order ? new(factors, order.Nested) : null;

    /// <summary>
    /// The weights of a pseudo-likelihood (Rabe-Hesketh and Skrondal, 2006). Those of each stage are scaled to a mean
    /// of 1 within the level above, so that a group keeps its size, and are then multiplied by that level's.
    /// </summary>
    /// <param name="ofRows">The weight of each row.</param>
    /// <param name="ofLevels">Those of each factor's levels. By default a level has the mean of its members'.</param>
    /// <param name="frequencies">How many observations each row stands for, if not one.</param>
    public NestedWeights Combine(double[] ofRows, double[]?[] ofLevels, double[]? frequencies = null)
    {
        double[][] stages = new double[parents.Length][];
        double[] own = ofRows;
        for (int stage = 0; stage < stages.Length; stage++)
        {
            int[] holders = parents[stage];
            int count = stage < Order.Length ? Factors[Order[stage]].LevelCount : 1;
            double[] means = MeansBy(holders, count, own, stage == 0 ? frequencies : null);
            stages[stage] = [.. own.Select((weight, member) => weight / means[holders[member]])];
            own = (stage < Order.Length ? ofLevels[Order[stage]] : null) ?? means;
        }

        double[][] levels = new double[Factors.Length][];
        for (int stage = Order.Length; stage > 0; stage--)
        {
            levels[Order[stage - 1]] = stages[stage];
            TensorPrimitives.Multiply(
                stages[stage - 1], DesignMatrix.Gather(stages[stage], parents[stage - 1]), stages[stage - 1]);
        }

        if (frequencies is not null)
        {
            TensorPrimitives.Multiply(stages[0], frequencies, stages[0]);
        }

        return new(stages[0], levels);
    }

    /// <summary>For each top-level group, the sum of values that belong to its levels of each factor.</summary>
    public double[] SumToTop(double[][] ofLevels)
    {
        double[] sums = [.. ofLevels[Order[0]]];
        for (int stage = 1; stage < Order.Length; stage++)
        {
            double[] above = [.. ofLevels[Order[stage]]];
            CellKernels.Scatter(parents[stage], sums, above);
            sums = above;
        }

        return sums;
    }

    private static double[] MeansBy(int[] holders, int count, double[] values, double[]? frequencies)
    {
        double[] sums = new double[count], sizes = new double[count];
        for (int member = 0; member < values.Length; member++)
        {
            sums[holders[member]] += values[member] * (frequencies?[member] ?? 1);
            sizes[holders[member]] += frequencies?[member] ?? 1;
        }

        TensorPrimitives.Divide(sums, sizes, sums);
        return sums;
    }
}
