using System.Buffers;

namespace BayesGlm.Data.Streaming;

/// <summary>One column's values in the temporary file, in a piece for each batch.</summary>
internal sealed class SpooledArray<T>(ArrayFile file, int batchRows)
    where T : unmanaged
{
    private readonly List<long> positions = [];
    private T[] buffer = [];
    private int buffered;

    public long Length { get; private set; }

    public int BatchCount => positions.Count;

    public long PositionOf(int batch) => positions[batch];

    public void Add(T value) => Add(new ReadOnlySpan<T>(in value));

    public void Add(ReadOnlySpan<T> values)
    {
        Length += values.Length;
        while (!values.IsEmpty)
        {
            int count = Math.Min(values.Length, batchRows - buffered);
            if (count == batchRows)
            {
                positions.Add(file.Append(values[..count]));
            }
            else
            {
                Buffer(values[..count]);
            }

            values = values[count..];
        }
    }

    /// <summary>Writes the last piece, and gives up the room for it.</summary>
    public void Finish()
    {
        Flush();
        Exchange([]);
    }

    public T[] Read(int batch)
    {
        T[] values = GC.AllocateUninitializedArray<T>((int)Math.Min(batchRows, Length - ((long)batch * batchRows)));
        file.Read<T>(positions[batch], values);
        return values;
    }

    /// <summary>Reads a stretch of one batch.</summary>
    public unsafe void Read(int batch, int first, Span<T> values) =>
        file.Read(positions[batch] + ((long)first * sizeof(T)), values);

    private void Buffer(ReadOnlySpan<T> values)
    {
        if (buffered + values.Length > buffer.Length)
        {
            int size = Math.Min(batchRows, Math.Max(1 << 16, 2 * (buffered + values.Length)));
            T[] larger = ArrayPool<T>.Shared.Rent(size);
            buffer.AsSpan(0, buffered).CopyTo(larger);
            Exchange(larger);
        }

        values.CopyTo(buffer.AsSpan(buffered));
        buffered += values.Length;
        if (buffered == batchRows)
        {
            Flush();
        }
    }

    private void Exchange(T[] other)
    {
        ArrayPool<T>.Shared.Return(buffer);
        buffer = other;
    }

    private void Flush()
    {
        if (buffered > 0)
        {
            positions.Add(file.Append<T>(buffer.AsSpan(0, buffered)));
            buffered = 0;
        }
    }
}
