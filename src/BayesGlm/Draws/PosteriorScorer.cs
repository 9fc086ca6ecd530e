using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using BayesGlm.Data.Sources;
using BayesGlm.Draws;
using BayesGlm.Formulas;
using BayesGlm.Inference.Scoring;

namespace BayesGlm;

/// <summary>
/// Predicts from a posterior for one record at a time. It is immutable, so make one and share it between threads.
/// </summary>
/// <typeparam name="TRecord">
/// A type with a public property or field for each column that the model reads, a dictionary by name, or a JSON object.
/// </typeparam>
public sealed class PosteriorScorer<[DynamicallyAccessedMembers(RecordMembers.Needed)] TRecord>
{
    private readonly PosteriorState state;
    private readonly ModelSpecification model;
    private readonly RecordEncoder<TRecord> encoder;
    private readonly bool[] isAliased;
    private readonly int columns, draws, means;

    internal PosteriorScorer(PosteriorState state)
    {
        (this.state, model) = (state, PosteriorMeans.ModelOf(state));
        (columns, draws, means) = (model.Encoding.ColumnNames.Count, state.Draws[0].Length, model.Family.Means.Count);
        Estimability? estimability = state.Dependencies is []
            ? null
            : new(state.Dependencies, columns, model.Encoding.Layout.NumericColumns, null);
        encoder = new(new(typeof(TRecord), model), model, estimability);
        isAliased = state.FindAliased();
    }

    /// <summary>
    /// The posterior mean of the record's mean: the <see cref="Marginal.Mean"/> of <see cref="PredictMean(TRecord)"/>.
    /// It allocates only for a new group.
    /// </summary>
    /// <inheritdoc cref="Scorer{TRecord}.Predict(TRecord)" path="/param|/exception"/>
    public double Predict(TRecord record)
    {
        model.Family.RequireOneMean("Use PredictProbabilities.");
        Span<double> average = [0];
        Average(record, average);
        return average[0];
    }

    /// <summary>The posterior mean of the record's probability of each category of a multinomial.</summary>
    /// <inheritdoc cref="Scorer{TRecord}.PredictProbabilities" path="/param|/exception"/>
    public void PredictProbabilities(TRecord record, Span<double> probabilities)
    {
        model.Family.RequireRoomForCategories(probabilities.Length);
        Average(record, probabilities);
    }

    /// <summary>
    /// The posterior of the record's mean, with its standard deviation and intervals, as
    /// <see cref="Posterior.Predict(Dataset)"/> gives it.
    /// </summary>
    /// <inheritdoc cref="Scorer{TRecord}.Predict(TRecord)" path="/param|/exception"/>
    public Marginal PredictMean(TRecord record) => MarginalOf(record, model.MeanOf(null));

    /// <summary>The posterior of the record's probability of one category of a multinomial.</summary>
    /// <param name="record">The record.</param>
    /// <param name="category">The category, which may be the baseline.</param>
    public Marginal PredictMean(TRecord record, string category) =>
        MarginalOf(record, model.MeanOf(category ?? throw new ArgumentNullException(nameof(category))));

    private Marginal MarginalOf(TRecord record, int mean)
    {
        double[] values = Means(record);
        var marginal = new Marginal("mean", DrawsOf(mean, values).ToArray(), state);
        ArrayPool<double>.Shared.Return(values);
        return marginal;
    }

    private void Average(TRecord record, Span<double> averages)
    {
        double[] values = Means(record);
        for (int mean = 0; mean < averages.Length; mean++)
        {
            averages[mean] = Vectors.Sum(DrawsOf(mean, values)) / draws;
        }

        ArrayPool<double>.Shared.Return(values);
    }

    private Span<double> DrawsOf(int mean, double[] values) => values.AsSpan(mean * draws, draws);

    /// <summary>The draws of each of the record's means in turn, in an array from the pool.</summary>
    private double[] Means(TRecord record)
    {
        double[] values = ArrayPool<double>.Shared.Rent(means * draws);
        if (!TryLinear(record, values))
        {
            Array.Fill(values, double.NaN);
            return values;
        }

        if (means == 1)
        {
            model.Family.MeanFunction.ToMeans(DrawsOf(0, values));
            return values;
        }

        Span<double> ofDraw = stackalloc double[means];
        for (int draw = 0; draw < draws; draw++)
        {
            for (int mean = 0; mean < means; mean++)
            {
                ofDraw[mean] = values[(mean * draws) + draw];
            }

            model.Family.Means.ToMeans(ofDraw);
            for (int mean = 0; mean < means; mean++)
            {
                values[(mean * draws) + draw] = ofDraw[mean];
            }
        }

        return values;
    }

    /// <summary>Writes the draws of the record's linear values, or returns false if they are unknown.</summary>
    private bool TryLinear(TRecord record, double[] values)
    {
        Span<Entry> entries = stackalloc Entry[encoder.MaxEntries];
        Span<double> offsets = stackalloc double[means];
        if (!encoder.TryEncode(record, entries, out int count, offsets))
        {
            return false;
        }

        int baselines = means - model.Family.Definition.LinearPredictors;
        values.AsSpan(0, baselines * draws).Clear();
        for (int k = 0; baselines + k < means; k++)
        {
            Span<double> linear = DrawsOf(baselines + k, values);
            linear.Fill(offsets[k]);
            (int first, Range own) = model.PlaceOf(k);
            foreach ((int column, double value) in entries[..count])
            {
                if (value != 0 && column >= own.Start.Value && column < own.End.Value && !isAliased[first + column])
                {
                    Vectors.AddScaled(linear, value, state.Draws[first + column]);
                }
            }
        }

        for (int factor = 0; factor < encoder.Groups.Length; factor++)
        {
            if (!TryAddEffects(record, factor, DrawsOf(baselines, values)))
            {
                return false;
            }
        }

        return true;
    }

    private bool TryAddEffects(TRecord record, int factor, Span<double> linear)
    {
        (GroupReader<TRecord> reader, FactorDraws ofFactor) = (encoder.Groups[factor], state.Groups[factor]);
        Span<double> row = stackalloc double[ofFactor.Width];
        if (reader.Read(record, row) is not int level)
        {
            return false;
        }

        ReadOnlySpan<double[]> effects = level == GroupLevels.New
            ? RowEffects.OfNewLevel(model.Groups[factor].Name, reader.Label(record), ofFactor, state.Seed)
            : ofFactor.Effects.AsSpan(level * row.Length, row.Length);
        for (int j = 0; j < row.Length; j++)
        {
            Vectors.AddScaled(linear, row[j], effects[j]);
        }

        return true;
    }
}
