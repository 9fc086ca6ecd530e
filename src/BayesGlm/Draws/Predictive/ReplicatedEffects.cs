using BayesGlm.Formulas;

namespace BayesGlm.Draws.Predictive;

/// <summary>What one grouping factor adds to the predictors of all the rows in use, in one draw.</summary>
internal sealed class ReplicatedEffects
{
    private readonly FactorDraws draws;
    private readonly GroupFactor factor;

    /// <summary>For each row, the place of its group among those that these rows have.</summary>
    private readonly int[] places;

    /// <summary>The level of each of those groups, which may be new.</summary>
    private readonly List<int> levels = [];

    public ReplicatedEffects(Likelihood likelihood, int index, FactorDraws draws)
    {
        (this.draws, factor) = (draws, likelihood.Data.Groups[index]);
        var labels = new GroupLabels(likelihood.Model.Groups[index].Levels, likelihood.Source);
        Dictionary<(int, string?), int> seen = [];
        places = new int[factor.Levels.Length];
        foreach ((int row, int level) in factor.Levels.Index())
        {
            var group = (level, level == GroupLevels.New ? labels.Of(likelihood.Rows.SourceIndex(row)) : null);
            if (seen.TryAdd(group, levels.Count))
            {
                levels.Add(level);
            }

            places[row] = seen[group];
        }
    }

    public void AddTo(double[] predictor, int draw, RandomStream random)
    {
        int width = factor.Width;
        double[] effects = new double[levels.Count * width], normals = new double[width];
        double[] loadings = Array.ConvertAll(draws.Loadings, loading => loading[draw]);
        for (int place = 0; place < levels.Count; place++)
        {
            bool isNew = levels[place] == GroupLevels.New;
            random.FillNormal(isNew ? normals : []);
            for (int j = 0; j < width; j++)
            {
                effects[(place * width) + j] = isNew
                    ? Vectors.ShortDot(loadings.AsSpan(j * width, width), normals)
                    : draws.Effects[(levels[place] * width) + j][draw];
            }
        }

        for (int j = 0; j < width; j++)
        {
            double[]? column = factor.Columns[j];
            for (int row = 0; row < predictor.Length; row++)
            {
                predictor[row] += (column?[row] ?? 1) * effects[(places[row] * width) + j];
            }
        }
    }
}
