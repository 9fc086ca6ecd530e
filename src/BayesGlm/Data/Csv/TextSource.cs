using System.Text;

namespace BayesGlm.Data.Csv;

/// <summary>Text that can be read from its start more than once.</summary>
internal sealed class TextSource
{
    private const int BufferSize = 1 << 16;

    private static readonly Encoding Utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: true, throwOnInvalidBytes: true);

    // UTF-32 comes first because its mark starts with that of UTF-16.
    private static readonly Encoding[] Marked = [Encoding.UTF32, Encoding.Unicode, Encoding.BigEndianUnicode, Utf8];

    private readonly Stream stream;
    private readonly long start;
    private readonly Encoding encoding;
    private readonly bool isGuess;

    private TextSource(Stream stream, long start, Encoding encoding, bool isGuess) =>
        (this.stream, this.start, this.encoding, this.isGuess) = (stream, start, encoding, isGuess);

    /// <summary>The number of bytes.</summary>
    public long Length => stream.Length - start;

    public static TextSource Of(Stream stream, Encoding? encoding, CancellationToken cancellation)
    {
        if (!stream.CanSeek)
        {
            byte[] block = new byte[BufferSize];
            return Of(Spool(() => block.AsMemory(0, stream.Read(block)), cancellation), encoding, cancellation);
        }

        long start = stream.Position;
        Span<byte> head = stackalloc byte[512];
        head = head[..stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
        foreach (var candidate in Marked)
        {
            if (head.StartsWith(candidate.Preamble))
            {
                return new(stream, start, candidate, isGuess: false);
            }
        }

        return new(stream, start, encoding ?? Guess(head), isGuess: encoding is null);
    }

    public static TextSource Of(TextReader reader, CancellationToken cancellation)
    {
        char[] text = new char[BufferSize];
        byte[] bytes = new byte[Encoding.UTF8.GetMaxByteCount(BufferSize)];
        var encoder = Encoding.UTF8.GetEncoder();
        return new(Spool(Next, cancellation), 0, Utf8, isGuess: false);

        ReadOnlyMemory<byte> Next() => bytes.AsMemory(0, encoder.GetBytes(text.AsSpan(0, reader.ReadBlock(text)), bytes, flush: false));
    }

    public TextReader Open()
    {
        stream.Position = start;
        return new StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: false, BufferSize, leaveOpen: true);
    }

    /// <summary>An estimate from the line feeds, made without decoding.</summary>
    public long CountLines(CancellationToken cancellation)
    {
        stream.Position = start;
        byte[] block = new byte[BufferSize];
        long feeds = 0;
        bool endsWithFeed = true;
        for (int length; (length = stream.Read(block)) > 0; endsWithFeed = block[length - 1] == '\n')
        {
            cancellation.ThrowIfCancellationRequested();
            feeds += block.AsSpan(0, length).Count((byte)'\n');
        }

        return endsWithFeed ? feeds : feeds + 1;
    }

    /// <summary>The source to try after its bytes proved not to be in the encoding.</summary>
    public TextSource Fallback(DecoderFallbackException cause) => isGuess
        ? new(stream, start, CodePagesEncodingProvider.Instance.GetEncoding(1252)!, isGuess: false)
        : throw new GlmException($"The file is not valid {encoding.WebName} throughout. Save it again as UTF-8.", cause);

    private static Encoding Guess(ReadOnlySpan<byte> head)
    {
        string? binary = head switch
        {
            [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] => "a workbook or an archive, not text. Save the sheet as CSV",
            [0x1F, 0x8B, ..] => "compressed with gzip. Decompress it, or read it through a GZipStream",
            _ => null,
        };
        if (binary is not null)
        {
            throw new GlmException($"The file is {binary}.");
        }

        // In UTF-16, digits and separators have a zero in every other byte.
        Span<int> zeros = [0, 0];
        for (int index = 0; index < head.Length; index++)
        {
            zeros[index % 2] += head[index] == 0 ? 1 : 0;
        }

        int margin = head.Length / 8;
        return zeros[1] - zeros[0] > margin ? Encoding.Unicode : zeros[0] - zeros[1] > margin ? Encoding.BigEndianUnicode : Utf8;
    }

    private static MemoryStream Spool(Func<ReadOnlyMemory<byte>> next, CancellationToken cancellation)
    {
        var copy = new MemoryStream();
        for (var block = next(); !block.IsEmpty; block = next())
        {
            cancellation.ThrowIfCancellationRequested();
            if (copy.Length + block.Length > Array.MaxLength)
            {
                throw new GlmException("The text is over 2 GB, the most that is read from a source that cannot seek. Save it to a file and read that.");
            }

            copy.Write(block.Span);
        }

        copy.Position = 0;
        return copy;
    }
}
