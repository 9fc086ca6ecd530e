using System.Collections.Frozen;

namespace BayesGlm.Data.Csv;

/// <summary>The spellings of a missing value, in any case.</summary>
internal sealed class MissingWords(IEnumerable<string> words)
{
    private readonly FrozenSet<string>.AlternateLookup<ReadOnlySpan<char>> lookup =
        words.Select(word => word.Trim()).ToFrozenSet(StringComparer.OrdinalIgnoreCase).GetAlternateLookup<ReadOnlySpan<char>>();

    public bool Contains(ReadOnlySpan<char> cell) => cell.IsEmpty || lookup.Contains(cell);
}
