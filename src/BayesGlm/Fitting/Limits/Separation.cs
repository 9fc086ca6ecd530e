using BayesGlm.Families.Moments;
using BayesGlm.Fitting.Objectives;

namespace BayesGlm.Fitting.Limits;

/// <summary>A way to infinity along which the likelihood rises for ever.</summary>
/// <param name="Direction">The way, in working coefficients, of unit length. It moves every coefficient that the other rows leave free.</param>
/// <param name="IsSeparated">The cells of <see cref="Recession"/> whose share it takes to 0.</param>
/// <param name="Held">Coefficients to hold still, so that the other rows identify the rest.</param>
/// <param name="Tie">A product of the direction with a working row is rounding error up to this size.</param>
internal sealed record Separation(double[] Direction, bool[] IsSeparated, bool[] Held, double Tie)
{
    /// <summary>For each of the user's coefficients, the sign of its infinity, or 0 if it is finite.</summary>
    public required int[] Signs { get; init; }

    /// <summary>The problem at the end of the way, which has a maximum unless more cells can go.</summary>
    public Problem Limit(Problem problem)
    {
        int rows = problem.Design.Rows;
        if (problem.Family.IsMultinomial)
        {
            return problem with { Held = Held, Exclusions = [.. IsSeparated.Chunk(rows).Select(cells => Array.ConvertAll(cells, isSeparated => isSeparated ? -MeanFunction.InfinityStandIn : 0))] };
        }

        double[] offset = GC.AllocateUninitializedArray<double>(rows);
        for (int i = 0; i < rows; i++)
        {
            offset[i] = IsSeparated[i] ? MeanFunction.InfinityStandIn : IsSeparated[rows + i] ? -MeanFunction.InfinityStandIn : problem.Offset?[i] ?? 0;
        }

        return problem with { Held = Held, Offset = offset };
    }
}
