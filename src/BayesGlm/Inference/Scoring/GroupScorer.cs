using BayesGlm.Formulas;

namespace BayesGlm.Inference.Scoring;

/// <summary>What one grouping factor adds to the predictor of a record.</summary>
internal sealed class GroupScorer<TRecord>
{
    private readonly GroupLevels levels;
    private readonly FactorEstimates estimates;
    private readonly Func<TRecord, double>[] keys;
    private readonly (RecordReader<TRecord> Reader, RowEncoder Encoder, int Width)[] terms;

    public GroupScorer(GroupEncoding group, FactorEstimates estimates, RecordColumns<TRecord> columns)
    {
        (levels, this.estimates) = (group.Levels, estimates);
        keys = Array.ConvertAll(levels.Keys, key => columns.ReaderOf(key).GroupReader());
        terms = Array.ConvertAll(group.Effects, effects =>
            (new RecordReader<TRecord>(columns, effects), new RowEncoder(effects), effects.ColumnNames.Count));
    }

    /// <summary>It is 0 for a new level, and NaN if the record lacks a value.</summary>
    public double Effect(TRecord record)
    {
        if (LevelOf(record) is not int level)
        {
            return double.NaN;
        }

        Span<double> row = stackalloc double[estimates.Width];
        int first = 0;
        foreach ((RecordReader<TRecord> reader, RowEncoder encoder, int width) in terms)
        {
            if (!TryEncode(record, reader, encoder, row.Slice(first, width)))
            {
                return double.NaN;
            }

            first += width;
        }

        return estimates.Effect(level, row);
    }

    /// <summary>Writes one term's columns over zeros, or returns false if the record lacks a value.</summary>
    [SkipLocalsInit]
    private static bool TryEncode(TRecord record, RecordReader<TRecord> reader, RowEncoder encoder, Span<double> row)
    {
        Span<double> inputs = stackalloc double[reader.Count];
        if (!reader.TryRead(record, inputs))
        {
            return false;
        }

        Span<Entry> entries = stackalloc Entry[encoder.MaxEntries];
        foreach (Entry entry in entries[..encoder.Encode(inputs, entries)])
        {
            row[entry.Index] += entry.Value;
        }

        return true;
    }

    /// <summary>Null if the record lacks a label.</summary>
    private int? LevelOf(TRecord record)
    {
        Span<int> labels = stackalloc int[keys.Length];
        for (int k = 0; k < labels.Length; k++)
        {
            double code = keys[k](record);
            if (double.IsNaN(code))
            {
                return null;
            }

            labels[k] = code == MemberReader<TRecord>.OtherLevel ? GroupLevels.New : (int)code;
        }

        return levels.LevelOf(labels);
    }
}
