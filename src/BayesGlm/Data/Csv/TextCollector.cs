using System.Text;

namespace BayesGlm.Data.Csv;

/// <summary>Gathers the cells of one column as a factor, making a string only for each new level.</summary>
internal sealed class TextCollector
{
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> seen =
        new Dictionary<string, int>(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();

    private readonly List<string> levels = [];
    private readonly List<int> codes;

    public TextCollector(int missingSoFar) => codes = [.. Enumerable.Repeat(-1, missingSoFar)];

    /// <summary>Joins letters and their accents, which some systems store apart.</summary>
    public static string Composed(ReadOnlySpan<char> text) => Normalized(text.ToString(), NormalizationForm.FormC);

    /// <summary>Leaves alone the text on which <see cref="string.Normalize()"/> would throw.</summary>
    public static string Normalized(string text, NormalizationForm form) =>
        Ascii.IsValid(text) || text.EnumerateRunes().Any(rune => rune.Value is 0xFFFD or 0xFFFE) ? text : text.Normalize(form);

    public void AddMissing() => codes.Add(-1);

    public void Add(ReadOnlySpan<char> cell)
    {
        if (!seen.TryGetValue(cell, out int code))
        {
            string level = Composed(cell);
            if (!seen.Dictionary.TryGetValue(level, out code))
            {
                seen.Dictionary[level] = code = levels.Count;
                levels.Add(level);
            }

            seen[cell] = code;
        }

        codes.Add(code);
    }

    public FactorVariable ToFactor(string name) => Factors.Sorted(name, [.. codes], [.. levels], StringComparer.Ordinal, level => level);
}
