using BayesGlm.Data.Columns;

namespace BayesGlm.Data.Tables;

/// <summary>What reading a table left to say. A data set made from another carries it on.</summary>
/// <param name="Notes">Everything, as the user sees it.</param>
/// <param name="RowNotes">
/// The notes that may touch a model through its rows. Those on a column are kept with it.
/// </param>
internal sealed record ReadingRecord(IReadOnlyList<string> Notes, RowNote[] RowNotes)
{
    public static ReadingRecord Empty { get; } = new([], []);

    /// <summary>Why a column may be there under a name that the user does not expect.</summary>
    public string? NameHint { get; init; }

    /// <summary>The columns of a source of which only some were read, among which a misspelt name is sought.</summary>
    public string[]? AllNames { get; init; }

    /// <summary>Why no model may use these rows together.</summary>
    public string? Objection => Array.Find(RowNotes, note => note.IsObjection)?.Text;

    /// <summary>The record of a table just read, from the notes on its file, its rows and its columns.</summary>
    public static ReadingRecord Of(IEnumerable<string> fileNotes, RowNote[] rowNotes, StoredColumn[] columns)
    {
        var columnNotes = columns.SelectMany(column => column.Notes.Append(column.Caution)).OfType<string>();
        return new([.. fileNotes.Union(rowNotes.Select(note => note.Text)).Union(columnNotes)], rowNotes);
    }

    public ReadingRecord Take(int[] rows) =>
        this with { RowNotes = [.. RowNotes.Select(note => note.Take(rows)).OfType<RowNote>()] };
}

/// <summary>A note on some rows or, if they are null, on rows that were left out, which touches every model.</summary>
internal sealed record RowNote(string Text, int[]? Rows = null)
{
    /// <summary>Whether the rows seem to be totals of the others, so that a model must not have both.</summary>
    public bool IsObjection { get; init; }

    /// <summary>The note on a choice of the rows; null if it is no longer true of them.</summary>
    public RowNote? Take(int[] chosen)
    {
        if (Rows is null)
        {
            return this;
        }

        var noted = Rows.ToHashSet();
        int[] left = [.. Enumerable.Range(0, chosen.Length).Where(row => noted.Contains(chosen[row]))];
        return left is [] || (IsObjection && left.Length == chosen.Length) ? null : this with { Rows = left };
    }
}
