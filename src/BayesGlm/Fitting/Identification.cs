using BayesGlm.Priors;
using BayesGlm.Priors.Terms;
using BayesGlm.Rank;

namespace BayesGlm.Fitting;

/// <summary>Which coefficients the data and a prior identify between them.</summary>
/// <param name="Design">The working design: the data's rows, then the prior's points.</param>
/// <param name="Held">The working coefficients that are kept at 0; null if there are none.</param>
/// <param name="Aliased">The user's coefficients that are left out.</param>
/// <param name="Dependencies">
/// Combinations of the user's columns that vanish in the fitted rows. A mean can be estimated only where they do.
/// </param>
internal sealed record Identification(WorkingDesign Design, bool[]? Held, bool[] Aliased, Entry[][] Dependencies)
{
    /// <summary>From the reduced design of the data alone.</summary>
    public static Identification Of(
        Likelihood likelihood, WorkingDesign design, bool[] dependent, ResolvedPrior? prior, Execution execution)
    {
        Likelihood rows = prior?.PseudoData is null ? likelihood.Sample : likelihood.Distinct(execution).Likelihood;
        (DesignMatrix x, int predictors) = (rows.Data.Design, likelihood.Model.Family.Predictors);
        if (prior?.PseudoData?.IdentifyingPoints(x.Rows) is { } points)
        {
            (design, dependent) = Orthogonaliser.Reduce(x.Append(points), execution);
        }
        else if (prior?.PseudoData is not null && likelihood.Streamed is not null)
        {
            design = x.In(design.Basis);
        }

        bool[] aliased = [.. Enumerable.Repeat(dependent, predictors).SelectMany(columns => columns)];
        if (dependent.Contains(true) && prior?.Terms.Confined is [_, ..] squares)
        {
            ClearWherePenalised(aliased, design.Basis, squares);
        }

        // A column goes only if it is aliased for every predictor. Otherwise its aliased coefficients are held.
        bool IsAlwaysAliased(int column) => Enumerable.Range(0, predictors).All(k => aliased[(k * x.Columns) + column]);
        bool[] dropped = [.. Enumerable.Range(0, dependent.Length).Select(IsAlwaysAliased)];
        bool[] held = [.. aliased.Where((_, j) => !dropped[j % x.Columns])];
        IEnumerable<Entry[]> dependencies = Enumerable.Range(0, aliased.Length)
            .Where(j => aliased[j])
            .Select(j => likelihood.Model.Encoding.Layout.Vanishing(design.Basis.Vectors[j % x.Columns]));
        return new(design.Without(dropped), held.Contains(true) ? held : null, aliased, [.. dependencies.Distinct()]);
    }

    /// <summary>
    /// A dependent column is identified if the squares see its vanishing combination apart from the earlier ones.
    /// </summary>
    private static void ClearWherePenalised(bool[] aliased, Basis basis, PenaltyRow[] squares)
    {
        List<double[]> seen = [];
        for (int j = 0; j < aliased.Length; j++)
        {
            if (aliased[j])
            {
                (int predictor, int column) = Math.DivRem(j, basis.Columns);
                double[] combination = new double[aliased.Length];
                double[] ofPredictor = Entry.ToDense(basis.Vectors[column], basis.UserColumns);
                ofPredictor.CopyTo(combination, predictor * basis.UserColumns);
                double[] asSeen = Array.ConvertAll(squares, square => Entry.Dot(square.Coefficients, combination));

                // The squares of an earlier fit that had the same dependency cancel on it, but for rounding.
                double[] sizes = Array.ConvertAll(squares, square =>
                    square.Coefficients.Sum(entry => Math.Abs(entry.Value * combination[entry.Index])));
                bool cancels = Vectors.Norm(asSeen) < 1e-11 * Vectors.Norm(sizes);
                aliased[j] = cancels || !Vectors.TryExtend(seen, asSeen, 1e-7);
            }
        }
    }
}
