namespace BayesGlm.Data.Csv;

/// <summary>The spellings of a missing value, in any case.</summary>
internal sealed class MissingWords(IReadOnlyList<string> words)
{
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> lookup =
        words.Select(word => word.Trim()).ToHashSet(StringComparer.OrdinalIgnoreCase).GetAlternateLookup<ReadOnlySpan<char>>();

    private readonly bool anyEndsInDigit = words.Any(word => word.Trim() is [.., >= '0' and <= '9']);

    // The test of the last character spares most numbers the look-up.
    public bool Contains(ReadOnlySpan<char> cell) => cell.IsEmpty || ((anyEndsInDigit || !char.IsAsciiDigit(cell[^1])) && lookup.Contains(cell));
}
