using BayesGlm.Families;
using BayesGlm.Predicting;

namespace BayesGlm.Draws.Predictive;

/// <summary>The posterior predictive draws of new rows, made a row at a time.</summary>
internal sealed class ResponseDraws
{
    private const string Work = "New responses";

    private readonly PosteriorState state;
    private readonly ModelSpecification model;
    private readonly Dataset rows;
    private readonly ResponseLaw law;
    private readonly PosteriorMeans means;
    private readonly double[]? precisions;
    private readonly int category;
    private readonly Noise noise;

    public ResponseDraws(PosteriorState state, Dataset newRows, PredictiveOptions options)
    {
        ArgumentNullException.ThrowIfNull(newRows);
        (this.state, model, rows) = (state, PosteriorMeans.ModelOf(state), newRows);
        law = state.Law(Work);
        category = model.OutcomeOf(options.Category);
        means = PosteriorMeans.Of(state, newRows, options.Category);
        precisions = NewResponses.Precisions(model, newRows, options.Trials, Work);
        noise = new(state.Seed, newRows);
    }

    public IReadOnlyList<Marginal> Rows => new RowMarginals(state, rows.RowCount, Of);

    /// <summary>Why a row that has all its values may yet have no response in some draw.</summary>
    public static GlmException WithoutMean(Family family, string row) => GlmException.Of(
        $"In some draws, the mean of {row} is undefined or outside the range of the {family.Name} family.",
        $"Leave that row out, or use a link and a prior that keep the mean inside.");

    public Marginal Total(CancellationToken cancellation)
    {
        RequireSingleRows();
        double[] total = new double[state.Draws[0].Length];
        foreach ((int row, double[] draws) in InOrder.Make(rows.RowCount, total.Length, Of, cancellation).Index())
        {
            if (Array.Exists(draws, double.IsNaN))
            {
                throw IsUnknown(row) ? Unknown(row) : WithoutMean(model.Family, Quoted.Row(row));
            }

            TensorPrimitives.Add(total, draws, total);
        }

        return new("total", total, state);
    }

    private static GlmException Unknown(int row) => GlmException.Of(
        $"A total needs every row, but {Quoted.Row(row)} lacks a value, has no weight,",
        $"or depends on an aliased coefficient. Complete that row or leave it out.");

    private double[] Of(int row)
    {
        double[][] linear = means.Linear(row, means.WorkSpace());
        if (HasWeight(row))
        {
            law.Draw(linear, precisions?[row] ?? 1, noise.OfRow(row));
        }
        else
        {
            Array.Fill(linear[category], double.NaN);
        }

        return linear[category];
    }

    /// <summary>No trials give no successes, but a precision of 0 gives no distribution.</summary>
    private bool HasWeight(int row) =>
        precisions is null || precisions[row] > 0 || (precisions[row] == 0 && model.Family.Definition.HasTrials);

    private bool IsUnknown(int row) =>
        !HasWeight(row) || means.Linear(row, means.WorkSpace()).Any(draws => Array.TrueForAll(draws, double.IsNaN));

    /// <summary>A total takes each row for one independent response, which columns of the model may gainsay.</summary>
    private void RequireSingleRows()
    {
        if (model.Weights is { Kind: not WeightKind.Precision } weights && rows.Contains(weights.Column)
            && Array.Exists(RowAmounts.Read(rows, weights.Column, "weight")!.Values, weight => weight != 1))
        {
            throw GlmException.Of(
                $"A total counts each row once, but these rows have the model's {weights}.",
                $"Give a row for each new response, and drop that column with Without.");
        }

        if (model.Clusters is { } clusters && rows.Contains(clusters)
            && rows.Labels(clusters).Codes.Distinct().Count() < rows.RowCount)
        {
            throw GlmException.Of(
                $"Some rows share a cluster of {Quoted.Text(clusters)}, and the model does not say how they vary",
                $"together. Give the clusters group effects, or drop that column to take them as independent.");
        }
    }
}
