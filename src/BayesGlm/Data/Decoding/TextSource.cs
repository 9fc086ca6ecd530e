using System.Text;
using BayesGlm.Data.Cells;

namespace BayesGlm.Data.Decoding;

/// <summary>Text that can be read from its start more than once.</summary>
internal sealed class TextSource : IDisposable
{
    private const int BufferSize = 1 << 16;

    private static readonly Encoding Utf8 =
        new UTF8Encoding(encoderShouldEmitUTF8Identifier: true, throwOnInvalidBytes: true);

    // UTF-32 comes first because its mark starts with that of UTF-16.
    private static readonly Encoding[] Marked = [Encoding.UTF32, Encoding.Unicode, Encoding.BigEndianUnicode, Utf8];

    private readonly UnpackedStream? gzip;
    private readonly Stream stream;
    private readonly long start;
    private Encoding encoding;
    private bool isGuess;

    /// <summary>If it is to keep nothing, the bytes must be able to seek, and gzip is unpacked for each pass.</summary>
    public TextSource(Stream bytes, CsvOptions options, CancellationToken cancellation, bool keepsNothing = false)
    {
        stream = bytes.CanSeek ? bytes : new SpooledStream(bytes.Read, cancellation);
        start = stream.Position;
        byte[] head = Head();
        if (FileKinds.IsGzip(head))
        {
            gzip = new(stream, start);
            stream = keepsNothing ? gzip : new SpooledStream(gzip.Read, cancellation);
            start = 0;
            head = Head();
        }

        var known = Array.Find(Marked, candidate => head.AsSpan().StartsWith(candidate.Preamble)) ?? options.Encoding;
        encoding = known ?? FileKinds.WideEncoding(head) ?? Utf8;
        isGuess = known is null;
        FileKinds.RequireText(head, encoding, options.Separator);
    }

    public TextSource(TextReader reader, CsvOptions options, CancellationToken cancellation)
        : this(new Encoded(reader), new CsvOptions { Encoding = Utf8, Separator = options.Separator }, cancellation)
    {
    }

    /// <summary>Whether the text is read as Windows-1252 only because it is not UTF-8.</summary>
    public bool IsLegacy { get; private set; }

    public void Dispose() => gzip?.Dispose();

    public TextReader Open()
    {
        stream.Position = start;
        return new StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: false, BufferSize, leaveOpen: true);
    }

    /// <summary>A cell in the one spelling that it has wherever it was typed.</summary>
    public string Respell(string cell) => UnicodeText.Composed(IsLegacy ? LegacyText.Repaired(cell) : cell);

    /// <summary>
    /// An estimate from a file's line feeds and size, made without decoding; 0 for a source that may have no end.
    /// </summary>
    public long EstimateLines(int cellsPerLine, long most, CancellationToken cancellation)
    {
        if (!stream.CanSeek)
        {
            return 0;
        }

        stream.Position = start;
        byte[] block = new byte[BufferSize];
        long feeds = 0;
        bool endsWithFeed = true;
        while (feeds < most && stream.Read(block) is > 0 and int length)
        {
            cancellation.ThrowIfCancellationRequested();
            feeds += block.AsSpan(0, length).Count((byte)'\n');
            endsWithFeed = block[length - 1] == '\n';
        }

        long lines = Math.Min(endsWithFeed ? feeds : feeds + 1, most);
        return Math.Min(lines, (stream.Length - start) / (2L * cellsPerLine));
    }

    /// <summary>Changes to the next encoding, after the bytes proved not to be in this one.</summary>
    public void FallBack(DecoderFallbackException cause)
    {
        if (!isGuess)
        {
            throw new GlmException(
                $"The file is not valid {encoding.WebName} throughout. Save it again as UTF-8.", cause);
        }

        encoding = LegacyText.Encoding;
        isGuess = false;
        IsLegacy = true;
    }

    private byte[] Head()
    {
        byte[] head = new byte[512];
        int length = stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        stream.Position = start;
        return head[..length];
    }

    /// <summary>A reader's text as UTF-8.</summary>
    private sealed class Encoded(TextReader reader) : ForwardStream
    {
        private const int MostCharacters = 1 << 12;

        private readonly Encoder encoder = Encoding.UTF8.GetEncoder();
        private readonly char[] text = new char[MostCharacters];
        private readonly byte[] bytes = new byte[Encoding.UTF8.GetMaxByteCount(MostCharacters)];
        private Memory<byte> rest;

        public override int Read(Span<byte> buffer)
        {
            while (rest.IsEmpty && reader.Read(text) is > 0 and int length)
            {
                rest = bytes.AsMemory(0, encoder.GetBytes(text.AsSpan(0, length), bytes, flush: false));
            }

            int count = Math.Min(buffer.Length, rest.Length);
            rest.Span[..count].CopyTo(buffer);
            rest = rest[count..];
            return count;
        }
    }
}
