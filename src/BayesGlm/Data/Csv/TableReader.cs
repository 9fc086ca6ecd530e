using BayesGlm.Data.Cells;
using BayesGlm.Data.Columns;
using BayesGlm.Data.Decoding;
using BayesGlm.Data.Guessing;

namespace BayesGlm.Data.Csv;

/// <summary>
/// Reads the columns of a table whose layout is known. A column with no name takes no room until it has a value.
/// </summary>
internal sealed class TableReader(
    TextSource source, CsvLayout layout, string[] names, CsvOptions options, CancellationToken cancellation)
{
    // Short rows could make a small file fill the memory with missing values.
    private const int MostCellsPerCharacter = 8;
    private const int FreeCells = 1 << 20;

    private readonly MissingWords missing = new(options.MissingValues);
    private readonly HashSet<string> texts = [.. options.TextColumns];
    private readonly ColumnReader?[] readers = new ColumnReader?[names.Length];
    private readonly List<int> positions = [];
    private readonly bool[] hasBareCells = new bool[names.Length];

    /// <summary>The rows to leave out.</summary>
    public HashSet<int> Dropped { get; init; } = [];

    /// <summary>Whether quotation marks say that a cell is text, as they do in the text made from a workbook.</summary>
    public bool QuotesDeclareText { get; init; }

    public int MostRows { get; init; } = Array.MaxLength;

    private int RowLimit => Math.Min(options.RowLimit ?? MostRows, MostRows);

    public Table Read()
    {
        int named = Math.Max(1, layout.Names.Count(name => name.Length > 0));
        int above = layout.FirstLine - (layout.HasHeader ? 0 : 1);
        long lines = source.EstimateLines(named, (long)RowLimit + above, cancellation);

        // This is exact for a tidy file, whose columns then never grow or move.
        int expectedRows = (int)Math.Max(0, lines - above - Dropped.Count);
        foreach (int column in Enumerable.Range(0, names.Length).Where(column => layout.Names[column].Length > 0))
        {
            Start(column, expectedRows);
        }

        RowCursor rows = Pass(positions);
        var style = NumberStyle.Of(
            options.DecimalMark, layout.Separator, [.. positions.Select(column => readers[column]!.Numbers)]);
        if (EndPass(positions, style) is [_, ..] unfinished)
        {
            if (Pass(unfinished).Row != rows.Row)
            {
                throw new GlmException("The file changed while it was being read. Read it again.");
            }

            EndPass(unfinished, style);
        }

        int[] inOrder = [.. positions.Order()];
        StoredColumn[] columns = [.. inOrder.Select(column => readers[column]!.Column!)];
        return new(columns, inOrder, rows, [.. inOrder.Select(column => !hasBareCells[column])]);
    }

    private ColumnReader Start(int column, int expectedRows)
    {
        positions.Add(column);
        var numbers = new NumberCollector(options.DecimalMark, expectedRows);
        return readers[column] = new(names[column], texts.Contains(names[column]), missing, numbers);
    }

    private List<int> EndPass(List<int> columns, NumberStyle style)
    {
        foreach (int column in columns)
        {
            cancellation.ThrowIfCancellationRequested();
            readers[column]!.EndPass(style, source.Respell);
        }

        return columns.FindAll(column => readers[column]!.Column is null);
    }

    private RowCursor Pass(List<int> wanted)
    {
        using var rows = new RowCursor(source, layout, new(layout, missing), cancellation);
        int limit = RowLimit;
        int count = 0;
        while (rows.Row + 1 < limit && rows.MoveNext())
        {
            if (Dropped.Count > 0 && Dropped.Contains((int)rows.Row))
            {
                continue;
            }

            if (positions.Count < names.Length)
            {
                StartUnnamed(rows, count);
            }

            RequireRoom(rows, ++count, positions.Count);
            int filled = rows.FilledCount;
            foreach (int column in wanted)
            {
                readers[column]!.Add(column < filled ? rows[column] : []);
            }

            for (int column = 0; QuotesDeclareText && column < filled; column++)
            {
                hasBareCells[column] |= !rows.IsQuoted(column) && !rows[column].IsEmpty;
            }
        }

        return rows;
    }

    private void StartUnnamed(RowCursor rows, int rowsAbove)
    {
        for (int column = 0; column < rows.FilledCount; column++)
        {
            if (readers[column] is null && !rows[column].IsEmpty)
            {
                RequireRoom(rows, rowsAbove, positions.Count + 1);
                ColumnReader reader = Start(column, expectedRows: 0);
                while (reader.Count < rowsAbove)
                {
                    reader.Add([]);
                }
            }
        }
    }

    private static void RequireRoom(RowCursor rows, long rowCount, int columnCount)
    {
        if (rowCount * columnCount > FreeCells + (MostCellsPerCharacter * rows.CharactersRead))
        {
            throw GlmException.Of(
                $"The table has {columnCount:N0} columns, but its first {rowCount:N0} rows stop far short of them:",
                $"it is past the limit of",
                $"{MostCellsPerCharacter} cells for each character of the file.",
                $"Remove the columns that are not in use.");
        }
    }
}

/// <summary>
/// The columns that have a name or a value, their positions in the file, the account of its lines, and which columns
/// have only quoted cells.
/// </summary>
internal sealed record Table(StoredColumn[] Columns, int[] Positions, RowCursor Lines, bool[] IsAllQuoted);
