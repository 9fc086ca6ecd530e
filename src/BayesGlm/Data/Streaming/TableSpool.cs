using BayesGlm.Data.Tables;

namespace BayesGlm.Data.Streaming;

/// <summary>Writes the chosen columns of a partition to the temporary file, and keeps what it learns of them.</summary>
internal sealed class TableSpool(HeldPartition partition, ColumnChoice choice, int? batchRows)
{
    private string[]? names;
    private string[] notes = [];
    private RowNote[] rowNotes = [];
    private string? nameHint;

    public ColumnSpool[] Columns { get; private set; } = [];

    public int BatchRows { get; private set; } = 1;

    public long RowCount { get; private set; }

    public ColumnSpool this[string name] => Columns.First(column => column.Name == name);

    /// <summary>Chooses among the partition's columns. Only the first call counts.</summary>
    public void Start(IReadOnlyList<string> all)
    {
        if (names is null)
        {
            // A later partition that lacks a column is reported as differing from the first.
            if (partition.Index == 0)
            {
                choice.RequireAmong(all, partition.Source.IsFile ? partition.Source.Title : null);
            }

            names = [.. all];
            string[] kept = choice.Among(all);
            BatchRows = SourceOptions.RowsOfBatch(batchRows, kept.Length);
            Columns = Array.ConvertAll(kept, name =>
                new ColumnSpool(name, partition.File, BatchRows, choice.Labelled.Contains(name)));
        }
    }

    public void Add(Dataset batch, string title, Execution execution)
    {
        foreach (ColumnSpool column in Columns)
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            column.Add(batch.Stored(column.Name), title, execution);
        }

        CountRows(batch.RowCount);
    }

    public void CountRows(int count)
    {
        RowCount += count;
        partition.Progress.AddRows(count, partition.Source.IsFile ? partition.Name : null);
    }

    /// <summary>Keeps what reading a batch or file left to say. A note on some rows then touches them all.</summary>
    public void AddNotes(ReadingRecord record, string title)
    {
        var onRows = record.RowNotes.Select(note => note with { Text = $"In {title}: {note.Text}", Rows = null });
        notes = ColumnSurvey.FewOf(notes, record.Notes.Except(record.RowNotes.Select(note => note.Text)));
        rowNotes = SourceSurvey.Join(rowNotes, [.. onRows]);
        nameHint ??= record.NameHint;
    }

    public SourceSurvey Finish()
    {
        Array.ForEach(Columns, column => column.Finish());
        ColumnSurvey[] columns = Array.ConvertAll(Columns, column => column.Survey());
        return new([new(partition.Source.Title, RowCount)], names, columns, notes, rowNotes, nameHint);
    }
}
