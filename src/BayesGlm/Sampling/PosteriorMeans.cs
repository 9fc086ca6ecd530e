using System.Collections;
using BayesGlm.Inference;
using BayesGlm.Model;
using BayesGlm.Numerics;

namespace BayesGlm.Sampling;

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

    public static PosteriorMeans Of(PosteriorState state, Dataset newRows, string? category)
    {
        ModelSpecification model = ModelOf(state);
        int position = Predictions.CategoryOf(model, category) ?? 0;
        return new(state, model.Family, PredictionRows.Of(model, state.Dependencies, newRows), position);
    }

    public Marginal Average()
    {
        if (Count == 0)
        {
            throw new GlmException("There are no rows to average over. Give at least one.");
        }

        if (Array.IndexOf(rows.IsUnknown ?? [], true) is >= 0 and int unknown)
        {
            throw new GlmException($"There is no average, because {Dataset.RowName(unknown)} lacks a value or its mean depends on an aliased coefficient. Leave such rows out.");
        }

        double[] average = new double[DrawCount];
        double[][] work = WorkSpace();
        for (int row = 0; row < Count; row++)
        {
            Vectors.AddScaled(average, 1.0 / Count, Means(row, work));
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
