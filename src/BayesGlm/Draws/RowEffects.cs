using BayesGlm.Formulas;

namespace BayesGlm.Draws;

/// <summary>What one grouping factor adds to the predictors of new rows, draw by draw.</summary>
internal sealed class RowEffects
{
    private readonly string name;
    private readonly FactorDraws draws;
    private readonly GroupFactor factor;
    private readonly GroupLabels labels;
    private readonly bool[]? isUnknown;

    public RowEffects(GroupEncoding group, FactorDraws draws, Dataset rows, bool[]? ignored)
    {
        (name, this.draws) = (group.Name, draws);
        (factor, isUnknown) = group.Encode(rows, ignored);
        labels = new(group.Levels, rows);
    }

    /// <summary>Adds a row's effects to the draws of its predictor, which become NaN if it lacks a value.</summary>
    public void AddTo(double[] predictor, int row, int seed)
    {
        if (isUnknown?[row] == true)
        {
            Array.Fill(predictor, double.NaN);
            return;
        }

        int level = factor.Levels[row], width = factor.Width;
        double[][] effects = level == GroupLevels.New
            ? OfNewLevel(name, labels.Of(row)!, draws, seed)
            : draws.Effects[(level * width)..((level + 1) * width)];
        foreach ((double value, double[] effect) in factor.CopyRow(row, new double[width]).Zip(effects))
        {
            Vectors.AddScaled(predictor, value, effect);
        }
    }

    /// <summary>Λz in each draw, for standard normal z.</summary>
    public static double[][] OfNewLevel(string name, string label, FactorDraws draws, int seed)
    {
        RandomStream random = StreamOf(name, label, seed);
        int width = draws.Width, count = draws.Loadings[0].Length;
        double[][] effects = [.. Enumerable.Range(0, width).Select(_ => new double[count])];
        for (int draw = 0; draw < count; draw++)
        {
            for (int axis = 0; axis < width; axis++)
            {
                double normal = random.Normal();
                for (int j = 0; j < width; j++)
                {
                    effects[j][draw] += draws.Loadings[(j * width) + axis][draw] * normal;
                }
            }
        }

        return effects;
    }

    /// <summary>
    /// A stream that the label names, by the FNV-1a hash, so that a new level has the same effects in every row and in
    /// every call.
    /// </summary>
    private static RandomStream StreamOf(string name, string label, int seed)
    {
        const ulong Basis = 0xCBF29CE484222325, Prime = 0x100000001B3;
        ulong hash = $"{name}|{label}".Aggregate(Basis, (sum, letter) => (sum ^ letter) * Prime);
        return new(seed ^ (int)(hash >> 32), (int)hash);
    }
}
