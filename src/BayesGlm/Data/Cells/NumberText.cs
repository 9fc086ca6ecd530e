using System.Buffers;
using csFastFloat;

namespace BayesGlm.Data.Cells;

/// <summary>Reads numbers as people write them, whatever the current culture.</summary>
internal static class NumberText
{
    /// <summary>From here on, neighbouring whole numbers share a double.</summary>
    public const long FirstInexactInteger = 1L << 53;

    private const int LongestRespelled = 64;

    // The full-width forms of + , - . / and the digits.
    private const char FirstWide = '\uFF0B';
    private const char LastWide = '\uFF19';

    private static readonly SearchValues<char> GroupMarks = SearchValues.Create(".,'\u2019 \u00A0\u2009\u202F");

    /// <summary>Whether the text is a number with either decimal mark.</summary>
    public static bool IsNumber(string text) => TryParse(text, '.', out _) || TryParse(text, ',', out _);

    public static bool TryParse(ReadOnlySpan<char> text, char decimalMark, out double value) =>
        TryParsePlain(text, decimalMark, out value) || TryParseGrouped(Narrowed(text), decimalMark, out value);

    /// <summary>
    /// The text with any full-width digits and marks, which East Asian keyboards type, in their ASCII forms.
    /// </summary>
    public static ReadOnlySpan<char> Narrowed(ReadOnlySpan<char> text) => text.ContainsAnyInRange(FirstWide, LastWide)
        ? Array.ConvertAll(text.ToArray(), c => c is >= FirstWide and <= LastWide ? (char)(c - FirstWide + '+') : c)
        : text;

    /// <summary>A number with no groups. csFastFloat rounds as double.Parse does, in a seventh of the time.</summary>
    public static bool TryParsePlain(ReadOnlySpan<char> text, char decimalMark, out double value)
    {
        value = 0;
        return !text.IsEmpty
            && FastDoubleParser.TryParseDouble(text, out int used, out value, NumberStyles.Float, decimalMark)
            && used == text.Length
            && !double.IsNaN(value);
    }

    /// <summary>
    /// Accepts a typographic minus, and one kind of mark between groups of digits if the groups are well formed.
    /// </summary>
    private static bool TryParseGrouped(ReadOnlySpan<char> text, char decimalMark, out double value)
    {
        value = 0;
        if (text.IsEmpty || text.Length > LongestRespelled)
        {
            return false;
        }

        Span<char> plain = stackalloc char[LongestRespelled];
        bool isNegative = text[0] is '-' or '\u2212';
        plain[0] = isNegative ? '-' : '+';
        text = isNegative || text[0] == '+' ? text[1..] : text;
        var whole = text.IndexOf(decimalMark) is var mark and >= 0 ? text[..mark] : text;
        int firstGroup = whole.IndexOfAny(GroupMarks);
        if (firstGroup >= 0 && !IsWellGrouped(whole, whole[firstGroup]))
        {
            return false;
        }

        int length = 1;
        for (int at = 0; at < text.Length && length < plain.Length; at++)
        {
            if (at >= whole.Length || !GroupMarks.Contains(text[at]))
            {
                plain[length++] = text[at];
            }
        }

        return length < plain.Length && TryParsePlain(plain[..length], decimalMark, out value);
    }

    /// <summary>Groups of three, as in 1,234,567, or the Indian 12,34,567.</summary>
    private static bool IsWellGrouped(ReadOnlySpan<char> whole, char groupMark)
    {
        int innerLength = 0;
        foreach (Range range in whole.Split(groupMark))
        {
            var group = whole[range];
            bool isFirst = range.Start.Value == 0, isLast = range.End.Value == whole.Length;
            if (!isFirst && innerLength == 0)
            {
                innerLength = groupMark == ',' && group.Length == 2 ? 2 : 3;
            }

            int wanted = isLast ? 3 : innerLength;
            bool fits = isFirst ? group is [not '0', ..] and { Length: <= 3 } : group.Length == wanted;
            if (!fits || group.ContainsAnyExceptInRange('0', '9'))
            {
                return false;
            }
        }

        return true;
    }
}
