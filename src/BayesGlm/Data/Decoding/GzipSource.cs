using System.IO.Compression;

namespace BayesGlm.Data.Decoding;

/// <summary>
/// Decompresses gzip, and notices a file that is cut short, which <see cref="GZipStream"/> ends in silence.
/// A member of known bytes is put after the file's own: it comes out only if they were whole.
/// </summary>
internal sealed class GzipSource(Stream packed) : IDisposable
{
    private static readonly byte[] Seal = [0xFF, 0, 0xFE, 1, 0xFD, 2, 0xFC, 3];

    private readonly GZipStream unpacked = new(new Sealed(packed), CompressionMode.Decompress);
    private readonly byte[] pending = new byte[1 << 16];
    private int start;
    private int end;

    public void Dispose() => unpacked.Dispose();

    /// <summary>Holds back the last bytes, until it is known that they are not the seal.</summary>
    public int Read(Span<byte> buffer)
    {
        while (end - start <= Seal.Length)
        {
            pending.AsSpan(start..end).CopyTo(pending);
            (start, end) = (0, end - start);
            int added = Unpack(pending.AsSpan(end));
            if (added == 0)
            {
                return pending.AsSpan(0, end).SequenceEqual(Seal) ? 0 : throw Damaged(null);
            }

            end += added;
        }

        int count = Math.Min(buffer.Length, end - start - Seal.Length);
        pending.AsSpan(start, count).CopyTo(buffer);
        start += count;
        return count;
    }

    private static GlmException Damaged(Exception? cause) =>
        new("The file is compressed with gzip, but is damaged or cut short. Get a whole copy.", cause);

    private int Unpack(Span<byte> buffer)
    {
        try
        {
            return unpacked.Read(buffer);
        }
        catch (InvalidDataException cause)
        {
            throw Damaged(cause);
        }
    }

    private sealed class Sealed(Stream file) : ForwardStream
    {
        private readonly MemoryStream seal = new(PackedSeal());

        public override int Read(Span<byte> buffer) =>
            file.Read(buffer) is > 0 and int count ? count : seal.Read(buffer);

        private static byte[] PackedSeal()
        {
            var member = new MemoryStream();
            using (var packer = new GZipStream(member, CompressionMode.Compress))
            {
                packer.Write(Seal);
            }

            return member.ToArray();
        }
    }
}
