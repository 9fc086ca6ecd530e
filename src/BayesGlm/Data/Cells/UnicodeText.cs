using System.Text;

namespace BayesGlm.Data.Cells;

/// <summary>Normalises text in a time that grows only with its length.</summary>
internal static class UnicodeText
{
    /// <summary>
    /// Unicode's limit for stream-safe text. Longer runs of accents sort in quadratic time, and no language has any.
    /// </summary>
    private const int MostAccents = 30;

    /// <summary>Joins letters and their accents, which some systems store apart.</summary>
    public static string Composed(ReadOnlySpan<char> text) => Normalized(text.ToString(), NormalizationForm.FormC);

    public static string Normalized(string text, NormalizationForm form) =>
        Ascii.IsValid(text) || !CanNormalize(text) ? text : text.Normalize(form);

    private static bool CanNormalize(string text)
    {
        int accents = 0;
        foreach (Rune rune in text.EnumerateRunes())
        {
            bool isAccent = Rune.GetUnicodeCategory(rune) is UnicodeCategory.NonSpacingMark
                or UnicodeCategory.SpacingCombiningMark or UnicodeCategory.ModifierLetter;
            accents = isAccent ? accents + 1 : 0;

            // Normalize throws on a lone surrogate, which comes here as U+FFFD, and on U+FFFE.
            if (accents > MostAccents || rune.Value is 0xFFFD or 0xFFFE)
            {
                return false;
            }
        }

        return true;
    }
}
