using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using BayesGlm.Data.Sources;
using BayesGlm.Design;
using BayesGlm.Formulas;
using BayesGlm.Inference;
using BayesGlm.Inference.Scoring;
using BayesGlm.Model;
using BayesGlm.Predicting;

namespace BayesGlm;

/// <summary>Predicts for one record at a time, without allocating. It is immutable, so make one and share it between threads.</summary>
/// <typeparam name="TRecord">A type with a public property or field for each column that the model reads.</typeparam>
public sealed class Scorer<[DynamicallyAccessedMembers(RecordMembers.Needed)] TRecord>
{
    private readonly Family family;
    private readonly Estimability? estimability;
    private readonly Predictor predictor;
    private readonly RecordReader<TRecord> reader;
    private readonly RowEncoder encoder;

    internal Scorer(ModelSpecification model, Estimates estimates)
    {
        family = model.Family;
        estimability = estimates.Dependencies is []
            ? null
            : new(estimates.Dependencies, model.Encoding.ColumnNames.Count, model.Encoding.Layout.NumericColumns, estimates.Basis);
        predictor = new(model, estimates);
        reader = new(model);
        encoder = new(model.Encoding);
    }

    /// <summary>
    /// The record's mean, with its offset and exposure, as <see cref="GlmFit.Predict(Dataset)"/> gives it. It is NaN if the record
    /// lacks a value, or if the mean would depend on an aliased coefficient.
    /// </summary>
    /// <param name="record">The record.</param>
    /// <exception cref="UnseenLevelException">The record has a level that the fitted rows did not have.</exception>
    /// <exception cref="GlmException">A term is not finite, the exposure is negative, or the family is multinomial.</exception>
    public double Predict(TRecord record)
    {
        Predictor.RequireSingleMean(family);
        Span<double> logOdds = [0, 0];
        return TryLogOdds(record, logOdds) ? family.MeanFunction.Mean(logOdds[1] - logOdds[0]) : double.NaN;
    }

    /// <summary>The record's probability of each category of a multinomial. All are NaN where <see cref="Predict"/> would be.</summary>
    /// <param name="record">The record.</param>
    /// <param name="probabilities">Receives one number for each of <see cref="GlmFit.Categories"/>, in that order.</param>
    /// <exception cref="UnseenLevelException">The record has a level that the fitted rows did not have.</exception>
    /// <exception cref="GlmException">A term is not finite, the span has another length, or the family is not multinomial.</exception>
    public void PredictProbabilities(TRecord record, Span<double> probabilities)
    {
        Predictor.RequireCategories(family);
        if (probabilities.Length != family.Categories)
        {
            throw GlmException.Of($"The model has {family.Categories} categories, but there is room for {probabilities.Length} probabilities. Give one place for each.");
        }

        if (TryLogOdds(record, probabilities))
        {
            Predictor.Softmax(probabilities);
        }
        else
        {
            probabilities.Fill(double.NaN);
        }
    }

    /// <summary>Writes 0 for the baseline and then each linear predictor, or returns false if they are unknown.</summary>
    [SkipLocalsInit]
    private bool TryLogOdds(TRecord record, Span<double> logOdds)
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
        logOdds[0] = 0;
        for (int h = 1; h < logOdds.Length; h++)
        {
            logOdds[h] = offset + predictor.FinitePart(entries, h - 1);
        }

        predictor.Limits?.Apply(entries, logOdds);
        return !double.IsNaN(offset) && estimability?.Holds(entries) != false;
    }
}
