using System.Reflection;
using BayesGlm.Formulas;

namespace BayesGlm.Inference.Scoring;

/// <summary>Turns a record into its row of X and its offset, without allocating.</summary>
internal sealed class RecordEncoder<TRecord>
{
    private readonly Estimability? estimability;
    private readonly RecordReader<TRecord> reader;
    private readonly RowEncoder encoder;

    public RecordEncoder(MemberInfo[] members, ModelSpecification model, Estimability? estimability)
    {
        this.estimability = estimability;
        var columns = new RecordColumns<TRecord>(members, model);
        reader = new(columns, model.Encoding, model.Exposure);
        encoder = new(model.Encoding);
        Groups = Array.ConvertAll(model.Groups, group => new GroupReader<TRecord>(group, columns));
    }

    public int MaxEntries => encoder.MaxEntries;

    /// <summary>One for each grouping factor.</summary>
    public GroupReader<TRecord>[] Groups { get; }

    /// <summary>Returns false if the record lacks a value, or if its mean depends on an aliased coefficient.</summary>
    [SkipLocalsInit]
    public bool TryEncode(TRecord record, Span<Entry> entries, out int count, out double offset)
    {
        if (!typeof(TRecord).IsValueType && record is null)
        {
            throw new ArgumentNullException(nameof(record));
        }

        (count, offset) = (0, reader.LogExposure(record));
        Span<double> row = stackalloc double[reader.Count];
        if (!reader.TryRead(record, row))
        {
            return false;
        }

        count = encoder.Encode(row, entries);
        offset += encoder.Offset(row);
        return !double.IsNaN(offset) && estimability?.Holds(entries[..count]) != false;
    }
}
