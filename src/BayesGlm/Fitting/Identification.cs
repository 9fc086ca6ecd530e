using BayesGlm.Design;
using BayesGlm.Numerics;
using BayesGlm.Priors;
using BayesGlm.Rank;
using BayesGlm.Rows;

namespace BayesGlm.Fitting;

/// <summary>Which coefficients the data and a prior identify between them.</summary>
/// <param name="Design">The working design: the data's rows, then the prior's points.</param>
/// <param name="Held">The working coefficients that are kept at 0; null if there are none.</param>
/// <param name="Aliased">The user's coefficients that are left out.</param>
/// <param name="Dependencies">Combinations of the user's columns that vanish in the fitted rows. A mean can be estimated only where they do.</param>
internal sealed record Identification(WorkingDesign Design, bool[]? Held, bool[] Aliased, Entry[][] Dependencies)
{
    /// <summary>From the reduced design of the data alone.</summary>
    public static Identification Of(DesignMatrix x, WorkingDesign design, bool[] dependent, int predictors, ResolvedPrior? prior, Execution execution)
    {
        if (prior?.Points is { } points)
        {
            (design, dependent) = Orthogonaliser.Reduce(x.Append(Silenced(points, x.Rows, prior)), execution);
        }

        bool[] aliased = [.. Enumerable.Repeat(dependent, predictors).SelectMany(columns => columns)];
        if (prior is { Penalty.Length: > 0 } && dependent.Contains(true))
        {
            ClearWherePenalised(aliased, design.Basis, prior.Penalty);
        }

        bool[] dropped = [.. dependent.Select((_, j) => Enumerable.Range(0, predictors).All(k => aliased[(k * x.Columns) + j]))];
        bool[] held = [.. aliased.Where((_, j) => !dropped[j % x.Columns])];
        Entry[][] dependencies = [.. aliased.Index().Where(coefficient => coefficient.Item).Select(coefficient => design.Basis.Vectors[coefficient.Index % x.Columns]).Distinct()];
        return new(design.Without(dropped), held.Contains(true) ? held : null, aliased, dependencies);
    }

    /// <summary>A point that holds no belief must not identify anything, so it takes the values of one that does.</summary>
    private static DesignMatrix Silenced(DesignMatrix points, int dataRows, ResolvedPrior prior)
    {
        RowTotals[] parts = [.. new[] { prior.Counted, prior.Density }.OfType<RowTotals>()];
        bool Speaks(int point) => parts.Any(part => part.Weights[dataRows + point] != 0 || part.Totals[0][dataRows + point] != 0);
        int[] speaking = [.. Enumerable.Range(0, points.Rows).Where(Speaks)];
        return speaking.Length == points.Rows || speaking.Length == 0
            ? points
            : points.Take([.. Enumerable.Range(0, points.Rows).Select(point => Speaks(point) ? point : speaking[0])]);
    }

    /// <summary>A dependent column is identified if the penalty sees its vanishing combination apart from the earlier ones.</summary>
    private static void ClearWherePenalised(bool[] aliased, Basis basis, PenaltyRow[] penalty)
    {
        List<double[]> seen = [];
        for (int j = 0; j < aliased.Length; j++)
        {
            if (aliased[j])
            {
                double[] combination = new double[aliased.Length];
                Entry.ToDense(basis.Vectors[j % basis.Columns], basis.UserColumns).CopyTo(combination, j / basis.Columns * basis.UserColumns);
                aliased[j] = !Vectors.TryExtend(seen, Array.ConvertAll(penalty, row => Entry.Dot(row.Coefficients, combination)), 1e-7);
            }
        }
    }
}
