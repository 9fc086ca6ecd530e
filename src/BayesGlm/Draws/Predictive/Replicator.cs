using BayesGlm.Families;
using BayesGlm.Predicting;

namespace BayesGlm.Draws.Predictive;

/// <summary>Replicates of observed responses, made a draw at a time, since a statistic needs all the rows.</summary>
internal sealed class Replicator
{
    private readonly PosteriorState state;
    private readonly ModelSpecification model;
    private readonly ResponseLaw law;
    private readonly ReplicatedEffects[] groups;
    private readonly bool[] isAliased;
    private readonly int category;
    private readonly Noise noise;

    public Replicator(PosteriorState state, Dataset data, string? category)
    {
        ArgumentNullException.ThrowIfNull(data);
        (this.state, model) = (state, PosteriorMeans.ModelOf(state));
        law = state.Law(CheckedData.Work);
        this.category = model.OutcomeOf(category);
        Observed = new(model, data, this.category);
        Likelihood likelihood = Observed.Likelihood;
        bool[]? isUnknown = PredictionRows.Of(state.Dependencies, likelihood.Data.Design, null, null).IsUnknown;
        if (isUnknown?.IndexOf(true) is >= 0 and int row)
        {
            throw GlmException.Of(
                $"The mean of {likelihood.Rows.Name(row)} would depend on an aliased coefficient,",
                $"so it has no replicates. Leave that row out.");
        }

        groups = [.. state.Groups.Select((draws, factor) => new ReplicatedEffects(likelihood, factor, draws))];
        isAliased = state.FindAliased();
        noise = new(state.Seed, data);
    }

    public CheckedData Observed { get; }

    public bool IsOverdispersedPoisson => law.IsOverdispersedPoisson;

    /// <summary>Ways in which the replicates differ from the data, whether the model fits or not.</summary>
    public IEnumerable<string> Warnings()
    {
        if (law.IsOverdispersedPoisson)
        {
            yield return "An over-dispersed Poisson replicate is a multiple of the dispersion. It has the model's mean "
                + "and variance and no more, so do not judge zeros, small counts or tails by it.";
        }
        else if (Observed.HasFractionalCounts)
        {
            yield return "Some observed counts are not whole, and every replicate is. "
                + "Model the counts themselves, with an Exposure for a rate or cbind() for a proportion.";
        }

        if (model.IsDesignBased)
        {
            yield return "The replicates ignore the sampling weights, clusters and strata, "
                + "so a discrepancy may come from the design and not from the model.";
        }
    }

    /// <summary>The replicates of so many draws, spread evenly over them all. Each is a new array.</summary>
    public IEnumerable<double[]> Replicates(int count, CancellationToken cancellation) => InOrder.Make(
        count, Observed.Responses.Length, k => Of((int)((long)k * state.Draws[0].Length / count)), cancellation);

    private double[] Of(int draw)
    {
        RandomStream random = noise.OfDraw(draw);
        int baselines = model.Family.Means.Count - model.Family.Definition.LinearPredictors;
        double[][] linear = [.. Enumerable.Range(-baselines, model.Family.Means.Count).Select(k => Linear(k, draw))];
        Array.ForEach(groups, group => group.AddTo(linear[baselines], draw, random));
        if (Observed.Rows is { } rows)
        {
            linear = Array.ConvertAll(linear, values => DesignMatrix.Gather(values, rows));
        }

        law.DrawRows(linear, Observed.Precisions, draw, random);
        return linear[category].AsSpan().IndexOf(double.NaN) is >= 0 and int i
            ? throw ResponseDraws.WithoutMean(model.Family, Observed.Likelihood.Rows.Name(Observed.Rows?[i] ?? i))
            : linear[category];
    }

    /// <summary>One predictor of the rows in use, without group effects. A baseline comes before the first.</summary>
    private double[] Linear(int predictor, int draw)
    {
        (DesignMatrix x, _, double[]? offset) = Observed.Likelihood.Data;
        double[] values = new double[x.Rows], coefficients = new double[x.Columns];
        if (predictor < 0)
        {
            return values;
        }

        (predictor == 0 ? offset : x.OffsetOfPart(predictor - 1))?.CopyTo(values, 0);
        (int first, Range own) = model.PlaceOf(predictor);
        for (int j = own.Start.Value, position = first + j; j < own.End.Value; j++, position++)
        {
            double coefficient = isAliased[position] ? 0 : state.Draws[position][draw];
            if (double.IsFinite(coefficient))
            {
                coefficients[j] = coefficient;
                continue;
            }

            // The infinite coefficient of separated data moves only the rows that have its column.
            double[]? column = x.ColumnAt(j);
            for (int row = 0; row < values.Length; row++)
            {
                values[row] += column?[row] == 0 ? 0 : coefficient * (column?[row] ?? 1);
            }
        }

        x.AddProduct(coefficients, values);
        return values;
    }
}
