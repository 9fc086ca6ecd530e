using BayesGlm.Priors.Beliefs;

namespace BayesGlm.Priors;

/// <summary>Gathers beliefs into totals and weights, for the data's own rows or for points that follow them.</summary>
/// <param name="context">The model.</param>
/// <param name="points">The rows of X at which the beliefs are held; null for the data's.</param>
/// <param name="placeOf">How messages name the source of a belief.</param>
internal sealed class PriorRows(PriorContext context, DesignMatrix? points, Func<int, string> placeOf)
{
    private readonly Dictionary<object, ConjugateParameters> searched = [];
    private RowTotals? counted, density;

    /// <summary>Adds a multiple of the belief from one source to the point or row at a position.</summary>
    public void Add(int source, int position, Belief? belief, double multiple = 1)
    {
        if (belief is null)
        {
            throw GlmException.Of($"The belief at {placeOf(source)} is null. For no belief, give a size of 0.");
        }

        ConjugateParameters prior = Solve(belief, source);
        if (prior.Lambda < 0 && points is not null)
        {
            throw GlmException.Of(
                $"The belief at {placeOf(source)} ({belief}) has the weight lambda = {prior.Lambda:G6},",
                $"and there are no data at that point to make it positive. State a narrower belief.");
        }

        RowTotals rows = belief.IsDensity ? density ??= Empty() : counted ??= Empty();
        int row = points is null ? position : context.Design.Rows + position;
        rows.Weights[row] += multiple * prior.Lambda;
        for (int h = 0; h < rows.Totals.Length; h++)
        {
            double total = (belief.Probabilities?[h] * prior.Lambda) ?? (h == 0 ? prior.Kappa : prior.Failures);
            rows.Totals[h][row] += multiple * total;
        }
    }

    /// <summary>
    /// The prior, its weights scaled to a total size if one is given. A stated size counts in units of data weight.
    /// </summary>
    public ResolvedPrior Resolve(string description, double? totalSize = null)
    {
        if (totalSize is { } wanted)
        {
            RowTotals all = (counted ?? Empty()).Plus(density ?? Empty());
            double size = all.Weights.Sum();
            (counted, density) = size > 0
                ? (Empty().Plus(all, wanted / size), (RowTotals?)null)
                : throw GlmException.Of(
                    $"The sizes of the beliefs sum to {size}, so they cannot be scaled to {wanted}.",
                    $"Give some belief a positive size.");
        }

        bool takesWeight = HasNegativeWeight(counted) || HasNegativeWeight(density);
        WeightLimit? limit = takesWeight
            ? WeightLimit.Of(context, Patterns.Of(context.Design), counted?.Weights, density?.Weights)
            : null;
        var beliefs = new PseudoData(counted, density) { Points = points, HoldsBeliefs = true, WeightLimit = limit };
        return new(description) { PseudoData = beliefs };
    }

    private static bool HasNegativeWeight(RowTotals? rows) =>
        rows is not null && Array.Exists(rows.Weights, weight => weight < 0);

    private RowTotals Empty()
    {
        int rows = context.Design.Rows + (points?.Rows ?? 0);
        return new([.. context.Responses.Totals.Select(_ => new double[rows])], new double[rows]);
    }

    private ConjugateParameters Solve(Belief belief, int source)
    {
        try
        {
            // Limits and ratios take a search, and the rows of a data set tend to repeat them.
            return belief.SearchKey is not { } key ? belief.Parameters(context.Family)
                : searched.TryGetValue(key, out ConjugateParameters known) ? known
                : searched[key] = belief.Parameters(context.Family);
        }
        catch (GlmException fault)
        {
            throw new GlmException($"At {placeOf(source)}: {fault.Message}");
        }
    }
}
