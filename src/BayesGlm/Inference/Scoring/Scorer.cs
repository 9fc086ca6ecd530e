using System.Diagnostics.CodeAnalysis;
using BayesGlm.Data.Sources;
using BayesGlm.Inference.Scoring;
using BayesGlm.Predicting;

namespace BayesGlm;

/// <summary>
/// Predicts for one record at a time, without allocating if its members have types. It is immutable, so make one and
/// share it between threads.
/// </summary>
/// <typeparam name="TRecord">
/// A type with a public property or field for each column that the model reads, a dictionary by name, or a JSON object.
/// </typeparam>
public sealed class Scorer<[DynamicallyAccessedMembers(RecordMembers.Needed)] TRecord>
{
    private readonly Family family;
    private readonly Predictor predictor;
    private readonly RecordEncoder<TRecord> encoder;
    private readonly FactorEstimates[] effects;

    /// <summary>The name of each of a row's means that has one.</summary>
    private readonly string?[] names;

    // It waits until it is needed, since a fit that was saved without its ranges still predicts.
    private RecordRanges<TRecord>? ranges;

    internal Scorer(Predictor predictor)
    {
        this.predictor = predictor;
        family = predictor.Model.Family;
        Estimability? estimability = predictor.Estimates.Dependencies is [] ? null : predictor.Estimability();
        encoder = new(new(typeof(TRecord), predictor.Model), predictor.Model, estimability);
        effects = predictor.Estimates.Groups?.Factors ?? [];
        names = family.Definition.HasCategories
            ? [.. predictor.Model.Categories]
            : [null, .. family.Distributional?.Quantities[1..] ?? []];
    }

    /// <summary>
    /// The record's mean, with its offset and exposure, as <see cref="GlmFit.Predict(Dataset)"/> gives it. It is NaN if
    /// the record lacks a value, or if the mean would depend on an aliased coefficient. A new group has no effect.
    /// </summary>
    /// <param name="record">The record.</param>
    /// <exception cref="UnseenLevelException">The record has a level that the fitted rows did not have.</exception>
    /// <exception cref="GlmException">
    /// A term is not finite, the exposure is negative, or the family has categories.
    /// </exception>
    public double Predict(TRecord record)
    {
        family.RequireOneMean("Use PredictProbabilities.");
        return MeanAt(record, 0);
    }

    /// <summary>
    /// The record's probability of one category, or value of one part, as
    /// <see cref="GlmFit.PredictMean(Dataset, string)"/> gives it.
    /// </summary>
    /// <param name="record">The record.</param>
    /// <param name="category">Any category, or a part such as <c>zero</c>, <c>count</c> or <c>sigma</c>.</param>
    /// <exception cref="UnseenLevelException">The record has a level that the fitted rows did not have.</exception>
    /// <exception cref="GlmException">A term is not finite, or there is no such category or part.</exception>
    public double Predict(TRecord record, string category)
    {
        ArgumentNullException.ThrowIfNull(category);
        int mean = Array.IndexOf(names, category);
        return MeanAt(record, mean < 0 ? predictor.Model.MeanOf(category) : mean);
    }

    /// <summary>
    /// The record's probability of each category. All are NaN where <see cref="Predict(TRecord)"/> would be.
    /// </summary>
    /// <param name="record">The record.</param>
    /// <param name="probabilities">
    /// Receives one number for each of <see cref="GlmFit.Categories"/>, in that order.
    /// </param>
    /// <exception cref="UnseenLevelException">The record has a level that the fitted rows did not have.</exception>
    /// <exception cref="GlmException">
    /// A term is not finite, the span has another length, or the family has no categories.
    /// </exception>
    public void PredictProbabilities(TRecord record, Span<double> probabilities)
    {
        family.RequireRoomForCategories(probabilities.Length);
        if (TryLinear(record, probabilities))
        {
            family.Means.ToMeans(probabilities);
        }
        else
        {
            probabilities.Fill(double.NaN);
        }
    }

    /// <summary>
    /// The record's values that lie outside what the model was fitted to, as <see cref="GlmFit.Extrapolations"/> gives
    /// them. Usually there are none.
    /// </summary>
    /// <param name="record">The record.</param>
    /// <exception cref="GlmException">The fit was loaded from a file that does not hold its ranges.</exception>
    public IReadOnlyList<Extrapolation> Extrapolations(TRecord record) =>
        (ranges ??= new(predictor.Model, encoder)).Find(record);

    private double MeanAt(TRecord record, int mean)
    {
        Span<double> linear = stackalloc double[family.Means.Count];
        return TryLinear(record, linear) ? family.Means.MeanAt(mean, linear) : double.NaN;
    }

    /// <summary>Writes the record's linear values, or returns false if they are unknown.</summary>
    [SkipLocalsInit]
    private bool TryLinear(TRecord record, Span<double> linear)
    {
        Span<Entry> entries = stackalloc Entry[encoder.MaxEntries];
        Span<double> offsets = stackalloc double[linear.Length];
        if (!encoder.TryEncode(record, entries, out int count, offsets))
        {
            return false;
        }

        for (int factor = 0; factor < encoder.Groups.Length; factor++)
        {
            offsets[0] += Effect(record, factor);
        }

        predictor.Linear(entries[..count], offsets, linear);
        return !double.IsNaN(offsets[0]);
    }

    /// <summary>It is 0 for a new level, and NaN if the record lacks a value.</summary>
    private double Effect(TRecord record, int factor)
    {
        Span<double> row = stackalloc double[effects[factor].Width];
        return encoder.Groups[factor].Read(record, row) is int level ? effects[factor].Effect(level, row) : double.NaN;
    }
}
