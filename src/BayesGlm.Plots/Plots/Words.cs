using System.Globalization;
using System.Text;
using BayesGlm.Text;

namespace BayesGlm.Plots;

/// <summary>The text of a plot, alike in every culture.</summary>
internal static class Words
{
    /// <summary>
    /// A user's text as one line that XML can hold. A long one loses its middle: levels often differ only at the end.
    /// </summary>
    public static string Of(string text, int most = 36)
    {
        // Runes replace half a surrogate pair, on which the text shaper would fail.
        var runes = TextTable.Clean(text.ReplaceLineEndings(" "))
            .EnumerateRunes()
            .Select(rune => rune.Value is 0xFFFE or 0xFFFF ? Rune.ReplacementChar : rune);
        var line = new StringInfo(string.Concat(runes));
        int length = line.LengthInTextElements;
        int end = most / 3;
        return length <= most
            ? line.String
            : $"{line.SubstringByTextElements(0, most - end - 1)}…{line.SubstringByTextElements(length - end)}";
    }

    /// <summary>A user's text as up to three short lines, broken at spaces where there are any.</summary>
    public static string Lines(string text, int width)
    {
        List<string> lines = [];
        foreach (string word in Of(text, 3 * width).Split(' '))
        {
            if (lines.Count == 3 || (lines.Count > 0 && lines[^1].Length + word.Length < width))
            {
                lines[^1] += $" {word}";
            }
            else
            {
                lines.Add(word);
            }
        }

        return string.Join('\n', lines.Select(line => Of(line, width)));
    }

    /// <summary>A number to so many significant digits, written out in full unless it is very large or small.</summary>
    public static string Number(double value, int digits = 3)
    {
        if (!double.IsFinite(value))
        {
            return TextTable.Number(value);
        }

        double rounded = double.Parse(TextTable.Number(value, digits), CultureInfo.InvariantCulture) + 0;
        string format = Math.Abs(rounded) is 0 or (>= 1e-4 and < 1e10) ? "#,0.################" : "0.############e0";
        return rounded.ToString(format, CultureInfo.InvariantCulture).Replace('-', '−');
    }

    public static string Count(int count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public static string Percent(double share) => Number(100 * share, 6) + "%";
}
