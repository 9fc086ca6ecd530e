using BayesGlm.Design;
using BayesGlm.Model;

namespace BayesGlm.Priors;

/// <summary>Gathers beliefs into totals and weights, for the data's own rows or for points that follow them.</summary>
/// <param name="context">The model.</param>
/// <param name="points">The rows of X at which the beliefs are held; null for the data's.</param>
/// <param name="placeOf">How messages name the source of a belief.</param>
internal sealed class PriorRows(PriorContext context, DesignMatrix? points, Func<int, string> placeOf)
{
    /// <summary>A weight that the prior cancels to within this share has been cancelled but for rounding.</summary>
    private const double Cancelled = 1e-12;

    private readonly Dictionary<object, ConjugateParameters> searched = [];
    private RowTotals? counted, density;

    /// <summary>Throws where the prior takes away all of a pattern's weight, for then the objective need have no maximum.</summary>
    public static void RequirePositiveWeights(PriorContext context, Patterns patterns, double[] added)
    {
        double[] sizes = patterns.Sum(context.Responses.Weights), changes = patterns.Sum(added);
        for (int row = 0; row < added.Length; row++)
        {
            (double size, double change) = (sizes[patterns[row]], changes[patterns[row]]);
            if (size + change <= Cancelled * size)
            {
                throw GlmException.Of(
                    $"The pattern of {context.Describe(row)} has a total weight of {size:G6}, and the prior adds omega times lambda, {change:G6}, which leaves no positive weight. Use a belief of positive size, Prior.Normal, or no prior.");
            }
        }
    }

    /// <summary>Adds a multiple of the belief from one source to the point or row at a position.</summary>
    public void Add(int source, int position, Belief? belief, double multiple = 1)
    {
        ConjugateParameters prior = Solve(belief ?? throw GlmException.Of($"The belief at {placeOf(source)} is null. For no belief, give a size of 0."), source);
        if (prior.Lambda < 0 && points is not null)
        {
            throw GlmException.Of(
                $"The belief at {placeOf(source)} ({belief}) has the weight lambda = {prior.Lambda:G6}, and there are no data at that point to make it positive. State a narrower belief.");
        }

        RowTotals rows = belief.IsDensity ? density ??= Empty() : counted ??= Empty();
        int row = points is null ? position : context.Design.Rows + position;
        rows.Weights[row] += multiple * prior.Lambda;
        for (int h = 0; h < rows.Totals.Length; h++)
        {
            rows.Totals[h][row] += multiple * (belief.Probabilities?[h] * prior.Lambda ?? (h == 0 ? prior.Kappa : prior.Failures));
        }
    }

    /// <summary>The prior, its weights scaled to a total size if one is given. A stated size counts in units of data weight.</summary>
    public ResolvedPrior Resolve(string description, double? totalSize = null)
    {
        if (totalSize is { } wanted)
        {
            RowTotals all = Combined(1);
            double size = all.Weights.Sum();
            (counted, density) = size > 0
                ? (Empty().Plus(all, wanted / size), (RowTotals?)null)
                : throw GlmException.Of($"The sizes of the beliefs sum to {size}, so they cannot be scaled to {wanted}. Give some belief a positive size.");
        }

        if (HasNegativeWeight(counted) || HasNegativeWeight(density))
        {
            Dispersion dispersion = context.Likelihood.Model.Dispersion;
            RequirePositiveWeights(context, Patterns.Of(context.Design), Combined(dispersion.IsEstimated ? 1 : dispersion.Value).Weights);
        }

        return new(description) { Points = points, Counted = counted, Density = density };
    }

    private static bool HasNegativeWeight(RowTotals? rows) => rows is not null && Array.Exists(rows.Weights, weight => weight < 0);

    private RowTotals Combined(double dispersion) => (counted ?? Empty()).Plus(density ?? Empty(), dispersion);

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
