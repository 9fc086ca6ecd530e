using BayesGlm.Data.Tables;

namespace BayesGlm.Data.Streaming;

/// <summary>Writes the chosen columns of a partition to the temporary file, and keeps what it learns of them.</summary>
internal sealed class TableSpool(HeldPartition partition, ColumnChoice choice, int? batchRows)
{
    private string[]? names;
    private string[] notes = [];
    private RowNote[] rowNotes = [];
    private string? nameHint;
    private long reported;

    public ColumnSpool[] Columns { get; private set; } = [];

    public int BatchRows { get; private set; } = 1;

    public long RowCount { get; private set; }

    public bool HasStarted => names is not null;

    public ColumnSpool this[string name] => Columns.First(column => column.Name == name);

    /// <summary>
    /// Forgets any rows, and chooses among the partition's columns. Those declared to be factors list every level.
    /// </summary>
    public void Restart(IReadOnlyList<string> all, IReadOnlyList<string>? factors = null)
    {
        // A later partition that lacks a column is reported as differing from the first.
        if (partition.Index == 0)
        {
            choice.RequireAmong(all, partition.Source.IsFile ? partition.Source.Title : null);
        }

        Array.ForEach(Columns, column => column.Numbers?.Finish());
        (names, RowCount) = ([.. all], 0);
        string[] kept = choice.Among(all);
        HashSet<string> listed = [.. choice.Labelled, .. choice.LevelsMayVary ? [] : factors ?? []];
        BatchRows = SourceOptions.RowsOfBatch(batchRows, kept.Length);
        Columns = Array.ConvertAll(kept, name =>
            new ColumnSpool(name, partition.File, BatchRows, listed.Contains(name)));
    }

    public void CountRows(int count)
    {
        RowCount += count;
        if (RowCount - reported >= BatchRows)
        {
            Report();
        }
    }

    /// <summary>A note with the batch or partition that it is about.</summary>
    public string Placed(string note, string? title = null) => $"In {title ?? partition.Source.Title}: {note}";

    /// <summary>Keeps what reading a batch or file left to say. A note on some rows then touches them all.</summary>
    public void AddNotes(ReadingRecord record, string? title = null)
    {
        notes = ColumnSurvey.FewOf(notes, record.Notes.Select(note => Placed(note, title)));
        var onRows = record.RowNotes.Select(note => note with { Text = Placed(note.Text, title), Rows = null });
        rowNotes = SourceSurvey.Join(rowNotes, [.. onRows]);
        nameHint ??= record.NameHint;
    }

    public SourceSurvey Finish()
    {
        ColumnSurvey[] columns = Array.ConvertAll(Columns, column => column.Finish());
        Report();
        return new([new(partition.Source.Title, RowCount)], names, columns, notes, rowNotes, nameHint);
    }

    /// <summary>Rows that are read again are not counted again.</summary>
    private void Report()
    {
        if (RowCount > reported)
        {
            partition.Progress.AddRows(RowCount - reported, partition.Source.IsFile ? partition.Name : null);
            reported = RowCount;
        }
    }
}
