using BayesGlm.Data.Cells;

namespace BayesGlm.Data.Columns;

/// <summary>
/// Checks a column that its source declares to be text. It stays a factor, as postcodes must, so what would refuse a
/// file's column only warns.
/// </summary>
internal static class DeclaredText
{
    private const string AsFactor =
        "If the values are categories, say so with factor() in the formula or Dataset.WithFactor.";

    public static StoredColumn Check(FactorVariable text) => Caution(text) is { } caution
        ? new(text) { Caution = $"{caution} {AsFactor}", Reinterpret = Check }
        : new(text);

    /// <summary>A text as a file's cell would have it: without padding, and null if nothing else is there.</summary>
    public static string? Trimmed(string? text) => text?.Trim() is { Length: > 0 } trimmed ? trimmed : null;

    /// <summary>The text as numbers, without the unit that they share.</summary>
    public static StoredColumn ToNumbers(FactorVariable text, char? decimalMark)
    {
        var survey = Present(text);
        var numbers = new NumberColumn(survey, new(decimalMark));
        if (numbers.Stray is { } stray)
        {
            string unit = numbers.Unit.Unit == "" ? "" : $" in {Quoted.Text(numbers.Unit.Unit)}";
            throw GlmException.Of(
                $"{survey.Subject} has {stray}, which is not a number{unit}.",
                $"Correct it, or remove its rows with Dataset.Where.");
        }

        return numbers.Doubt is { } doubt
            ? throw new GlmException($"{doubt} Give Dataset.WithNumbers the decimal mark.")
            : numbers.ToColumn();
    }

    /// <summary>The levels but for NA and the like.</summary>
    public static LevelSurvey Present(FactorVariable text) =>
        new(Factors.WithoutLevels(text, Array.FindAll(text.Levels, level => MissingWords.Default.Contains(level))));

    private static string? Caution(FactorVariable text)
    {
        var survey = Present(text);
        bool hasMarkers = survey.Text != text;
        if (AreMeasurements(survey, hasMarkers))
        {
            return $"{ReadsAs("measurements")} Dataset.WithNumbers converts them to numbers.";
        }

        if (DateText.AreDates(survey))
        {
            return $"{ReadsAs("dates")} {DateText.WayIntoFormula(text.Name)}";
        }

        if (hasMarkers && Marker(new(text), survey) is { } marker)
        {
            return $"{survey.Subject} has the level {Quoted.Text(marker)}, which may stand for a missing value. "
                + "If so, make it null.";
        }

        return CategoryChecks.Error(survey) ?? CategoryChecks.Placeholder(survey)
            ?? CategoryChecks.Units(survey) ?? CategoryChecks.NearDuplicates(survey);

        string ReadsAs(string kind) => $"{survey.Subject} is text, so a model takes it for a factor, "
            + $"but its levels read as {kind}, such as {survey.Levels[0]}.";
    }

    private static string? Marker(LevelSurvey all, LevelSurvey present)
    {
        string[] others = [.. present.Sample.Select(level => level.Text)];
        bool IsMarker(string level) =>
            MissingWords.Default.Contains(level) && MissingWords.Default.IsMissingAmong(level, others);
        return all.Levels.Select(level => level.Text).FirstOrDefault(level => level == "" || IsMarker(level));
    }

    /// <summary>Codes are digits alone: a few small ones, or many that have one length or leading zeros.</summary>
    private static bool AreMeasurements(LevelSurvey survey, bool hasMarkers)
    {
        static bool IsNumber(string text) =>
            Amount.Of(text) is { Unit: "" } or { IsMoney: true } or { IsPercent: true } && text.Any(char.IsDigit);
        if (!survey.MostRows(IsNumber))
        {
            return false;
        }

        string[] numbers = [.. survey.Sample.Select(level => level.Text).Where(IsNumber)];
        if (!numbers.All(number => number.All(char.IsDigit)))
        {
            return true;
        }

        bool haveOneLength = numbers.All(number => number.Length == numbers[0].Length && number.Length > 3);
        bool areCodes = haveOneLength || numbers.Any(number => number is ['0', _, ..]);
        return !areCodes && (hasMarkers || numbers.Length < survey.Sample.Length || survey.MostlyDiffer);
    }
}
