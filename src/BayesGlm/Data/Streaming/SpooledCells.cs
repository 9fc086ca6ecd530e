using System.Buffers;

namespace BayesGlm.Data.Streaming;

/// <summary>
/// One column's cells in the temporary file. A listed cell is its code, and a missing one -1. Any other is written out
/// beside its batch, and has -2 less its length for a code.
/// </summary>
internal sealed class SpooledCells(string name, bool listsAll, ArrayFile file, int batchRows)
{
    private readonly Dictionary<int, (long Position, int Length)> unlisted = [];
    private ArrayBufferWriter<char>? pending;
    private CellTally? tally = new(name, listsAll);

    // A finished list waits in the file, or a thousand partitions would each keep theirs in memory.
    private (long Facts, long Text, int Count, int Length) list;

    public SpooledArray<int> Codes { get; } = new(file, batchRows);

    public bool IsPartial => tally?.IsPartial ?? CellTally.IsPartialList(list.Count, listsAll);

    public void AddMissing() => Append(-1);

    public void Add(ReadOnlySpan<char> cell, double number = 0)
    {
        int code = tally!.Add(cell, Codes.Length, number);
        if (code < 0)
        {
            (pending ??= new()).Write(cell);
            code = -2 - cell.Length;
        }

        Append(code);
    }

    public void Finish()
    {
        if (tally?.ToArray() is not { } cells)
        {
            return;
        }

        Codes.Finish();
        WriteUnlisted();
        string text = string.Concat(cells.Select(cell => cell.Text));
        Facts[] facts =
            Array.ConvertAll(cells, cell => new Facts(cell.Text.Length, cell.Number, cell.FirstRow, cell.Count));
        list = (file.Append<Facts>(facts), file.Append(text.AsSpan()), facts.Length, text.Length);
        (tally, pending) = (null, null);
    }

    /// <summary>The listed cells, by their codes.</summary>
    public Cell[] Listed()
    {
        var facts = new Facts[list.Count];
        file.Read<Facts>(list.Facts, facts);
        Func<int, string> next = Pieces(list.Text, list.Length);
        return Array.ConvertAll(facts, cell => new Cell(next(cell.Length), cell.Number, cell.FirstRow, cell.Count));
    }

    /// <summary>The cells of a batch, with null for a missing one.</summary>
    public string?[] Texts(int batch, Cell[] listed)
    {
        var (position, length) = unlisted.GetValueOrDefault(batch);
        Func<int, string> next = Pieces(position, length);
        return Array.ConvertAll(Codes.Read(batch), code =>
            code >= 0 ? listed[code].Text : code == -1 ? null : next(-2 - code));
    }

    /// <summary>Gives the next piece, of any length, of some text in the file.</summary>
    private Func<int, string> Pieces(long position, int length)
    {
        char[] text = new char[length];
        file.Read<char>(position, text);
        int end = 0;
        return count => new(text, (end += count) - count, count);
    }

    private void Append(int code)
    {
        Codes.Add(code);
        if (pending is not null && Codes.Length % batchRows == 0)
        {
            WriteUnlisted();
        }
    }

    private void WriteUnlisted()
    {
        if (pending is { WrittenCount: > 0 })
        {
            unlisted[Codes.BatchCount - 1] = (file.Append(pending.WrittenSpan), pending.WrittenCount);
            pending.ResetWrittenCount();
        }
    }

    private readonly record struct Facts(long Size, double Number, long FirstRow, long Count)
    {
        public int Length => (int)Size;
    }
}
