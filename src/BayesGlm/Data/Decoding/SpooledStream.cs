namespace BayesGlm.Data.Decoding;

/// <summary>
/// Lets a source that cannot seek be read again, by keeping what has been read of it, and no more than was asked for.
/// </summary>
internal sealed class SpooledStream(
    Func<Span<byte>, int> read, CancellationToken cancellation, long mostBytes = int.MaxValue)
    : ForwardStream
{
    private const int BlockSize = 1 << 16;

    private readonly List<byte[]> blocks = [];
    private long kept;
    private bool hasEnded;

    public override long Position { get; set; }

    public override int Read(Span<byte> buffer)
    {
        if (Position == kept && !hasEnded)
        {
            Fetch();
        }

        int offset = (int)(Position % BlockSize);
        int count = (int)Math.Min(Math.Min(buffer.Length, BlockSize - offset), kept - Position);
        if (count > 0)
        {
            blocks[(int)(Position / BlockSize)].AsSpan(offset, count).CopyTo(buffer);
            Position += count;
        }

        return count;
    }

    private void Fetch()
    {
        cancellation.ThrowIfCancellationRequested();
        if (kept == (long)blocks.Count * BlockSize)
        {
            blocks.Add(new byte[BlockSize]);
        }

        int count = read(blocks[^1].AsSpan((int)(kept % BlockSize)));
        hasEnded = count == 0;
        kept += count;
        if (kept > mostBytes)
        {
            throw GlmException.Of(
                $"The text is over 2 GB, the most that is read from gzip or from a source that cannot seek.",
                $"Save it to a plain file, or set CsvOptions.RowLimit.");
        }
    }
}
