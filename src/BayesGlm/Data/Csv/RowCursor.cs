using BayesGlm.Data.Decoding;
using BayesGlm.Data.Guessing;

namespace BayesGlm.Data.Csv;

/// <summary>Steps through the rows of a table, past the other lines among them, and keeps account of those.</summary>
internal sealed class RowCursor : IDisposable
{
    private const int LongestFooter = 100;

    private readonly CsvTokenizer tokens;
    private readonly CsvLayout layout;
    private readonly LineKinds kinds;
    private readonly CancellationToken cancellation;
    private readonly Dictionary<LineKind, (long Line, string Start, long Count)> skipped = [];

    // Remarks wait here until it is known whether a row follows them.
    private readonly Queue<Remark> remarks = [];
    private Remark? released;
    private bool isRowWaiting;
    private bool followsGap;
    private long gaps;

    public RowCursor(TextSource source, CsvLayout layout, LineKinds kinds, CancellationToken cancellation)
    {
        this.layout = layout;
        this.kinds = kinds;
        this.cancellation = cancellation;
        tokens = new(source.Open(), layout.Separator);
        tokens.SkipLines(layout.FirstLine - 1);
        if (layout.HasHeader)
        {
            tokens.Read();
        }
    }

    /// <summary>The index of the current row, from 0.</summary>
    public long Row { get; private set; } = -1;

    /// <summary>The number of its cells up to the last that is not empty.</summary>
    public int FilledCount => released?.Filled ?? tokens.FilledCount;

    public long CharactersRead => tokens.CharactersRead;

    /// <summary>The row below the table's only empty line, if it has just one.</summary>
    public long? RowAfterGap { get; private set; }

    /// <summary>The rows that stop short of the last named column.</summary>
    public List<ShortRow> ShortRows { get; } = [];

    public ReadOnlySpan<char> this[int column] => released is { Cells: var cells } ? cells[column] : tokens[column];

    public bool IsQuoted(int column) => released is not null || tokens.IsQuoted(column);

    public void Dispose() => tokens.Dispose();

    public bool MoveNext()
    {
        if (!isRowWaiting && !FindRow())
        {
            return false;
        }

        Row++;
        remarks.TryDequeue(out released);
        isRowWaiting = released is not null;
        CheckWidth(released?.Cells.Length ?? tokens.Count, released?.Line ?? tokens.Line);
        return true;
    }

    /// <summary>A sentence for each kind of line that was skipped.</summary>
    public IEnumerable<(LineKind Kind, string Note)> Notes() => skipped.Select(pair =>
    {
        var (line, start, count) = pair.Value;
        string what = pair.Key switch
        {
            LineKind.Comment => "a comment",
            LineKind.Rule => "a ruled line",
            LineKind.Units => "a row of units",
            LineKind.RepeatedHeader => "a repeat of the header",
            _ => "a footer",
        };
        string more = count > 1 ? Invariant($", with {count - 1} more") : "";
        string note = Invariant($"Line {line}, which starts with {Quoted.Text(start)}, is skipped as {what}{more}.");
        return (pair.Key, note);
    });

    private bool FindRow()
    {
        while (tokens.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            LineKind kind = kinds.Of(tokens, isFirst: Row < 0, followsGap);
            if (kind == LineKind.Row || (kind == LineKind.Remark && remarks.Count == LongestFooter))
            {
                if (followsGap && Row >= 0)
                {
                    gaps++;
                    RowAfterGap = gaps == 1 ? Row + 1 : null;
                }

                followsGap = false;
                return true;
            }

            followsGap |= kind == LineKind.Empty;
            if (kind == LineKind.Remark)
            {
                string[] cells = [.. Enumerable.Range(0, tokens.Count).Select(column => tokens[column].ToString())];
                remarks.Enqueue(new(cells, tokens.FilledCount, tokens.Line));
            }
            else if (kind != LineKind.Empty)
            {
                Skip(kind, tokens.Line, tokens[0].ToString());
            }
        }

        while (remarks.TryDequeue(out var footer))
        {
            Skip(LineKind.Remark, footer.Line, footer.Cells.First(cell => cell.Length > 0));
        }

        return false;
    }

    private void Skip(LineKind kind, long line, string start) =>
        skipped[kind] = skipped.TryGetValue(kind, out var first)
            ? first with { Count = first.Count + 1 }
            : (line, start, 1);

    /// <summary>
    /// Rows may differ from the header in their trailing separators, and may stop short, unless that is likely to hide
    /// a shift of the cells.
    /// </summary>
    private void CheckWidth(int count, long line)
    {
        if (count == layout.Names.Length || (count >= layout.NamedCount && FilledCount <= layout.NamedCount))
        {
            return;
        }

        if (count < layout.NamedCount && layout.Separator != ' ')
        {
            ShortRows.Add(new(Row, line, count));
            return;
        }

        string remedy = count > layout.Names.Length
            ? "Put quotation marks around any cell that contains the separator, such as a number with a decimal comma."
            : Invariant($"Complete it or, if the table ends above it, set CsvOptions.RowLimit to {Row}.");
        throw GlmException.Of(
            $"Line {line}, which starts with {Quoted.Text(this[0].ToString())},",
            $"has {count} {(count == 1 ? "cell" : "cells")},",
            $"but line {layout.FirstLine} has {layout.Names.Length}. {remedy}",
            $"If the separator or the header was misjudged, set CsvOptions.Separator or CsvOptions.SkipLines.");
    }

    private sealed record Remark(string[] Cells, int Filled, long Line);
}

/// <summary>A row that stops short of the last named column, its line, and its number of cells.</summary>
internal readonly record struct ShortRow(long Row, long Line, int Count);
