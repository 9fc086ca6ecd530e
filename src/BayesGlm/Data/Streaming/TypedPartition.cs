using BayesGlm.Data.Columns;
using BayesGlm.Data.Tables;
using BayesGlm.Data.Totals;

namespace BayesGlm.Data.Streaming;

/// <summary>A partition whose source declares its rows and types, as a query and a Parquet file do.</summary>
internal abstract class TypedPartition : Partition
{
    /// <summary>
    /// Spools the chosen columns, given a function that reads up to so many more rows of them. It gives fewer only at
    /// the end.
    /// </summary>
    protected void SpoolPieces(
        TableSpool spool, List<string> notes, Func<int, StoredColumn[]> read, Execution execution)
    {
        int size = HeadRows(spool.Columns.Length);
        var totals = new PassingTotals(spool.Columns.Length);
        string? suspects = null;
        for (int count = size; count == size; spool.CountRows(count))
        {
            long first = spool.RowCount;
            StoredColumn[] piece;
            using (RowNames.Use(row => RowName(first + row, Title)))
            {
                piece = read(size);
            }

            count = piece is [] ? 0 : piece[0].Variable.Length;
            foreach (var (column, spooled) in piece.Zip(spool.Columns))
            {
                execution.Cancellation.ThrowIfCancellationRequested();
                Add(column, spooled, execution);
            }

            Watch(piece, count, totals);
            suspects = count == size ? null : first == 0 ? Suspects(piece) : Suspects(totals);
        }

        RowNote[] rowNotes = suspects is null ? [] : [new($"{suspects} of the source: {SummaryRows.KeptRemark}")];
        spool.AddNotes(ReadingRecord.Of(notes, rowNotes, []));
    }

    private static bool AreSuspect(Verdict verdict) => verdict >= Verdict.Doubtful;

    private static string? Suspects(StoredColumn[] whole) =>
        SummaryRows.Find(whole) is var found && found.Rows(AreSuspect) is [_, ..] rows ? found.Name(rows) : null;

    private static string? Suspects(PassingTotals totals)
    {
        totals.Judge();
        return totals.Name(AreSuspect);
    }

    private static void Watch(StoredColumn[] piece, int count, PassingTotals totals)
    {
        for (int start = 0; start < count; start += PassingTotals.BlockRows)
        {
            int rows = Math.Min(PassingTotals.BlockRows, count - start);
            foreach (var (index, column) in piece.Index())
            {
                if (column.Variable is NumericVariable numbers)
                {
                    totals.AddNumbers(index, numbers.Values.AsSpan(start, rows));
                }
                else if (column.Variable is FactorVariable { IsLogical: false } text)
                {
                    foreach (int row in Enumerable.Range(0, rows).Where(row => !text.IsMissing(start + row)))
                    {
                        totals.AddText(index, row, text.LevelAt(start + row));
                    }
                }
            }

            totals.EndBlock(rows);
        }
    }

    /// <summary>What a piece's text and dates suggest is left to be judged on the whole column.</summary>
    private void Add(StoredColumn column, ColumnSpool spool, Execution execution)
    {
        ColumnKind kind = column.HoldsDates ? ColumnKind.Dates : ColumnSurvey.KindOf(column);
        kind = kind == ColumnKind.Categories && column.Variable is FactorVariable { LevelValues: null }
            ? ColumnKind.Text
            : kind;
        column = column with { Caution = null, Objection = column.HoldsDates ? null : column.Objection };
        int row = Enumerable.Range(0, column.Variable.Length).FirstOrDefault(row => !column.Variable.IsMissing(row));
        spool.Add(column, kind, RowName((spool.Numbers?.Length ?? spool.Cells!.Codes.Length) + row, Title), execution);
    }
}
