using System.Collections;
using BayesGlm.Model;
using BayesGlm.Numerics;
using BayesGlm.Predicting;

namespace BayesGlm.Draws;

/// <summary>The draws of the means of new rows. They are computed a row at a time, since rows × draws numbers may not fit in memory.</summary>
internal sealed class PosteriorMeans(PosteriorState state, Family family, PredictionRows rows, int category) : IReadOnlyList<Marginal>
{
    private readonly bool[] isAliased = Array.ConvertAll(state.Draws, draws => Array.TrueForAll(draws, double.IsNaN));

    public int Count => rows.Design.Rows;

    private int DrawCount => state.Draws[0].Length;

    public Marginal this[int index] => (uint)index < (uint)Count
        ? new(Dataset.RowName(index), Means(index, WorkSpace()), state)
        : throw new ArgumentOutOfRangeException(nameof(index), index, FormattableString.Invariant($"There are {Count} rows, counted from 0."));

    public static ModelSpecification ModelOf(PosteriorState state) => state.Model
        ?? throw new GlmException("These draws come from estimates and not from a model, so they cannot predict. Use Derive for a function of the coefficients.");

    public static PosteriorMeans Of(PosteriorState state, Dataset newRows, string? category, bool[]? ignored = null)
    {
        ModelSpecification model = ModelOf(state);
        int position = Predictions.CategoryOf(model, category) ?? 0;
        return new(state, model.Family, PredictionRows.Of(model, state.Dependencies, newRows, ignored: ignored), position);
    }

    public static Marginal Average(PosteriorState state, Dataset newRows, string? category)
    {
        double[] shares = RowShares.Of(ModelOf(state), newRows);
        PosteriorMeans means = Of(state, newRows, category, RowShares.Absent(shares));
        double[] average = new double[means.DrawCount];
        double[][] work = means.WorkSpace();
        foreach ((int row, double share) in shares.Index().Where(row => row.Item > 0))
        {
            Vectors.AddScaled(average, share, means.Means(row, work));
        }

        return new("average", average, state);
    }

    public IEnumerator<Marginal> GetEnumerator() => Enumerable.Range(0, Count).Select(row => this[row]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private double[][] WorkSpace() => [.. Enumerable.Range(0, family.Predictors).Select(_ => new double[DrawCount])];

    /// <summary>Fills each predictor's draws into the work space, and then turns the first into the means.</summary>
    private double[] Means(int row, double[][] linear)
    {
        double[] x = new double[rows.Design.Columns], means = linear[0];
        rows.Design.CopyRow(row, x);
        for (int k = 0; k < linear.Length; k++)
        {
            Array.Fill(linear[k], rows.IsUnknown?[row] == true ? double.NaN : rows.Offset?[row] ?? 0);
            for (int j = 0, coefficient = k * x.Length; j < x.Length; j++, coefficient++)
            {
                if (x[j] != 0 && !isAliased[coefficient])
                {
                    Vectors.AddScaled(linear[k], x[j], state.Draws[coefficient]);
                }
            }
        }

        if (!family.IsMultinomial)
        {
            family.MeanFunction.ToMeans(means);
            return means;
        }

        double[] shares = new double[linear.Length + 1];
        for (int draw = 0; draw < means.Length; draw++)
        {
            for (int h = 0; h < shares.Length; h++)
            {
                shares[h] = h == 0 ? 0 : linear[h - 1][draw];
            }

            Predictor.Softmax(shares);
            means[draw] = shares[category];
        }

        return means;
    }
}
