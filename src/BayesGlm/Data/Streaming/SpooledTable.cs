using System.Buffers;
using BayesGlm.Data.Columns;

namespace BayesGlm.Data.Streaming;

/// <summary>The rows of one partition in the temporary file, read back with the types of the whole source.</summary>
internal sealed class SpooledTable
{
    private readonly SourceSchema schema;
    private readonly Stored[] columns;
    private readonly string title;

    public SpooledTable(TableSpool spool, SourceSchema schema, int index)
    {
        (this.schema, title) = (schema, schema.Sizes[index].Title);
        (FirstRow, RowCount, BatchRows) = (schema.FirstRowOf(index), spool.RowCount, spool.BatchRows);
        var spooled = spool.Columns.ToDictionary(column => column.Name);
        columns = RowCount == schema.Sizes[index].RowCount
            ? Array.ConvertAll(schema.Columns, form => Match(form, spooled.GetValueOrDefault(form.Name)))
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
        foreach (Stored column in columns.Where(column => chosen.Contains(column.Form.Name)))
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
        return Array.ConvertAll(columns, column => column.Numbers is { } numbers
            ? new ColumnValues(Gather(numbers, here, execution), [])
            : new([], ColumnForm.Look(column.CellIndices, Gather(column.Codes, here, execution), -1)));
    }

    public PartitionPrint TakePrint(Execution execution)
    {
        var printer = new PartitionPrinter(columns.Length, (int)Math.Min(BatchRows, RowCount));
        double[] numbers = new double[Math.Min(BatchRows, RowCount)];
        int[] codes = new int[numbers.Length];
        double[][] ofCells = Array.ConvertAll(columns, column =>
            Array.ConvertAll(column.CellIndices, cell => PartitionPrinter.ValueOf(column.Form, cell)));
        for (int batch = 0; batch < BatchCount; batch++)
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            Span<double> values = numbers.AsSpan(0, (int)Math.Min(BatchRows, RowCount - ((long)batch * BatchRows)));
            foreach (var (index, column) in columns.Index())
            {
                column.Numbers?.Read(batch, 0, values);
                if (column.Numbers is null)
                {
                    column.Codes.Read(batch, 0, codes.AsSpan(0, values.Length));
                    for (int row = 0; row < values.Length; row++)
                    {
                        values[row] = codes[row] < 0 ? double.NaN : ofCells[index][codes[row]];
                    }
                }

                printer.Add(index, values);
            }

            printer.EndRows(values.Length);
        }

        return Print = printer.Print(title, RowCount);
    }

    private T[] Gather<T>(SpooledArray<T> array, long[] rows, Execution execution)
        where T : unmanaged
    {
        var found = new T[rows.Length];
        for (int start = 0, end = 0; start < rows.Length; start = end)
        {
            execution.Cancellation.ThrowIfCancellationRequested();

            // Rows that lie close together are cheaper to read at once.
            long batch = rows[start] / BatchRows;
            do
            {
                end++;
            }
            while (end < rows.Length && rows[end] / BatchRows == batch && rows[end] - rows[end - 1] < 512);
            int length = (int)(rows[end - 1] - rows[start]) + 1;
            T[] stretch = ArrayPool<T>.Shared.Rent(length);
            array.Read((int)batch, (int)(rows[start] % BatchRows), stretch.AsSpan(0, length));
            for (int row = start; row < end; row++)
            {
                found[row] = stretch[rows[row] - rows[start]];
            }

            ArrayPool<T>.Shared.Return(stretch);
        }

        return found;
    }

    /// <summary>A partition that has moved to another machine is read again, and may have changed meanwhile.</summary>
    private Stored Match(ColumnForm form, ColumnSpool? spool)
    {
        if (spool is null || (spool.Numbers is null) == (form.Cells is null))
        {
            throw SourceFingerprint.Changed(title);
        }

        int[] indices = spool.Cells.IndicesIn(form.Cells ?? []);
        return indices.Contains(-1)
            ? throw SourceFingerprint.Changed(title)
            : new(form, spool.Numbers, spool.Codes, indices);
    }

    /// <summary>A column in the file. Its codes are the partition's own, and lead to the form's cells.</summary>
    private sealed record Stored(
        ColumnForm Form, SpooledArray<double>? Numbers, SpooledArray<int> Codes, int[] CellIndices)
    {
        public ColumnValues Read(int batch) => Numbers is null
            ? new([], ColumnForm.Look(CellIndices, Codes.Read(batch), -1))
            : new(Numbers.Read(batch), []);
    }
}
