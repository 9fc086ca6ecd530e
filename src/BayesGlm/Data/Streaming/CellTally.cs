using System.Runtime.InteropServices;
using BayesGlm.Data.Cells;

namespace BayesGlm.Data.Streaming;

/// <summary>One of the different cells of a column.</summary>
/// <param name="Text">The cell.</param>
/// <param name="Number">What it stands for, if its source has said so; otherwise 0.</param>
/// <param name="FirstRow">Where it first appears.</param>
/// <param name="Count">How many rows have it, or a cell that it stands for.</param>
internal record struct Cell(string Text, double Number, long FirstRow, long Count);

/// <summary>
/// The different cells of a column, coded in order of appearance. Once it has listed more than a factor could use, it
/// lists only one cell of each new shape, which is enough to tell numbers, dates and strays.
/// </summary>
internal sealed class CellTally(string column, bool listsAll)
{
    /// <summary>More than the coefficients that a model may have.</summary>
    public const int MostListed = 8_192;

    /// <summary>About the bytes that a level takes by the time that a model has it.</summary>
    private const int BytesOfLevel = 256;

    private static readonly long MostInMemory = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / BytesOfLevel;

    private readonly List<Cell> cells = [];
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> codes = NewTable();
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> shapes = NewTable();

    /// <summary>Whether some cells may be unlisted.</summary>
    public bool IsPartial => IsPartialList(cells.Count, listsAll);

    public static bool IsPartialList(int count, bool listsAll) => !listsAll && count > MostListed;

    /// <summary>Counts some rows with a cell, and gives its code; -1 if it is not listed.</summary>
    public int Add(ReadOnlySpan<char> text, long firstRow, double number = 0, long rows = 1)
    {
        if (codes.TryGetValue(text, out int code))
        {
            CollectionsMarshal.AsSpan(cells)[code].Count += rows;
            return code;
        }

        if (!listsAll && cells.Count >= MostListed && IsStoodFor(text, rows))
        {
            return -1;
        }

        if (cells.Count >= MostInMemory)
        {
            throw GlmException.Of(
                $"Column {Quoted.Text(column)} has over {cells.Count:N0} different values, and their list does not",
                $"fit in memory. Use coarser groups, or allow the process more memory.");
        }

        cells.Add(new(text.ToString(), number, firstRow, rows));
        return codes.Dictionary[cells[^1].Text] = cells.Count - 1;
    }

    public Cell[] ToArray() => [.. cells];

    /// <summary>The cells of two runs of rows, the second of which starts at the given row.</summary>
    public static Cell[] Join(string column, bool listsAll, Cell[] earlier, Cell[] later, long start)
    {
        var tally = new CellTally(column, listsAll);
        Array.ForEach(earlier, cell => tally.Add(cell.Text, cell.FirstRow, cell.Number, cell.Count));
        Array.ForEach(later, cell => tally.Add(cell.Text, start + cell.FirstRow, cell.Number, cell.Count));
        return tally.ToArray();
    }

    private static Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> NewTable() =>
        new Dictionary<string, int>(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();

    /// <summary>Counts the rows under an earlier cell of their shape. False if this cell is to be listed.</summary>
    private bool IsStoodFor(ReadOnlySpan<char> text, long rows)
    {
        ReadOnlySpan<char> shape = CellShape.Of(text, stackalloc char[CellShape.Longest]);
        if (shapes.TryGetValue(shape, out int witness))
        {
            CollectionsMarshal.AsSpan(cells)[witness].Count += rows;
            return true;
        }

        return cells.Count >= 2 * MostListed || !shapes.TryAdd(shape, cells.Count);
    }
}
