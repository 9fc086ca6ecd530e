using BayesGlm.Data.Columns;

namespace BayesGlm.Data.Streaming;

/// <summary>The user's own batches.</summary>
internal sealed class BatchPartition(Func<IEnumerable<Dataset>> batches) : Partition
{
    public override string Name => "the batches";

    public IEnumerable<Dataset> Read(Execution execution) =>
        Checked(execution).Select(batch => batch.Rows).Where(rows => rows.RowCount > 0);

    public override void Spool(TableSpool spool, Execution execution)
    {
        foreach (var (rows, title) in Checked(execution))
        {
            if (!spool.HasStarted)
            {
                spool.Restart(rows.ColumnNames);
            }

            spool.AddNotes(rows.Record, title);
            foreach (ColumnSpool spooled in spool.Columns)
            {
                execution.Cancellation.ThrowIfCancellationRequested();
                StoredColumn column = rows.Stored(spooled.Name);
                column = column.Objection is { } why ? column with { Objection = spool.Placed(why, title) } : column;
                spooled.Add(column, ColumnSurvey.KindOf(column), title, execution);
            }

            spool.CountRows(rows.RowCount);
        }
    }

    private IEnumerable<(Dataset Rows, string Title)> Checked(Execution execution)
    {
        long number = 0;
        (IReadOnlyList<string> Names, string Title)? first = null;
        foreach (Dataset? rows in batches() ?? throw new GlmException("The function for the batches returned null."))
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            string title = Invariant($"batch {++number}");
            if (rows is null)
            {
                throw new GlmException($"The source's {title} is null. Leave it out.");
            }

            if (rows.ColumnNames.Count > 0)
            {
                first ??= (rows.ColumnNames, title);
                SourceSurvey.RequireSameColumns(first.Value.Names, first.Value.Title, rows.ColumnNames, title);
                yield return (rows, title);
            }
        }
    }
}
