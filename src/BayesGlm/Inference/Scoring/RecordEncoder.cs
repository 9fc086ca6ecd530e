using BayesGlm.Formulas;

namespace BayesGlm.Inference.Scoring;

/// <summary>Turns a record into its row of X and the offset of each predictor, without allocating.</summary>
internal sealed class RecordEncoder<TRecord>
{
    private readonly Estimability? estimability;
    private readonly RecordReader<TRecord> reader;
    private readonly RowEncoder encoder;

    public RecordEncoder(RecordColumns<TRecord> columns, ModelSpecification model, Estimability? estimability)
    {
        (Columns, this.estimability) = (columns, estimability);
        reader = new(columns, model.Encoding, model.Exposure);
        encoder = new(model.Encoding);
        Groups = Array.ConvertAll(model.Groups, group => new GroupReader<TRecord>(group, columns));
    }

    public int MaxEntries => encoder.MaxEntries;

    /// <summary>One for each grouping factor.</summary>
    public GroupReader<TRecord>[] Groups { get; }

    public RecordColumns<TRecord> Columns { get; }

    public static void Require(TRecord record)
    {
        if (!typeof(TRecord).IsValueType && record is null)
        {
            throw new ArgumentNullException(nameof(record));
        }
    }

    /// <summary>Returns false if the record lacks a value, or if its mean depends on an aliased coefficient.</summary>
    [SkipLocalsInit]
    public bool TryEncode(TRecord record, Span<Entry> entries, out int count, Span<double> offsets)
    {
        Require(record);
        (count, double exposure) = (0, reader.LogExposure(record));
        Span<double> row = stackalloc double[reader.Count];
        if (!reader.TryRead(record, row))
        {
            return false;
        }

        count = encoder.Encode(row, entries);
        for (int k = 0; k < offsets.Length; k++)
        {
            offsets[k] = encoder.Offset(row, k) + (k == 0 ? exposure : 0);
        }

        return !double.IsNaN(offsets[0]) && estimability?.Holds(entries[..count]) != false;
    }
}
