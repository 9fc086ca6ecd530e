using BayesGlm.Formulas;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Draws;

/// <summary>The posterior mean and standard deviation of each level's effects in turn.</summary>
internal sealed record EffectSummaries(double[] Means, double[] StandardDeviations);

/// <summary>The draws of one grouping factor, in the user's columns. Each array holds one number's draws.</summary>
/// <param name="Loadings">By rows, any square matrix Λ such that the covariance of a level's effects is ΛΛ′.</param>
/// <param name="Effects">The effects of each level in turn.</param>
internal sealed record FactorDraws(double[][] Loadings, double[][] Effects)
{
    /// <summary>The effects of one level.</summary>
    public int Width { get; } = (int)Math.Sqrt(Loadings.Length);

    /// <summary>Throws if only their summaries were kept.</summary>
    public double[][] Effects
    {
        get => Summaries is null ? field : throw GlmException.Of(
            $"This needs the draws of the group effects, but only their summaries were kept.",
            $"Use EffectSummary, or WithoutGroups for a typical group, or sample with KeepEffectDraws.");
        init;
    } = Effects;

    /// <summary>What is left of the effects if their draws were not kept; otherwise null.</summary>
    public EffectSummaries? Summaries { get; init; }

    /// <summary>Empty draws for each factor, unless together they would be too many.</summary>
    public static FactorDraws[] RoomFor(int draws, GroupEncoding[] groups, string remedy, bool keepsEffects = true)
    {
        int Width(GroupEncoding group) => group.ColumnNames.Length;
        int Levels(GroupEncoding group) => keepsEffects ? group.Levels.Count : 0;
        int count = groups.Sum(group => Width(group) * (Width(group) + Levels(group)));
        var room = new Queue<double[]>(
            PosteriorState.RoomFor(draws, count, $"Each draw keeps the effects of every group. {remedy}"));
        double[][] Take(int arrays) => [.. Enumerable.Range(0, arrays).Select(_ => room.Dequeue())];
        FactorDraws Of(GroupEncoding group) =>
            new(Take(Width(group) * Width(group)), Take(Width(group) * Levels(group)));
        return Array.ConvertAll(groups, Of);
    }

    /// <summary>Enters one draw of a block of correlated effects.</summary>
    /// <param name="draw">The draw.</param>
    /// <param name="first">The block's first column.</param>
    /// <param name="loadings">Its Λ.</param>
    /// <param name="standardised">A column for each level, which Λ takes to the level's effects.</param>
    public void Set(int draw, int first, Matrix<double> loadings, Matrix<double> standardised)
    {
        foreach ((int i, int j, double loading) in loadings.EnumerateIndexed())
        {
            Loadings[((first + i) * Width) + first + j][draw] = loading;
        }

        foreach ((int i, int level, double effect) in (loadings * standardised).EnumerateIndexed())
        {
            Effects[(level * Width) + first + i][draw] = effect;
        }
    }

    /// <summary>What a column takes from each independent standard normal.</summary>
    public double[][] LoadingsOf(int column) => Loadings[(column * Width)..((column + 1) * Width)];

    public double[] StandardDeviations(int column)
    {
        double[] lengths = new double[Loadings[0].Length];
        foreach (double[] loading in LoadingsOf(column))
        {
            for (int draw = 0; draw < lengths.Length; draw++)
            {
                lengths[draw] = double.Hypot(lengths[draw], loading[draw]);
            }
        }

        return lengths;
    }

    /// <summary>An effect that does not vary in a draw has no covariance with another, so it counts as 0.</summary>
    public double[] Correlations(int first, int second)
    {
        double[] ofFirst = StandardDeviations(first), ofSecond = StandardDeviations(second);
        (double[] One, double[] Other)[] pairs = [.. LoadingsOf(first).Zip(LoadingsOf(second))];
        double Cosine(int draw) =>
            pairs.Sum(pair => pair.One[draw] / ofFirst[draw] * (pair.Other[draw] / ofSecond[draw]));
        double At(int draw) =>
            first == second ? 1 : ofFirst[draw] == 0 || ofSecond[draw] == 0 ? 0 : Math.Clamp(Cosine(draw), -1, 1);
        return [.. Enumerable.Range(0, ofFirst.Length).Select(At)];
    }
}
