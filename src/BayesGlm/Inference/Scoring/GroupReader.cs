using BayesGlm.Formulas;

namespace BayesGlm.Inference.Scoring;

/// <summary>Reads a record's level of one grouping factor, and the columns of its effects.</summary>
internal sealed class GroupReader<TRecord>
{
    private readonly GroupLevels levels;
    private readonly MemberReader<TRecord>[] members;
    private readonly Func<TRecord, double>[] keys;
    private readonly (RecordReader<TRecord> Reader, RowEncoder Encoder, int Width)[] terms;

    public GroupReader(GroupEncoding group, RecordColumns<TRecord> columns)
    {
        levels = group.Levels;
        members = Array.ConvertAll(levels.Keys, columns.ReaderOf);
        keys = Array.ConvertAll(members, member => member.GroupReader());
        terms = Array.ConvertAll(group.Effects, effects =>
            (new RecordReader<TRecord>(columns, effects), new RowEncoder(effects), effects.ColumnNames.Count));
    }

    /// <summary>
    /// Writes the columns over zeros, and returns the level, which may be new; null if the record lacks a value.
    /// </summary>
    public int? Read(TRecord record, Span<double> row)
    {
        if (LevelOf(record) is not int level)
        {
            return null;
        }

        int first = 0;
        foreach ((RecordReader<TRecord> reader, RowEncoder encoder, int width) in terms)
        {
            if (!TryEncode(record, reader, encoder, row.Slice(first, width)))
            {
                return null;
            }

            first += width;
        }

        return level;
    }

    /// <summary>What <see cref="GroupLabels"/> calls the record's group. It allocates.</summary>
    public string Label(TRecord record) => GroupLabels.Join(members.Select(member => member.Level(record)));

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
