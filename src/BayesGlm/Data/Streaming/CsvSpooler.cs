using BayesGlm.Data.Cells;
using BayesGlm.Data.Columns;
using BayesGlm.Data.Csv;
using BayesGlm.Data.Decoding;
using BayesGlm.Data.Tables;
using BayesGlm.Data.Totals;

namespace BayesGlm.Data.Streaming;

/// <summary>
/// Spools one file. Its first rows, read in memory, suggest which columns are text; a scan then checks that against
/// every row, and the file is read again where the suggestion or the choice of rows proves wrong.
/// </summary>
internal sealed class CsvSpooler(
    TextSource text, CsvReader reader, CsvOptions options, TableSpool spool, Execution execution)
{
    private readonly CsvNotes notes = reader.Notes;

    // The columns that are text in the head, and those that are numbers there only by way of their text.
    private readonly HashSet<string> textColumns = [], labelledColumns = [];
    private CsvRows rows = new(reader.Layout, reader.Notes.Names, options);
    private int[] positions = [], indexes = [];

    public CsvRows Spool(int headRows)
    {
        bool isShort = ReadHead(headRows);
        var (scan, lines) = Scan(seeksTotals: !isShort && reader.SeeksTotals);
        int[] scanned = positions;
        positions = [.. positions.Union(scan.Latecomers).Order()];
        if (scan.Totals is { } totals)
        {
            notes.NoteTotals(options, test => totals.Name(test) is { } name ? (name, null) : null);
            if (totals.Name(Drops) is not null)
            {
                rows = rows with { IsDropped = cursor => IsTotal(cursor, totals, scanned) };
            }
        }

        if (scan.Latecomers.Count > 0 || (!isShort && rows.IsDropped is not null))
        {
            (scan, lines) = Scan(seeksTotals: false);
        }

        NumberStyle style = NumberStyle.Of(
            options.DecimalMark, reader.Layout.Separator, [.. scan.Columns.Select(column => column.Numbers)]);
        ScannedColumn[] chosen = Array.FindAll(scan.Columns, column => column.Spool is not null);
        ScannedColumn[] mistaken =
            Array.FindAll(chosen, column => column.Spool!.Cells is null && column.MarkIn(style) is null);
        if (mistaken is not [])
        {
            rows.SpoolAsCells(text, Array.ConvertAll(mistaken, column => column.Spool!), execution);
        }

        Array.ForEach(chosen, column => Describe(column, style));
        Note(scan, lines);
        return rows;
    }

    private bool Drops(Verdict verdict) => CsvNotes.Drops(verdict, options);

    /// <summary>Whether the head is the whole table, whose totals are then settled.</summary>
    private bool ReadHead(int headRows)
    {
        Table head = reader.ReadHead(headRows);
        bool isWhole = head.Lines.Row + 1 < headRows;
        if (isWhole)
        {
            (head, int[] dropped) = reader.WithoutTotals(head);
            HashSet<long> totals = [.. dropped];
            rows = rows with { IsDropped = dropped is [] ? null : cursor => totals.Contains(cursor.Row) };
        }

        var columns = head.Positions.Zip(head.Columns).ToDictionary();
        positions = Array.FindAll(head.Positions, position => !reader.IsVoid(columns[position], position));
        indexes = Array.FindAll(positions, position => reader.IsIndex(columns[position], position));
        textColumns.UnionWith(head.Columns.Where(column => column.Variable is FactorVariable).Select(NameOf));
        labelledColumns.UnionWith(head.Columns.Where(column => column.ExactLabels is not null).Select(NameOf));
        return isWhole;

        static string NameOf(StoredColumn column) => column.Name;
    }

    private (CsvScan Scan, RowCursor Lines) Scan(bool seeksTotals)
    {
        spool.Restart([.. positions.Except(indexes).Select(position => notes.Names[position])], options.TextColumns);
        HashSet<string> asCells = [.. textColumns, .. labelledColumns];
        foreach (ColumnSpool column in spool.Columns.Where(column => asCells.Contains(column.Name)))
        {
            column.StartAsCells();
        }

        var scan = new CsvScan(text, rows, positions, spool, seeksTotals);
        return (scan, scan.Run(text, execution));
    }

    private bool IsTotal(RowCursor cursor, PassingTotals totals, int[] scanned)
    {
        for (int index = 0; index < scanned.Length && scanned[index] < cursor.FilledCount; index++)
        {
            if (Drops(totals.Of(index, cursor[scanned[index]])))
            {
                return true;
            }
        }

        return Drops(totals.Of(cursor.Row));
    }

    private void Describe(ScannedColumn column, NumberStyle style)
    {
        ColumnSpool spooled = column.Spool!;
        string mark = spooled.Cells is null ? $"{column.MarkIn(style)}" : "";
        spooled.Known = spooled.Known with
        {
            Style = new(style, [.. options.MissingValues], column.IsText, text.IsLegacy)
            {
                ProvedMarks = column.Numbers?.ProvenMark is null ? "" : mark,
                AssumedMarks = column.Numbers is { ProvenMark: null } and ({ HasLists: true } or { IsTwoWay: true })
                    ? mark
                    : "",
                SpecialMarker = column.SpecialMarker,
            },
        };
    }

    private void Note(CsvScan scan, RowCursor lines)
    {
        notes.NoteSkippedLines(lines);
        bool IsNumeric(int index) => notes.Names[positions[index]] is var name
            && !textColumns.Contains(name)
            && (scan.Columns[index].Numbers is not null || labelledColumns.Contains(name));
        var (note, unreached) = notes.NoteShortRows(scan.Shortfall, rows: null, positions, IsNumeric);
        foreach (ColumnSpool column in unreached.Select(index => scan.Columns[index].Spool).OfType<ColumnSpool>())
        {
            column.Known = column.Known with { Notes = [spool.Placed(note)] };
        }

        Array.ForEach(indexes, notes.NoteIndex);
        spool.AddNotes(ReadingRecord.Of(notes.OnFile, [.. notes.OnRows], []) with { NameHint = notes.NameHint });
    }
}
