namespace BayesGlm.Data.Decoding;

/// <summary>
/// Splits text into records of trimmed, unquoted cells. A quotation mark opens a cell only at its start, after any
/// padding. The libraries get one half of that wrong: Sep joins the rows between two inch marks, and Sylvan splits a
/// padded quoted cell.
/// </summary>
internal sealed class CsvTokenizer(TextReader reader, char separator) : IDisposable
{
    public const int MostCells = 100_000;
    public const int LongestCell = 1_000_000;
    public const int LongestRecord = 16_000_000;

    /// <summary>The separator of a file with one column: not a character, so never in text.</summary>
    public const char NoSeparator = '\uFFFF';

    private char[] buffer = new char[1 << 15];
    private Cell[] cells = new Cell[16];
    private int position;
    private int end;
    private bool isExhausted;
    private long nextLine = 1;

    private enum Quoting { None, Doubled, Escaped }

    /// <summary>The line on which the current record starts, from 1.</summary>
    public long Line { get; private set; }

    public int Count { get; private set; }

    /// <summary>The number of cells up to the last that is not empty; 0 for an empty row.</summary>
    public int FilledCount { get; private set; }

    /// <summary>The number of characters in the records so far.</summary>
    public long CharactersRead { get; private set; }

    /// <summary>A cell of the current record, which is empty past its end.</summary>
    public ReadOnlySpan<char> this[int index] =>
        index < Count ? buffer.AsSpan(cells[index].Start, cells[index].Length) : [];

    public bool IsQuoted(int index) => index < Count && cells[index].Quoting != Quoting.None;

    public void Dispose() => reader.Dispose();

    /// <summary>
    /// Before the first record, passes over lines whatever they hold, since a title may leave a quote open.
    /// </summary>
    public void SkipLines(int count)
    {
        for (int previous = 0; reader.Peek() is var next and >= 0; previous = reader.Read())
        {
            bool endsBreak = previous == '\r' && next == '\n';
            if (nextLine > count && !endsBreak)
            {
                return;
            }

            nextLine += next is '\r' or '\n' && !endsBreak ? 1 : 0;
        }
    }

    public bool Read()
    {
        Line = nextLine;
        while (position < end || !isExhausted)
        {
            int start = position;
            if (TrySplit())
            {
                CharactersRead += position - start;
                Clean();
                return true;
            }

            Refill();
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsPadding(char c) =>
        c is <= ' ' or > '~' && (char.IsWhiteSpace(c) || c is '\0' or '\x1A' or '\uFEFF' or '\u200B');

    /// <summary>Finds the cells of the next record, unless it runs past the text in the buffer.</summary>
    private bool TrySplit()
    {
        ReadOnlySpan<char> text = buffer.AsSpan(0, end);
        int at = position;
        int lines = 1;
        for (Count = 0; ; at++)
        {
            at = SkipPadding(text, at, isLeading: true);
            var (close, quoting) = at < text.Length && text[at] == '"' ? FindClose(text, at) : (at, Quoting.None);
            if (close < 0)
            {
                return isExhausted ? throw UnclosedQuote(lines) : false;
            }

            int length = text[close..].IndexOfAny(separator, '\r', '\n');
            int stop = length < 0 ? text.Length : close + length;

            // One more character must be in view, to tell CR from CR LF.
            if (stop + 1 >= text.Length && !isExhausted)
            {
                return false;
            }

            bool isQuoted = close > at && SkipPadding(text, close + 1, isLeading: false) == stop;
            if (close > at && LineBreaks(text[at..close]) is var breaks and > 0)
            {
                lines += isQuoted ? breaks : throw UnclosedQuote(lines);
            }

            Add(isQuoted ? new(at + 1, close - at - 1, quoting) : new(at, stop - at, Quoting.None));
            at = stop;
            if (at == text.Length || text[at] != separator)
            {
                position = Math.Min(end, at + (text[at..].StartsWith("\r\n") ? 2 : 1));
                nextLine += lines;
                return true;
            }
        }
    }

    /// <summary>Leading spaces are padding even where a space separates, so that a run of them counts once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SkipPadding(ReadOnlySpan<char> text, int at, bool isLeading)
    {
        while (at < text.Length && text[at] is var c && IsPadding(c) && c is not ('\r' or '\n')
            && (c != separator || (isLeading && c == ' ')))
        {
            at++;
        }

        return at;
    }

    /// <summary>
    /// R's write.table and MySQL write a quotation mark as \". That reading is taken where it ends the cell and
    /// doubling does not.
    /// </summary>
    private (int Close, Quoting Quoting) FindClose(ReadOnlySpan<char> text, int opening)
    {
        int close = ClosingQuote(text, opening);
        int first = opening + 1 + text[(opening + 1)..].IndexOf('"');
        if (first == opening || text[first - 1] != '\\' || (close >= 0 && separator != ' ' && EndsCell(text, close)))
        {
            return (close, Quoting.Doubled);
        }

        int last = first;
        while (text[last - 1] == '\\' && NextQuoteInLine(text, last) is >= 0 and int next)
        {
            last = next;
        }

        if (text[last - 1] != '\\')
        {
            return EndsCell(text, last) ? (last, Quoting.Escaped) : (close, Quoting.Doubled);
        }

        // The rest of the line may not be in the buffer yet.
        return (isExhausted || text[last..].ContainsAny('\r', '\n') ? close : -1, Quoting.Doubled);
    }

    private static int NextQuoteInLine(ReadOnlySpan<char> text, int quote)
    {
        int offset = text[(quote + 1)..].IndexOfAny('"', '\n');
        int next = quote + 1 + offset;
        return offset >= 0 && text[next] == '"' ? next : -1;
    }

    private bool EndsCell(ReadOnlySpan<char> text, int close)
    {
        int next = SkipPadding(text, close + 1, isLeading: false);
        return next == text.Length || text[next] == separator || text[next] is '\r' or '\n';
    }

    private static int ClosingQuote(ReadOnlySpan<char> text, int opening)
    {
        for (int at = opening + 1; text[at..].IndexOf('"') is var offset and >= 0; at += offset + 2)
        {
            if (!text[(at + offset + 1)..].StartsWith('"'))
            {
                return at + offset;
            }
        }

        return -1;
    }

    private static int LineBreaks(ReadOnlySpan<char> text) =>
        text.ContainsAny('\r', '\n') ? text.Count('\n') + text.Count('\r') - text.Count("\r\n") : 0;

    private void Add(Cell cell)
    {
        if (cell.Length > LongestCell || Count == MostCells)
        {
            throw TooLarge();
        }

        if (Count == cells.Length)
        {
            Array.Resize(ref cells, 2 * Count);
        }

        cells[Count++] = cell;
    }

    /// <summary>
    /// Unescapes quotation marks and trims, in place. It waits for a whole record, because a partial one is split
    /// again.
    /// </summary>
    private void Clean()
    {
        FilledCount = 0;
        for (int index = 0; index < Count; index++)
        {
            var (start, length, quoting) = cells[index];
            if (quoting != Quoting.None)
            {
                length = Unescape(buffer.AsSpan(start, length), quoting == Quoting.Doubled ? '"' : '\\');
            }

            int stop = start + length;
            while (start < stop && IsPadding(buffer[start]))
            {
                start++;
            }

            while (start < stop && IsPadding(buffer[stop - 1]))
            {
                stop--;
            }

            cells[index] = new(start, stop - start, quoting);
            FilledCount = stop > start ? index + 1 : FilledCount;
        }
    }

    private static int Unescape(Span<char> text, char escape)
    {
        int length = text.IndexOf(escape);
        if (length < 0)
        {
            return text.Length;
        }

        for (int at = length; at < text.Length; at++)
        {
            at += text[at] == escape && text[(at + 1)..].StartsWith('"') ? 1 : 0;
            text[length++] = text[at];
        }

        return length;
    }

    private void Refill()
    {
        int kept = end - position;
        if (kept >= LongestRecord)
        {
            throw TooLarge();
        }

        char[] target = kept == buffer.Length ? new char[Math.Min(2 * kept, LongestRecord)] : buffer;
        Array.Copy(buffer, position, target, 0, kept);
        buffer = target;
        position = 0;
        end = kept + reader.ReadBlock(buffer.AsSpan(kept));
        isExhausted = end < buffer.Length;
    }

    private GlmException UnclosedQuote(int lines) => GlmException.Of(
        $"A quotation mark that opens a cell on line {Line + lines - 1} is never properly closed.",
        $"Close it, or remove it.");

    private GlmException TooLarge() => GlmException.Of(
        $"Line {Line} is past the limits of {MostCells:N0} cells,",
        $"{LongestCell:N0} characters in a cell and {LongestRecord:N0} in a row.",
        $"Look there for a quotation mark that is not closed.");

    private readonly record struct Cell(int Start, int Length, Quoting Quoting);
}
