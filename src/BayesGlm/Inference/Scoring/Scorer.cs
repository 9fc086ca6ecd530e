using System.Diagnostics.CodeAnalysis;
using BayesGlm.Data.Sources;
using BayesGlm.Formulas;
using BayesGlm.Inference.Scoring;
using BayesGlm.Predicting;

namespace BayesGlm;

/// <summary>
/// Predicts for one record at a time, without allocating. It is immutable, so make one and share it between threads.
/// </summary>
/// <typeparam name="TRecord">A type with a public property or field for each column that the model reads.</typeparam>
public sealed class Scorer<[DynamicallyAccessedMembers(RecordMembers.Needed)] TRecord>
{
    private readonly Family family;
    private readonly Estimability? estimability;
    private readonly Predictor predictor;
    private readonly RecordReader<TRecord> reader;
    private readonly RowEncoder encoder;
    private readonly GroupScorer<TRecord>[] groups;

    internal Scorer(Predictor predictor)
    {
        this.predictor = predictor;
        family = predictor.Model.Family;
        estimability = predictor.Estimates.Dependencies is [] ? null : predictor.Estimability();
        ModelSpecification model = predictor.Model;
        var columns = new RecordColumns<TRecord>(RecordMembers.Find(typeof(TRecord)), model);
        reader = new(columns, model.Encoding, model.Exposure);
        encoder = new(model.Encoding);
        FactorEstimates[] effects = predictor.Estimates.Groups?.Factors ?? [];
        groups = [.. model.Groups.Select((group, f) => new GroupScorer<TRecord>(group, effects[f], columns))];
    }

    /// <summary>
    /// The record's mean, with its offset and exposure, as <see cref="GlmFit.Predict(Dataset)"/> gives it. It is NaN if
    /// the record lacks a value, or if the mean would depend on an aliased coefficient. A new group has no effect.
    /// </summary>
    /// <param name="record">The record.</param>
    /// <exception cref="UnseenLevelException">The record has a level that the fitted rows did not have.</exception>
    /// <exception cref="GlmException">
    /// A term is not finite, the exposure is negative, or the family is multinomial.
    /// </exception>
    public double Predict(TRecord record)
    {
        family.RequireOneMean("Use PredictProbabilities.");
        Span<double> linear = [0];
        return TryLinear(record, linear) ? family.MeanFunction.Mean(linear[0]) : double.NaN;
    }

    /// <summary>
    /// The record's probability of each category of a multinomial. All are NaN where <see cref="Predict"/> would be.
    /// </summary>
    /// <param name="record">The record.</param>
    /// <param name="probabilities">
    /// Receives one number for each of <see cref="GlmFit.Categories"/>, in that order.
    /// </param>
    /// <exception cref="UnseenLevelException">The record has a level that the fitted rows did not have.</exception>
    /// <exception cref="GlmException">
    /// A term is not finite, the span has another length, or the family is not multinomial.
    /// </exception>
    public void PredictProbabilities(TRecord record, Span<double> probabilities)
    {
        family.RequireCategories("Use Predict.");
        IMeans means = family.Means;
        if (probabilities.Length != means.Count)
        {
            throw GlmException.Of(
                $"The model has {means.Count} categories, but there is room for {probabilities.Length} probabilities.",
                $"Give one place for each.");
        }

        if (TryLinear(record, probabilities))
        {
            means.ToMeans(probabilities);
        }
        else
        {
            probabilities.Fill(double.NaN);
        }
    }

    /// <summary>Writes the record's linear values, or returns false if they are unknown.</summary>
    [SkipLocalsInit]
    private bool TryLinear(TRecord record, Span<double> linear)
    {
        if (!typeof(TRecord).IsValueType && record is null)
        {
            throw new ArgumentNullException(nameof(record));
        }

        double logExposure = reader.LogExposure(record);
        Span<double> row = stackalloc double[reader.Count];
        if (!reader.TryRead(record, row))
        {
            return false;
        }

        Span<Entry> entries = stackalloc Entry[encoder.MaxEntries];
        entries = entries[..encoder.Encode(row, entries)];
        double offset = encoder.Offset(row) + logExposure;
        if (double.IsNaN(offset) || estimability?.Holds(entries) == false)
        {
            return false;
        }

        foreach (GroupScorer<TRecord> group in groups)
        {
            offset += group.Effect(record);
        }

        predictor.Linear(entries, offset, linear);
        return !double.IsNaN(offset);
    }
}
