using BayesGlm.Data.Streaming;

namespace BayesGlm.Model.Streaming;

/// <summary>One batch of a model's rows.</summary>
/// <param name="Rows">The rows in use. Their arrays last until the next batch is read.</param>
/// <param name="FirstSourceRow">The place in the source of the batch's first row, whether in use or not.</param>
internal sealed record EncodedBatch(Likelihood Rows, long FirstSourceRow)
{
    /// <summary>The place in the source of a row in use.</summary>
    public long SourceIndex(int row) => FirstSourceRow + Rows.Rows.SourceIndex(row);
}

/// <summary>
/// One partition's rows, encoded for one model and kept in its temporary file. A batch lies there as its arrays, and a
/// header that says where each of them begins.
/// </summary>
internal sealed class EncodedBatches(HeldPartition partition)
{
    /// <summary>The places in a header before those of the arrays.</summary>
    private const int RowsAt = 0, FirstSourceRowAt = 1, KeptAt = 2, ArraysAt = 3;

    private const long Absent = -1;

    private readonly List<long> headers = [];

    /// <summary>A batch with no rows, which has all else that the batches share.</summary>
    private Likelihood? shape;
    private int headerLength;

    /// <summary>The number of rows in use in the partitions before this one.</summary>
    public long FirstRow { get; set; }

    /// <summary>Those of one of the models that share a reading, each of which has a number.</summary>
    public static EncodedBatches Of(HeldPartition partition, int model) => AllOf(partition)[model];

    public static EncodedBatches Begin(HeldPartition partition, int model) => AllOf(partition)[model] = new(partition);

    /// <summary>Keeps the rows that were encoded from a batch of the table.</summary>
    public void Add(Likelihood rows, TableBatch source)
    {
        Dictionary<Array, long> written = [];
        List<long> header = [rows.Data.Rows, source.FirstRow, rows.Rows.Kept is { } kept ? Write(kept) : Absent];
        shape = LikelihoodArrays.Map(
            rows, 0, (values, _) => Noted(values, source.PositionOf(values)), codes => Noted(codes, null));
        headerLength = header.Count;
        headers.Add(Write(header.ToArray()));

        T[] Noted<T>(T[] values, long? position)
            where T : unmanaged
        {
            header.Add(position ?? Write(values));
            return [];
        }

        long Write<T>(T[] values)
            where T : unmanaged =>
            written.TryGetValue(values, out long position)
                ? position
                : written[values] = partition.File.Append<T>(values);
    }

    /// <summary>The batches in order, with their designs if those are needed.</summary>
    public IEnumerable<EncodedBatch> Read(BatchContents contents, Execution execution) => contents switch
    {
        BatchContents.Responses => Read(isRead: _ => false, new(), execution),
        BatchContents.Design => Read(isRead: null, new(), execution),
        _ => WithSource(Read(isRead: null, new(), execution), execution),
    };

    /// <summary>The same, where the values of a numeric column that is not read mean nothing.</summary>
    public IEnumerable<EncodedBatch> Read(Func<int, bool>? isRead, BatchRoom room, Execution execution)
    {
        long[] header = new long[headerLength];
        long firstRow = FirstRow;
        foreach (long position in headers)
        {
            execution.Cancellation.ThrowIfCancellationRequested();
            partition.File.Read<long>(position, header);
            (int count, int next) = ((int)header[RowsAt], ArraysAt);
            room.Begin(count);
            Likelihood rows = LikelihoodArrays.Map(
                shape!,
                count,
                (_, column) => room.For<double>(header[next++], column is not { } j || isRead?.Invoke(j) != false),
                _ => room.For<int>(header[next++]));
            int[]? kept = header[KeptAt] == Absent ? null : room.For<int>(header[KeptAt]);
            room.Fill(partition.File, execution);
            long start = header[FirstSourceRowAt];
            rows = rows with { Rows = new(kept, [], count), FirstRow = firstRow, FirstSourceRow = start };
            yield return new(rows, start);
            firstRow += count;
        }
    }

    private static Dictionary<int, EncodedBatches> AllOf(HeldPartition partition) =>
        (Dictionary<int, EncodedBatches>)(partition.Encoded ??= new Dictionary<int, EncodedBatches>());

    private IEnumerable<EncodedBatch> WithSource(IEnumerable<EncodedBatch> batches, Execution execution)
    {
        using IEnumerator<TableBatch> tables = partition.Table.Batches(execution).GetEnumerator();
        foreach (EncodedBatch batch in batches)
        {
            // A batch of the table with no row in use was not kept.
            while (tables.MoveNext() && tables.Current.FirstRow < batch.FirstSourceRow)
            {
            }

            using IDisposable naming = tables.Current.NamingRows();
            yield return batch with { Rows = batch.Rows with { Source = tables.Current.Rows } };
        }
    }
}
