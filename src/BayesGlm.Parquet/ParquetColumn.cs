using System.Numerics.Tensors;
using BayesGlm.Data;
using BayesGlm.Data.Cells;
using BayesGlm.Data.Columns;
using BayesGlm.Text;
using ParquetSharp;

namespace BayesGlm.Parquet;

/// <summary>Reads one column, a row group at a time and within it a batch that stays in cache.</summary>
internal sealed class ParquetColumn(ParquetFileReader file, int position, string name, CancellationToken cancellation)
    : IDisposable
{
    private const int BatchRows = 4096;

    private readonly ColumnDescriptor descriptor = file.FileMetaData.Schema.Column(position);
    private RowGroupReader? rowGroup;
    private ColumnReader? reader;
    private int nextGroup;
    private long rowsRead;
    private string? objection;

    // The number of rows that are being read.
    private int rows;

    /// <summary>Takes the values of some rows, which leave out the nulls, and whether each row has one.</summary>
    private delegate void Batch<T>(ReadOnlySpan<T> values, ReadOnlySpan<short> levels, int firstRow);

    public void Dispose()
    {
        reader?.Dispose();
        rowGroup?.Dispose();
    }

    /// <summary>The next rows.</summary>
    public StoredColumn Read(int count)
    {
        rows = count;
        if (objection is not null)
        {
            return StoredColumn.Unreadable(name, rows, objection);
        }

        using LogicalType type = descriptor.LogicalType;
        if (type is IntervalLogicalType)
        {
            return Unreadable("intervals. Convert it to numbers.");
        }

        bool isPlain = type is NoneLogicalType or NullLogicalType or IntLogicalType { IsSigned: true };
        try
        {
            return descriptor.PhysicalType switch
            {
                PhysicalType.Double => Numbers<double>((values, numbers) => values.CopyTo(numbers)),
                PhysicalType.Float => Numbers<float>(WidenFloats),
                PhysicalType.Int32 when isPlain => Numbers<int>(TensorPrimitives.ConvertTruncating),
                PhysicalType.Int64 when isPlain => Longs(),
                PhysicalType.Int32 => Values<int>(value => ParquetValues.OfInteger(value, (uint)value, type)),
                PhysicalType.Int64 => Values<long>(value => ParquetValues.OfInteger(value, (ulong)value, type)),
                PhysicalType.Int96 => Values<Int96>(value => ParquetValues.OfInt96(value)),
                PhysicalType.Boolean => Values<bool>(value => value),
                PhysicalType.ByteArray =>
                    Values<ByteArray>(value => ParquetValues.OfBytes(value.Pointer, value.Length, type)),
                _ => FixedLength(type, descriptor.TypeLength),
            };
        }
        catch (Exception cause) when (cause is ArgumentException or OverflowException)
        {
            return Unreadable(
                "bytes that are not text, or a date outside the years 1 to 9999. Convert it to numbers or to text.");
        }
    }

    private StoredColumn Unreadable(string held) =>
        StoredColumn.Unreadable(name, rows, objection = $"Column {Quoted.Text(name)} holds {held}");

    private static void WidenFloats(ReadOnlySpan<float> values, Span<double> numbers)
    {
        for (int index = 0; index < values.Length; index++)
        {
            numbers[index] = ShortestDecimal.Of(values[index]);
        }
    }

    private StoredColumn FixedLength(LogicalType type, int length) =>
        Values<FixedLenByteArray>(value => ParquetValues.OfBytes(value.Pointer, length, type));

    /// <summary>Identifiers too long for a double keep their digits.</summary>
    private StoredColumn Longs()
    {
        Queue<long> inexact = [];
        StoredColumn column = Numbers<long>((values, numbers) =>
        {
            TensorPrimitives.ConvertTruncating(values, numbers);
            for (int index = 0; index < values.Length; index++)
            {
                if (IsInexact(numbers[index]))
                {
                    inexact.Enqueue(values[index]);
                }
            }
        });
        var exact = ((NumericVariable)column.Variable).Values.Select(number =>
            double.IsNaN(number) ? (long?)null : IsInexact(number) ? inexact.Dequeue() : (long)number);
        return inexact.Count == 0 ? column : ValueCollector.Collect(name, exact);

        static bool IsInexact(double number) => Math.Abs(number) >= NumberText.FirstInexactInteger;
    }

    private StoredColumn Numbers<T>(Action<ReadOnlySpan<T>, Span<double>> widen)
        where T : unmanaged
    {
        double[] numbers = GC.AllocateUninitializedArray<double>(rows);
        short present = descriptor.MaxDefinitionLevel;
        Scan<T>((values, levels, firstRow) =>
        {
            Span<double> target = numbers.AsSpan(firstRow, levels.Length);
            widen(values, target);

            // From the end, so that no value is overwritten before it has moved to its row.
            for (int row = levels.Length - 1, next = values.Length - 1; row > next; row--)
            {
                target[row] = levels[row] == present ? target[next--] : double.NaN;
            }
        }, inPlace: numbers as T[]);
        return new(new NumericVariable(name, numbers));
    }

    private StoredColumn Values<T>(Func<T, object> convert)
        where T : unmanaged
    {
        var collector = new ValueCollector(name);
        short present = descriptor.MaxDefinitionLevel;
        Scan<T>((values, levels, _) =>
        {
            int next = 0;
            foreach (short level in levels)
            {
                collector.Add(level == present ? convert(values[next++]) : null);
            }
        });
        return collector.ToColumn();
    }

    /// <summary>Values that need no conversion are decoded in place, at their first row.</summary>
    private void Scan<T>(Batch<T> take, T[]? inPlace = null)
        where T : unmanaged
    {
        var buffer = new T[BatchRows];
        short[] levels = new short[BatchRows];
        for (int row = 0, count; row < rows; row += count, rowsRead += count)
        {
            cancellation.ThrowIfCancellationRequested();
            Span<T> values = inPlace is null ? buffer : inPlace.AsSpan(row);
            int wanted = Math.Min(BatchRows, rows - row);
            count = (int)((ColumnReader<T>)Reader()).ReadBatch(wanted, levels, default, values, out long valueCount);
            take(values[..(int)valueCount], levels.AsSpan(0, count > 0 ? count : throw CutShort()), row);
        }
    }

    /// <summary>The reader of the row group that has the next row.</summary>
    private ColumnReader Reader()
    {
        while (reader is not { HasNext: true })
        {
            Dispose();
            (reader, rowGroup) = (null, null);
            rowGroup = nextGroup < file.FileMetaData.NumRowGroups ? file.RowGroup(nextGroup++) : throw CutShort();
            reader = rowGroup.Column(position);
        }

        return reader;
    }

    private GlmException CutShort() => GlmException.Of(
        $"The file is damaged: column {Quoted.Text(name)} has {rowsRead:N0}",
        $"of its {file.FileMetaData.NumRows:N0} rows. Get a whole copy.");
}
