using BayesGlm.Formulas;
using BayesGlm.Formulas.Evaluation;

namespace BayesGlm.Inference.Scoring;

/// <summary>Reads a record's level of one grouping factor, and the columns of its effects.</summary>
internal sealed class GroupReader<TRecord>
{
    private readonly GroupLevels levels;
    private readonly Func<TRecord, string>[] labelReaders;
    private readonly Func<TRecord, double>[] keys;
    private readonly (RecordReader<TRecord> Reader, RowEncoder Encoder, int Width)[] terms;

    public GroupReader(GroupEncoding group, RecordColumns<TRecord> columns)
    {
        levels = group.Levels;
        keys = new Func<TRecord, double>[levels.Keys.Length];
        labelReaders = new Func<TRecord, string>[keys.Length];
        for (int k = 0; k < keys.Length; k++)
        {
            if (levels.Sources.TryGetValue(levels.Keys[k].Name, out DesignEncoding? source))
            {
                var computed = new ComputedKeyReader<TRecord>(levels.Keys[k], source, columns);
                (keys[k], labelReaders[k]) = (computed.Read, computed.Level);
            }
            else
            {
                var member = columns.ReaderOf(levels.Keys[k]);
                (keys[k], labelReaders[k]) = (member.GroupReader(), member.Level);
            }
        }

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

    /// <summary>Null if the record lacks a label.</summary>
    public int? LevelOf(TRecord record)
    {
        Span<int> labels = stackalloc int[keys.Length];
        for (int k = 0; k < labels.Length; k++)
        {
            double code = keys[k](record);
            if (double.IsNaN(code))
            {
                return null;
            }

            labels[k] = code == Levels.Unseen ? GroupLevels.New : (int)code;
        }

        return levels.LevelOf(labels);
    }

    /// <summary>What <see cref="GroupLabels"/> calls the record's group. It allocates.</summary>
    public string Label(TRecord record) => GroupLabels.Join(labelReaders.Select(read => read(record)));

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
}
