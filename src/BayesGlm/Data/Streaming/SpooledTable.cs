using BayesGlm.Data.Columns;

namespace BayesGlm.Data.Streaming;

/// <summary>The rows of one partition in the temporary file, read back with the types of the whole source.</summary>
internal sealed class SpooledTable
{
    private readonly SourceSchema schema;
    private readonly SpooledColumn[] columns;
    private readonly string title;

    public SpooledTable(TableSpool spool, SourceSchema schema, int index)
    {
        (this.schema, title) = (schema, schema.Sizes[index].Title);
        (FirstRow, RowCount, BatchRows) = (schema.FirstRowOf(index), spool.RowCount, spool.BatchRows);
        var spooled = spool.Columns.ToDictionary(column => column.Name);
        columns = RowCount == schema.Sizes[index].RowCount
            ? Array.ConvertAll(schema.Columns, form =>
                new SpooledColumn(form, spooled.GetValueOrDefault(form.Name), BatchRows, title))
            : throw SourceFingerprint.Changed(title);
    }

    /// <summary>The number of this partition's first row among those of the source.</summary>
    public long FirstRow { get; }

    public long RowCount { get; }

    public int BatchRows { get; }

    public int BatchCount => (int)((RowCount + BatchRows - 1) / BatchRows);

    /// <summary>A summary of the values, by which a change shows.</summary>
    public PartitionPrint? Print { get; private set; }

    /// <summary>Batches of exactly <see cref="BatchRows"/> rows but the last, in fresh arrays.</summary>
    public IEnumerable<TableBatch> Batches(Execution execution, string[]? columns = null)
    {
        for (int batch = 0; batch < BatchCount; batch++)
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            yield return Batch(batch, columns);
        }
    }

    /// <summary>One batch, with the named columns or all. Several threads may ask at once.</summary>
    public TableBatch Batch(int batch, string[]? names = null)
    {
        var chosen = new ColumnChoice(names, []).Among([.. columns.Select(column => column.Form.Name)]).ToHashSet();
        List<StoredColumn> read = [];
        Dictionary<double[], long> positions = [];
        foreach (SpooledColumn column in columns.Where(column => chosen.Contains(column.Form.Name)))
        {
            ColumnValues values = column.Read(batch);
            read.Add(column.Form.Dress(values));
            if (column.Numbers is { } numbers)
            {
                positions[values.Numbers] = numbers.PositionOf(batch);
            }
        }

        long first = (long)batch * BatchRows;
        return new(new(read, schema.Record), FirstRow + first)
        {
            Positions = positions,
            RowName = row => Partition.RowName(first + row, title),
        };
    }

    /// <summary>Those of the given source rows, which ascend, that lie here.</summary>
    public Dataset Take(long[] rows, Execution execution) => schema.Dress(ValuesAt(rows, execution));

    public ColumnValues[] ValuesAt(long[] rows, Execution execution)
    {
        long[] here = [.. rows.Select(row => row - FirstRow).Where(row => row >= 0 && row < RowCount)];
        return Array.ConvertAll(columns, column => column.Take(here, execution));
    }

    public PartitionPrint TakePrint(Execution execution)
    {
        var printer = new PartitionPrinter(columns.Length, (int)Math.Min(BatchRows, RowCount));
        double[] numbers = new double[Math.Min(BatchRows, RowCount)];
        for (int batch = 0; batch < BatchCount; batch++)
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            Span<double> values = numbers.AsSpan(0, (int)Math.Min(BatchRows, RowCount - ((long)batch * BatchRows)));
            foreach (var (index, column) in columns.Index())
            {
                column.ReadForHash(batch, values);
                printer.Add(index, values);
            }

            printer.EndRows(values.Length);
        }

        return Print = printer.Print(title, RowCount);
    }
}
