namespace BayesGlm.Data.Decoding;

/// <summary>The contents of a gzip file that can seek. It returns to its start by unpacking again.</summary>
internal sealed class UnpackedStream(Stream packed, long start) : ForwardStream
{
    private GzipSource? gzip;
    private long position;

    public override long Position
    {
        get => position;
        set
        {
            ArgumentOutOfRangeException.ThrowIfNotEqual(value, 0);
            gzip?.Dispose();
            (gzip, position) = (null, 0);
        }
    }

    public override int Read(Span<byte> buffer)
    {
        if (gzip is null)
        {
            packed.Position = start;
            gzip = new(packed);
        }

        int count = gzip.Read(buffer);
        position += count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        gzip?.Dispose();
        base.Dispose(disposing);
    }
}
