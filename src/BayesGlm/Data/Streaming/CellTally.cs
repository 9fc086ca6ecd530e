using System.Runtime.InteropServices;

namespace BayesGlm.Data.Streaming;

/// <summary>One of the different cells of a column.</summary>
/// <param name="Text">The cell.</param>
/// <param name="Number">What it stands for, if its source has said so; otherwise 0.</param>
/// <param name="FirstRow">Where it first appears.</param>
/// <param name="Count">How many rows have it.</param>
internal record struct Cell(string Text, double Number, long FirstRow, long Count);

/// <summary>The different cells of a column, coded in order of appearance.</summary>
internal sealed class CellTally
{
    private readonly List<Cell> cells = [];
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> codes =
        new Dictionary<string, int>(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();

    public int Count => cells.Count;

    public int CodeOf(ReadOnlySpan<char> text, long row, double number = 0)
    {
        if (!codes.TryGetValue(text, out int code))
        {
            cells.Add(new(text.ToString(), number, row, 0));
            codes.Dictionary.Add(cells[^1].Text, code = cells.Count - 1);
        }

        return code;
    }

    public void CountRows(int code, long rows = 1) => CollectionsMarshal.AsSpan(cells)[code].Count += rows;

    public Cell[] ToArray() => [.. cells];

    /// <summary>Where each cell lies in a longer list, or -1.</summary>
    public int[] IndicesIn(string[] all)
    {
        int[] indices = new int[cells.Count];
        Array.Fill(indices, -1);
        foreach (var (index, text) in all.Index())
        {
            if (codes.Dictionary.TryGetValue(text, out int code))
            {
                indices[code] = index;
            }
        }

        return indices;
    }

    /// <summary>The cells of two runs of rows, the second of which starts at the given row.</summary>
    public static Cell[] Join(Cell[] earlier, Cell[] later, long start)
    {
        List<Cell> all = [.. earlier];
        var fresh = later.Index().ToDictionary(cell => cell.Item.Text, cell => cell.Index, StringComparer.Ordinal);
        foreach (ref Cell cell in CollectionsMarshal.AsSpan(all))
        {
            cell.Count += fresh.Remove(cell.Text, out int index) ? later[index].Count : 0;
        }

        var added = later.Where(cell => fresh.ContainsKey(cell.Text));
        return [.. all, .. added.Select(cell => cell with { FirstRow = start + cell.FirstRow })];
    }
}
