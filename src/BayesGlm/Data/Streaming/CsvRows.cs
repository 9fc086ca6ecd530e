using System.Text;
using BayesGlm.Data.Cells;
using BayesGlm.Data.Csv;
using BayesGlm.Data.Decoding;
using BayesGlm.Data.Guessing;

namespace BayesGlm.Data.Streaming;

/// <summary>Which lines of a file are its rows: enough to go through them again.</summary>
internal sealed record CsvRows(CsvLayout Layout, string[] Names, CsvOptions Options)
{
    public MissingWords Missing { get; } = new(Options.MissingValues);

    /// <summary>Whether the cursor's row is a total that is left out.</summary>
    public Func<RowCursor, bool>? IsDropped { get; init; }

    public RowCursor Open(TextSource text, Execution execution) =>
        new(text, Layout, new(Layout, Missing), execution.Cancellation);

    /// <summary>Steps to the next row that is kept. The cursor lists that row alone, if it is short.</summary>
    public bool MoveNext(RowCursor cursor)
    {
        do
        {
            cursor.ShortRows.Clear();
            if (cursor.Row + 1 >= Options.RowLimit || !cursor.MoveNext())
            {
                return false;
            }
        }
        while (IsDropped?.Invoke(cursor) == true);
        return true;
    }

    /// <summary>Reads the file again for the text of columns that were taken for numbers.</summary>
    public void SpoolAsCells(TextSource text, ColumnSpool[] columns, Execution execution)
    {
        int[] positions = Array.ConvertAll(columns, column => Array.IndexOf(Names, column.Name));
        SpooledCells[] cells = Array.ConvertAll(columns, column => column.StartAsCells());
        var speller = new CellSpeller(text);
        using RowCursor cursor = Open(text, execution);
        while (MoveNext(cursor))
        {
            for (int index = 0; index < positions.Length; index++)
            {
                speller.Add(positions[index] < cursor.FilledCount ? cursor[positions[index]] : [], cells[index]);
            }
        }
    }
}

/// <summary>Spools a file's cells in their one spelling, which it remembers for those that recur.</summary>
internal sealed class CellSpeller(TextSource text)
{
    private readonly Dictionary<string, string>.AlternateLookup<ReadOnlySpan<char>> spellings =
        new Dictionary<string, string>(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();

    public void Add(ReadOnlySpan<char> cell, SpooledCells cells)
    {
        if (cell.IsEmpty)
        {
            cells.AddMissing();
        }
        else
        {
            cells.Add(Ascii.IsValid(cell) ? cell : Respelled(cell));
        }
    }

    private string Respelled(ReadOnlySpan<char> cell)
    {
        if (!spellings.TryGetValue(cell, out string? spelling))
        {
            spelling = text.Respell(cell.ToString());
            _ = spellings.Dictionary.Count < CellTally.MostListed && spellings.TryAdd(cell, spelling);
        }

        return spelling;
    }
}
