using BayesGlm.Formulas;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Draws;

/// <summary>The draws of one grouping factor, in the user's columns. Each array holds one number's draws.</summary>
/// <param name="Loadings">By rows, any square matrix Λ such that the covariance of a level's effects is ΛΛ′.</param>
/// <param name="Effects">The effects of each level in turn.</param>
internal sealed record FactorDraws(double[][] Loadings, double[][] Effects)
{
    /// <summary>The effects of one level.</summary>
    public int Width { get; } = (int)Math.Sqrt(Loadings.Length);

    /// <summary>Empty draws for each factor, unless together they would be too many.</summary>
    public static FactorDraws[] RoomFor(int draws, GroupEncoding[] groups)
    {
        int[] widths = Array.ConvertAll(groups, group => group.ColumnNames.Length);
        int count = groups.Zip(widths, (group, width) => width * (width + group.Levels.Count)).Sum();
        const string Remedy = "Each draw keeps the effects of every group. Lower Draws, or use Fit.";
        var room = new Queue<double[]>(PosteriorState.RoomFor(draws, count, Remedy));
        double[][] Take(int arrays) => [.. Enumerable.Range(0, arrays).Select(_ => room.Dequeue())];
        FactorDraws Of(GroupEncoding group, int width) => new(Take(width * width), Take(width * group.Levels.Count));
        return [.. groups.Zip(widths, Of)];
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
