namespace BayesGlm.Design;

/// <summary>
/// The order in which a factorisation takes the grouping factors, each given by its place in the model.
/// </summary>
/// <param name="Nested">
/// The factor with the most levels, then each that holds all those before it. No two levels of one of these ever
/// meet, so their cost is linear in their number.
/// </param>
/// <param name="Crossed">The others, whose effects make a dense matrix.</param>
internal sealed record EliminationOrder(int[] Nested, int[] Crossed)
{
    /// <summary>The most effects of crossed factors. The matrices of a fit then take about 2 GB.</summary>
    public const int MostCrossedEffects = 6_000;

    public static EliminationOrder Of(GroupFactor[] factors)
    {
        List<int> nested = [], crossed = [];
        foreach (int f in Enumerable.Range(0, factors.Length).OrderByDescending(f => factors[f].LevelCount))
        {
            (nested is [] || factors[nested[^1]].IsNestedIn(factors[f]) ? nested : crossed).Add(f);
        }

        return new([.. nested], [.. crossed]);
    }
}
