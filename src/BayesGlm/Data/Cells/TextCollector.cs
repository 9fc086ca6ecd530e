using System.Text;

namespace BayesGlm.Data.Cells;

/// <summary>
/// Gathers the cells of one column as a factor. The levels become strings only once they are sorted, so that they lie
/// in memory in that order: with a dictionary of strings, a million identifiers take twice as long.
/// </summary>
internal sealed class TextCollector
{
    private const int LargestBlock = 1 << 20;

    private readonly List<char[]> blocks = [[]];
    private readonly List<(int Block, int Start, int Length)> levels = [];
    private readonly List<int> codes = [];

    // An open hash table, at most half full. A slot has one more than its level's code, and 0 if it is free.
    private (int Hash, int Number)[] slots = new (int, int)[4];
    private int usedInBlock;

    public void Add(ReadOnlySpan<char> cell) => codes.Add(cell.IsEmpty ? -1 : CodeOf(cell));

    /// <summary>The factor, with each level that is not ASCII respelled. Levels that then agree are one.</summary>
    public FactorVariable ToFactor(string name, Func<string, string> respell)
    {
        if (!blocks.TrueForAll(block => Ascii.IsValid(block)))
        {
            string[] respelled = [.. Enumerable.Range(0, levels.Count).Select(code => respell(Level(code).ToString()))];
            return Factors.FromCodes(name, [.. codes], respelled);
        }

        // Finding all the places first lets the reads from memory overlap.
        int[] order = OrdinalSort.Order(levels.Count, Level, isAscii: true);
        var places = Array.ConvertAll(order, code => levels[code]);
        string[] sorted = Array.ConvertAll(places, place => new string(blocks[place.Block], place.Start, place.Length));
        return Factors.InOrder(name, [.. codes], order, sorted);
    }

    private ReadOnlySpan<char> Level(int code)
    {
        var (block, start, length) = levels[code];
        return blocks[block].AsSpan(start, length);
    }

    private int CodeOf(ReadOnlySpan<char> cell)
    {
        int hash = string.GetHashCode(cell), mask = slots.Length - 1, at = hash & mask;
        for (; slots[at].Number > 0; at = (at + 1) & mask)
        {
            if (slots[at].Hash == hash && cell.SequenceEqual(Level(slots[at].Number - 1)))
            {
                return slots[at].Number - 1;
            }
        }

        Keep(cell);
        slots[at] = (hash, levels.Count);
        if (2 * levels.Count > slots.Length)
        {
            Grow();
        }

        return levels.Count - 1;
    }

    private void Keep(ReadOnlySpan<char> cell)
    {
        if (usedInBlock + cell.Length > blocks[^1].Length)
        {
            blocks.Add(new char[Math.Max(cell.Length, Math.Min(2 * blocks[^1].Length, LargestBlock))]);
            usedInBlock = 0;
        }

        cell.CopyTo(blocks[^1].AsSpan(usedInBlock));
        levels.Add((blocks.Count - 1, usedInBlock, cell.Length));
        usedInBlock += cell.Length;
    }

    private void Grow()
    {
        var old = slots;
        slots = new (int, int)[2 * old.Length];
        int mask = slots.Length - 1;
        foreach (var slot in old)
        {
            if (slot.Number == 0)
            {
                continue;
            }

            int at = slot.Hash & mask;
            while (slots[at].Number > 0)
            {
                at = (at + 1) & mask;
            }

            slots[at] = slot;
        }
    }
}
