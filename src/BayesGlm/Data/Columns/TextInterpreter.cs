using BayesGlm.Data.Cells;
using static BayesGlm.Data.Cells.LevelSurvey;

namespace BayesGlm.Data.Columns;

/// <summary>
/// Decides what a column of a file is: logical, numbers, dates, a factor, or text that must not pass for a factor.
/// </summary>
internal sealed class TextInterpreter(NumberStyle style, MissingWords missing)
{
    private const string AsFactor =
        "If the values are categories, use factor() in the formula or list the column in CsvOptions.TextColumns.";
    private const string CorrectCell = "the cell, or list its text in CsvOptions.MissingValues.";

    private static readonly string[] TrueWords = ["TRUE", "T", "WAHR", "VRAI", "VERDADERO"];
    private static readonly string[] FalseWords = ["FALSE", "F", "FALSCH", "FAUX", "FALSO"];
    private static readonly string[][] Answers = [["no", "yes"], ["n", "y"]];

    /// <summary>
    /// The label that a cell gets in a column that is read as numbers or as logical values: 1 for 01, and FALSE for F.
    /// </summary>
    public static string Respelled(string cell) => Truth(cell) switch
    {
        bool truth => FactorVariable.LogicalLevels[truth ? 1 : 0],
        null => NumberText.TryParse(cell, '.', out double number) ? Factors.Label(number) : cell,
    };

    public StoredColumn Interpret(FactorVariable cells)
    {
        string[] markers = Array.FindAll(cells.Levels, level => missing.Contains(level));
        var survey = new LevelSurvey(Factors.WithoutLevels(cells, markers));

        // With no number beside them, .c and .h are the kinds of files.
        bool mayBeLevels = survey.Sample is [] && markers.Any(marker => !missing.IsMissingAmong(marker, []));
        var column = mayBeLevels
            ? null
            : AsLogical(survey) ?? AsAnswers(survey) ?? AsNumbers(survey) ?? AsDates(survey);
        if (column is not null)
        {
            string? special = Array.Find(markers, marker => MissingWords.IsSpecial(marker));
            return column.Noting(special is null ? [] : [MissingWords.Note(cells.Name, special)]);
        }

        var text = AsText(cells, markers);
        return AsCategories(markers is [] ? survey : new((FactorVariable)text.Variable), survey).Noting(text.Notes);
    }

    /// <summary>A factor of the cells as they stand, but for those that mark missing values.</summary>
    public StoredColumn AsText(FactorVariable cells) =>
        AsText(cells, Array.FindAll(cells.Levels, level => missing.Contains(level)));

    private static bool? Truth(string word) => word switch
    {
        _ when TrueWords.Contains(word, StringComparer.OrdinalIgnoreCase) => true,
        _ when FalseWords.Contains(word, StringComparer.OrdinalIgnoreCase) => false,
        _ => null,
    };

    private static StoredColumn? AsLogical(LevelSurvey survey)
    {
        // A column that is all F is likelier to be of females than of falsehoods.
        if (survey.Sample is [] or [{ Text.Length: 1 }] || survey.InOrder().Any(level => Truth(level.Text) is null))
        {
            return null;
        }

        var truths = survey.Levels.Select(level => Truth(level.Text));
        return new(Factors.FromLogical(survey.Text.Name, survey.ByRow(truths, null)));
    }

    /// <summary>
    /// Yes and no in any case stay text, each spelled as it first appears. No comes first, which sorting "Yes" and "no"
    /// would miss.
    /// </summary>
    private static StoredColumn? AsAnswers(LevelSurvey survey)
    {
        var texts = survey.Sample.Select(level => level.Text);
        foreach (string[] words in Answers)
        {
            int Code(string level) =>
                Array.FindIndex(words, word => word.Equals(level, StringComparison.OrdinalIgnoreCase));
            bool allAreAnswers = survey.InOrder().All(level => Code(level.Text) >= 0);
            if (allAreAnswers && texts.DistinctBy(Code).OrderBy(Code).ToArray() is [_, _] spellings)
            {
                return new(new FactorVariable(survey.Text.Name, survey.ByRow(texts.Select(Code), -1), spellings));
            }
        }

        return null;
    }

    private static StoredColumn? AsDates(LevelSurvey survey) =>
        DateText.AreDates(survey) ? StoredColumn.FromDates(survey.Text) : null;

    private StoredColumn AsText(FactorVariable cells, string[] markers)
    {
        string[] others = [.. cells.Levels.Where(level => !missing.Contains(level)).Take(100)];
        string[] absent = Array.FindAll(markers, marker => missing.IsMissingAmong(marker, others));
        var notes = absent
            .Where(marker => missing.IsGuessAmong(marker, others))
            .Select(marker => MissingWords.Note(cells.Name, marker));
        return new(Factors.WithoutLevels(cells, absent)) { Notes = [.. notes] };
    }

    private StoredColumn Unfit(LevelSurvey survey, string objection) =>
        new(survey.Text) { Objection = objection, Reinterpret = Interpret };

    /// <summary>
    /// Money and percentages can only be numbers. Other units may be the labels of doses, and (1) may be a rank.
    /// </summary>
    private StoredColumn? AsNumbers(LevelSurvey survey)
    {
        // Identifiers such as P1234 look like numbers with a unit, and are spared the reading of every level.
        Amount first = NumberColumn.UnitOf(survey);
        bool isAmount = first.IsMoney || first.IsPercent;
        if (!isAmount && first.Unit != "")
        {
            return null;
        }

        var numbers = new NumberColumn(survey, style);
        if (numbers.Stray is { } stray)
        {
            bool mostAreAmounts = isAmount && survey.MostRows(HasUnit) && !IsBand(stray.Text);
            string fault = $"{survey.Subject} holds amounts in {Quoted.Text(numbers.Unit.Unit)}, but has {stray}.";
            return mostAreAmounts ? Unfit(survey, $"{fault} Correct {CorrectCell} {AsFactor}") : null;
        }

        if (!isAmount && numbers.HasBrackets)
        {
            return null;
        }

        if (numbers.Doubt is { } doubt)
        {
            string remedy = style.FilesDiffer
                ? "The files differ in their marks: write them alike, or read each alone for DataSource.FromBatches."
                : "Set CsvOptions.DecimalMark to '.' or ','.";
            return Unfit(survey, $"{doubt} {remedy} {AsFactor}");
        }

        var column = numbers.ToColumn();
        return column.Noting(numbers.Notes(column.Variable));

        static bool HasUnit(string text) => Amount.Of(text)?.Unit.Length > 0;

        // A few doses beside "placebo" or "20%+" are categories.
        bool IsBand(string text) =>
            !survey.MostlyDiffer && Amount.Of(text) is null && !CategoryChecks.IsSpreadsheetError(text);
    }

    private StoredColumn AsCategories(LevelSurvey survey, LevelSurvey withoutMarkers)
    {
        if ((StrayText(withoutMarkers) ?? WhyNotCategories(survey)) is { } objection)
        {
            return Unfit(survey, objection);
        }

        if (CategoryChecks.Placeholder(survey) is not { } placeholder)
        {
            return new(survey.Text);
        }

        return new(survey.Text)
        {
            Caution = $"{placeholder} If so, list it in CsvOptions.MissingValues. {AsFactor}",
            Reinterpret = rows => AsCategories(new(rows), new(rows)),
        };
    }

    private static string? WhyNotCategories(LevelSurvey survey)
    {
        if (CategoryChecks.Error(survey) is { } error)
        {
            return $"{error} Correct {CorrectCell} {AsFactor}";
        }

        if (CategoryChecks.Units(survey) is { } units)
        {
            return $"{units} Leave only the numbers or, if they share a unit, use Dataset.WithNumbers. {AsFactor}";
        }

        return CategoryChecks.NearDuplicates(survey) is { } duplicates
            ? $"{duplicates} Spell them alike or, if they are different categories, "
                + "list the column in CsvOptions.TextColumns."
            : null;
    }

    private string? StrayText(LevelSurvey survey)
    {
        if (CategoryChecks.Strays(survey, style.GivenMark) is [var first, ..] strays)
        {
            string others = RowCount(strays) > 1 ? Invariant($" (the first of {RowCount(strays)} such cells)") : "";
            string correct = first.FirstRow == 0 ? "Delete that row if it gives units; otherwise correct" : "Correct";
            return $"{survey.Subject} holds numbers, but has {first}{others}. {correct} {CorrectCell} {AsFactor}";
        }

        // All of them may be numbers, written with the other decimal mark.
        if (style.GivenMark is { } mark && survey.InOrder().All(level => NumberText.IsNumber(level.Text))
            && Array.FindIndex(survey.Levels, level => !level.Reads(mark)) is >= 0 and int misfit)
        {
            return $"{survey.Subject} has {survey.Levels[misfit]}, "
                + $"which is not a number with the decimal mark '{mark}'. Change CsvOptions.DecimalMark. {AsFactor}";
        }

        return null;
    }
}
