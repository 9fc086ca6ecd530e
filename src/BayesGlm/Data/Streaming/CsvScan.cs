using BayesGlm.Data.Cells;
using BayesGlm.Data.Csv;
using BayesGlm.Data.Decoding;
using BayesGlm.Data.Totals;

namespace BayesGlm.Data.Streaming;

/// <summary>
/// One pass over a file, which spools the chosen columns. It keeps nothing of the others, but follows their numbers,
/// since any column may settle a decimal mark or show a total.
/// </summary>
internal sealed class CsvScan
{
    private const int BlockRows = PassingTotals.BlockRows;

    private readonly CsvRows rows;
    private readonly TableSpool spool;
    private readonly PassingTotals? totals;
    private readonly CellSpeller speller;
    private readonly int[] unused;

    /// <summary>Reads the columns at some positions. Those at others must have no name.</summary>
    public CsvScan(TextSource text, CsvRows rows, int[] positions, TableSpool spool, bool seeksTotals)
    {
        (this.rows, this.spool, speller) = (rows, spool, new(text));
        var spools = spool.Columns.ToDictionary(column => column.Name);
        Columns = Array.ConvertAll(positions, position =>
        {
            string name = rows.Names[position];
            bool isText = rows.Options.TextColumns.Contains(name);
            return new ScannedColumn(position, isText, spools.GetValueOrDefault(name), rows.Options.DecimalMark);
        });
        unused = [.. Enumerable.Range(0, rows.Names.Length).Except(positions)];
        totals = seeksTotals ? new(positions.Length) : null;
    }

    public ScannedColumn[] Columns { get; }

    /// <summary>The positions of columns that were not read, and that turn out to have values.</summary>
    public HashSet<int> Latecomers { get; } = [];

    public Shortfall Shortfall { get; private set; }

    public PassingTotals? Totals => totals;

    /// <summary>Gives the account of the file's lines.</summary>
    [MethodImpl(Lanes.Hot)]
    public RowCursor Run(TextSource text, Execution execution)
    {
        using RowCursor cursor = rows.Open(text, execution);
        int count = 0;
        while (rows.MoveNext(cursor))
        {
            Add(cursor, count);
            if (++count == BlockRows)
            {
                EndBlock(count);
                count = 0;
            }
        }

        EndBlock(count);
        totals?.Judge(cursor.RowAfterGap);
        return cursor;
    }

    private void Add(RowCursor cursor, int row)
    {
        int filled = cursor.FilledCount;
        MissingWords missing = rows.Missing;
        for (int index = 0; index < Columns.Length; index++)
        {
            ScannedColumn column = Columns[index];
            ReadOnlySpan<char> cell = column.Position < filled ? cursor[column.Position] : [];
            if (missing.Contains(cell))
            {
                column.AddMissing(cell, missing);
            }
            else if (!column.TryAddNumber(cell))
            {
                totals?.AddText(index, row, cell);
            }

            if (column.Spool?.Cells is { } cells)
            {
                speller.Add(cell, cells);
            }
        }

        for (int index = 0; index < unused.Length && unused[index] < filled; index++)
        {
            _ = !missing.Contains(cursor[unused[index]]) && Latecomers.Add(unused[index]);
        }

        Shortfall = cursor.ShortRows is [var shortRow] ? Shortfall.And(shortRow) : Shortfall;
    }

    private void EndBlock(int count)
    {
        for (int index = 0; index < Columns.Length; index++)
        {
            if (Columns[index].Numbers is { } numbers)
            {
                ReadOnlySpan<double> values = numbers.TakeValues();
                Columns[index].Spool?.Numbers?.Add(values);
                totals?.AddNumbers(index, values);
            }
        }

        totals?.EndBlock(count);
        spool.CountRows(count);
    }
}

/// <summary>Follows one column of a file as numbers, for as long as it can.</summary>
internal sealed class ScannedColumn(int position, bool isText, ColumnSpool? spool, char? givenMark)
{
    private bool hasNumbers;
    private bool mayHaveLevels;

    public int Position => position;

    public bool IsText => isText;

    /// <summary>Null if the column is not chosen.</summary>
    public ColumnSpool? Spool => spool;

    /// <summary>Null once a cell has not been a number.</summary>
    public NumberCollector? Numbers { get; private set; } = isText ? null : new(givenMark, expectedCount: 0);

    public string? SpecialMarker { get; private set; }

    public void AddMissing(ReadOnlySpan<char> cell, MissingWords missing)
    {
        if (Numbers is not null)
        {
            Numbers.AddMissing();
            SpecialMarker ??= MissingWords.IsSpecial(cell) ? cell.ToString() : null;
            mayHaveLevels |= !hasNumbers && !cell.IsEmpty && !missing.IsMissingAmong(cell.ToString(), []);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryAddNumber(ReadOnlySpan<char> cell)
    {
        if (Numbers?.TryAdd(cell) == true)
        {
            return hasNumbers = true;
        }

        Numbers = null;
        return false;
    }

    /// <summary>The mark under which the numbers taken were right; null if the text must be read after all.</summary>
    public char? MarkIn(NumberStyle style) =>
        (hasNumbers || (SpecialMarker is null && !mayHaveLevels)) && Numbers?.SureMark(style) is { } mark
        && (mark == '.' || !Numbers.HasGivenUpTwoWay)
            ? mark
            : null;
}
