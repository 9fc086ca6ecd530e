using System.Buffers;

namespace BayesGlm.Data.Streaming;

/// <summary>One column of a partition in the temporary file, and the form that the whole source has given it.</summary>
internal sealed class SpooledColumn
{
    private readonly SpooledCells? cells;
    private readonly int batchRows;

    // The codes in the file are the partition's own, and these lead from them to the form's cells.
    private readonly int[] indices = [];

    /// <summary>A partition that has moved to another machine is read again, and may have changed meanwhile.</summary>
    public SpooledColumn(ColumnForm form, ColumnSpool? spool, int batchRows, string title)
    {
        (Form, Numbers, cells, this.batchRows) = (form, spool?.Numbers, spool?.Cells, batchRows);
        if (cells is not null && form.Cells is not null)
        {
            var codes = cells.Listed().Index().ToDictionary(cell => cell.Item.Text, cell => cell.Index);
            indices = new int[codes.Count];
            Array.Fill(indices, -1);
            foreach (var (index, text) in form.Cells.Index().Where(cell => codes.ContainsKey(cell.Item)))
            {
                indices[codes[text]] = index;
            }
        }

        bool isAsCells = form.Cells is not null || form.Unlisted is not null;
        if (spool is null || isAsCells != cells is not null || indices.Contains(-1))
        {
            throw SourceFingerprint.Changed(title);
        }
    }

    public ColumnForm Form { get; }

    public SpooledArray<double>? Numbers { get; }

    public ColumnValues Read(int batch) => Numbers is not null ? new(Numbers.Read(batch), [], [])
        : Form.Unlisted is null ? new([], ColumnForm.Look(indices, cells!.Codes.Read(batch), -1), [])
        : new([], [], cells!.Texts(batch, cells.Listed()));

    /// <summary>The values of some of the partition's rows, which ascend.</summary>
    public ColumnValues Take(long[] rows, Execution execution)
    {
        if (Form.Unlisted is null)
        {
            return Numbers is not null
                ? new(Gather(Numbers, rows, execution), [], [])
                : new([], ColumnForm.Look(indices, Gather(cells!.Codes, rows, execution), -1), []);
        }

        Cell[] listed = cells!.Listed();
        return new([], [], [.. rows.GroupBy(row => row / batchRows).SelectMany(batch =>
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            string?[] texts = cells.Texts((int)batch.Key, listed);
            return batch.Select(row => texts[row % batchRows]);
        })]);
    }

    /// <summary>A number for each row of a batch that stands for its value, however the column was spooled.</summary>
    public void ReadForHash(int batch, Span<double> values)
    {
        if (Numbers is not null)
        {
            Numbers.Read(batch, 0, values);
            return;
        }

        Variable column = Form.Dress(Read(batch)).Variable;
        for (int row = 0; row < values.Length; row++)
        {
            values[row] = column is FactorVariable factor && !factor.IsMissing(row)
                ? PartitionPrinter.ValueOf(factor.LevelAt(row))
                : column.Number(row);
        }
    }

    private T[] Gather<T>(SpooledArray<T> array, long[] rows, Execution execution)
        where T : unmanaged
    {
        var found = new T[rows.Length];
        for (int start = 0, end = 0; start < rows.Length; start = end)
        {
            execution.Cancellation.ThrowIfCancellationRequested();

            // Rows that lie close together are cheaper to read at once.
            long batch = rows[start] / batchRows;
            do
            {
                end++;
            }
            while (end < rows.Length && rows[end] / batchRows == batch && rows[end] - rows[end - 1] < 512);
            int length = (int)(rows[end - 1] - rows[start]) + 1;
            T[] stretch = ArrayPool<T>.Shared.Rent(length);
            array.Read((int)batch, (int)(rows[start] % batchRows), stretch.AsSpan(0, length));
            for (int row = start; row < end; row++)
            {
                found[row] = stretch[rows[row] - rows[start]];
            }

            ArrayPool<T>.Shared.Return(stretch);
        }

        return found;
    }
}
