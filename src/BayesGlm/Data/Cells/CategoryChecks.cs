using System.Text;
using System.Text.RegularExpressions;
using static BayesGlm.Data.Cells.LevelSurvey;

namespace BayesGlm.Data.Cells;

/// <summary>
/// The signs that text is not the categories that it would pass for. Each gives a sentence, or null; the remedy depends
/// on the source.
/// </summary>
internal static partial class CategoryChecks
{
    // Such as 12.5 kg, $1,200, 40%, (15), <0.5, NOK 12.50 and Fortran's 1.5D+02.
    [GeneratedRegex(@"^([-+(<>~\p{Sc} ]{0,4}\d[\d.,\s]{0,30}[^\d]{0,12}"
        + @"|\p{L}{1,3}\.?\s\d[\d,.' ]{0,20}[.,]\d\d"
        + @"|-?\d?\.\d+[Dd][-+]\d+)$")]
    private static partial Regex DecoratedNumber { get; }

    // Such as #REF!, #DIV/0!, #¿NOMBRE?, #NV, #N/D and Err:502, and a cell too narrow to show its value.
    [GeneratedRegex(@"^(#[¡¿]?\p{Lu}[\p{Lu}/0_. ]{1,20}[!?]|#NV|#\p{Lu}/\p{Lu}|#{4,}|Err:\d{3})$")]
    private static partial Regex SpreadsheetError { get; }

    public static bool IsSpreadsheetError(ReadOnlySpan<char> cell) =>
        cell is ['#' or 'E', ..] && SpreadsheetError.IsMatch(cell);

    public static string? Error(LevelSurvey survey) =>
        survey.Text.Levels.Any(level => IsSpreadsheetError(level))
        && Array.FindIndex(survey.Levels, level => IsSpreadsheetError(level.Text)) is >= 0 and int first
            ? $"{survey.Subject} has {survey.Levels[first]}, which is a spreadsheet's error."
            : null;

    /// <summary>The cells that are not numbers, in a column where most are.</summary>
    public static Level[] Strays(LevelSurvey survey, char? givenMark)
    {
        // Inf does not count, or a column of "inf" and "sup" would pass for numbers.
        static bool Counts(Level level, char mark) => level.Reads(mark) && level.Text.Any(char.IsDigit);
        char mark = givenMark ?? ".,".MaxBy(mark => RowCount(survey.Sample.Where(level => Counts(level, mark))));
        if (10 * survey.Sample.Count(level => Counts(level, mark)) < survey.Sample.Length)
        {
            return [];
        }

        Level[] numbers = Array.FindAll(survey.Levels, level => Counts(level, mark));
        Level[] strays = Array.FindAll(survey.Levels, level => !level.Reads(mark));
        if (!survey.MostlyDiffer && strays.All(level => level.Text is [>= '0' and <= '9', .., '+']))
        {
            // 0, 1, 2 and 3+ are bands.
            return [];
        }

        return RowCount(numbers) > RowCount(strays) || (numbers.Length >= 3 && numbers.Length > strays.Length)
            ? strays
            : [];
    }

    public static string? Units(LevelSurvey survey) =>
        survey.MostlyDiffer
        && 10 * survey.Sample.Count(level => DecoratedNumber.IsMatch(level.Text)) > 8 * survey.Sample.Length
        && Array.FindIndex(survey.Sample, level => !NumberText.IsNumber(level.Text)) is >= 0 and int first
            ? $"{survey.Subject} holds numbers with units or signs, such as {survey.Sample[first]}."
            : null;

    /// <summary>A level that people type for "not known". A dash beside a plus is a sign.</summary>
    public static string? Placeholder(LevelSurvey survey)
    {
        bool hasSigns = survey.Sample.Any(level => level.Text.StartsWith('+'));
        string? found = survey.Sample.Select(level => level.Text).FirstOrDefault(text =>
            text is "?" or ".." or "..." or "n.a." or "N.A." or "n.a" or "k.A."
            || (!hasSigns && text is "-" or "--" or "\u2013" or "\u2014"));
        return found is null
            ? null
            : $"{survey.Subject} has the level {Quoted.Text(found)}, which may stand for a missing value.";
    }

    public static string? NearDuplicates(LevelSurvey survey)
    {
        if (AreTypedOneWay(survey.Text.Levels))
        {
            return null;
        }

        var first = new Dictionary<string, int>(survey.Levels.Length, StringComparer.OrdinalIgnoreCase);
        foreach (var (index, level) in survey.Levels.Index())
        {
            string key = Simplified(level.Text);
            if (!first.TryAdd(key, index))
            {
                Level earlier = survey.Levels[first[key]];
                string difference = level.Text.Equals(earlier.Text, StringComparison.OrdinalIgnoreCase)
                    ? "case"
                    : "how they are typed";
                return $"{survey.Subject} has {earlier} and {level}, which differ only in {difference}.";
            }
        }

        return null;
    }

    private static string Simplified(string level)
    {
        string text = UnicodeText.Normalized(level, NormalizationForm.FormKC).TrimEnd('.');
        bool hasSpaces = text.AsSpan().ContainsAnyInRange('\0', ' ');
        return hasSpaces ? string.Join(' ', text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)) : text;
    }

    /// <summary>
    /// A quick proof for identifiers: ASCII with no space, no final full stop and no letter in both cases.
    /// </summary>
    private static bool AreTypedOneWay(string[] levels)
    {
        Span<bool> seen = stackalloc bool[128];
        foreach (string level in levels)
        {
            if (level.AsSpan().ContainsAnyExceptInRange('!', '~') || level.EndsWith('.'))
            {
                return false;
            }

            foreach (char c in level)
            {
                seen[c] = true;
            }
        }

        for (char letter = 'a'; letter <= 'z'; letter++)
        {
            if (seen[letter] && seen[char.ToUpperInvariant(letter)])
            {
                return false;
            }
        }

        return true;
    }
}
