using BayesGlm.Draws;
using BayesGlm.Formulas;

namespace BayesGlm.Reweighting.LeavingOut;

/// <summary>A model's rows without one fold, in the same columns. The fold's new levels go with it.</summary>
internal sealed class Remainder
{
    private readonly Likelihood whole;

    /// <summary>For each grouping factor, the levels that still have rows, in order.</summary>
    private readonly int[][] levels;

    public Remainder(Likelihood whole, Folds folds, int fold)
    {
        this.whole = whole;
        Observations data = whole.Data;

        // A row that stands for several observations stays, with one fewer.
        bool staysBehind = folds.Counts[fold] > 1;
        Removed = staysBehind ? [] : folds.RowsOf(fold).ToArray();
        Kept = [.. Enumerable.Range(0, data.Rows).Except(Removed)];
        RowTotals responses = data.Responses.Select(values => Take(values)!);
        double[]? weights = Take(whole.RowWeights);
        if (staysBehind)
        {
            double[][] counted = [.. responses.Totals, responses.Weights];
            Array.ForEach(counted, values => values[fold] -= values[fold] / weights![fold]);
            weights![fold]--;
        }

        GroupFactor[] factors = Array.ConvertAll(data.Groups, factor => factor.Take(Kept));
        levels = Array.ConvertAll(factors, factor => factor.Levels.Distinct().Order().ToArray());
        Likelihood = whole with
        {
            Model = whole.Model with { Groups = [.. whole.Model.Groups.Zip(levels, WithLevels)] },
            Data = new(data.Design.Take(Kept), responses, Take(data.Offset))
            {
                Groups = [.. factors.Zip(levels, Renumbered)],
            },
            Rows = new(Array.ConvertAll(Kept, whole.Rows.SourceIndex), whole.Rows.Missing, Kept.Length),
            RowWeights = weights,
            Exposure = Take(whole.Exposure),
        };
    }

    public Likelihood Likelihood { get; }

    /// <summary>The rows of the whole that stay.</summary>
    public int[] Kept { get; }

    /// <summary>The others.</summary>
    public int[] Removed { get; }

    /// <summary>Draws for these rows, with the levels numbered as in the whole. The new ones' effects are 0.</summary>
    public PosteriorState InWholeLevels(PosteriorState draws)
    {
        double[] zeros = new double[draws.Draws[0].Length];
        FactorDraws Widened(FactorDraws factor, int f) => factor.Summaries is not null ? factor : factor with
        {
            Effects = [.. Enumerable.Range(0, whole.Data.Groups[f].LevelCount)
                .Select(level => Array.BinarySearch(levels[f], level))
                .SelectMany(place => Enumerable.Range(0, factor.Width)
                    .Select(j => place < 0 ? zeros : factor.Effects[(place * factor.Width) + j]))],
        };
        return draws with { Groups = [.. draws.Groups.Select(Widened)] };
    }

    private static GroupEncoding WithLevels(GroupEncoding group, int[] kept) => group with
    {
        Levels = group.Levels is { Combinations: [], Keys: [var key] }
            ? new([key with { Levels = DesignMatrix.Gather(key.Levels!, kept) }], []) { Sources = group.Levels.Sources }
            : new(group.Levels.Keys, [.. group.Levels.Combinations.Select(each => DesignMatrix.Gather(each, kept))])
            {
                Sources = group.Levels.Sources,
            },
    };

    private static GroupFactor Renumbered(GroupFactor factor, int[] kept) =>
        new(Array.ConvertAll(factor.Levels, level => Array.BinarySearch(kept, level)), kept.Length, factor.Columns);

    private double[]? Take(double[]? values) => values is null ? null : DesignMatrix.Gather(values, Kept);
}
