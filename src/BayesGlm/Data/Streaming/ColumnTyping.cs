using BayesGlm.Data.Cells;
using BayesGlm.Data.Columns;
using BayesGlm.Data.Decoding;

namespace BayesGlm.Data.Streaming;

/// <summary>Types a column for a whole source, by typing a table that has a row for each different cell.</summary>
internal static class ColumnTyping
{
    public static ColumnForm FormOf(ColumnSurvey survey, ColumnChoice choice, PartitionSize[] sizes)
    {
        if (survey.Cells is not { } cells)
        {
            string[] notes = survey.Style?.SpecialMarker is { } marker ? [MissingWords.Note(survey.Name, marker)] : [];
            return ColumnForm.Of(Judged(new(new NumericVariable(survey.Name, [])) { Notes = notes }, survey));
        }

        // Only the source's first row may give units, so no other cell may take its place.
        int lead = cells is [{ FirstRow: > 0 }, ..] ? 1 : 0;
        string[] texts = Array.ConvertAll(cells, cell => cell.Text);
        var sorted = Factors.FromCodes(survey.Name, [.. Enumerable.Range(-lead, lead + texts.Length)], texts);
        var text = new FactorVariable(survey.Name, sorted.Codes, sorted.Levels)
        {
            RowCounts = [.. new long[lead], .. cells.Select(cell => cell.Count)],
        };
        using var naming = RowNames.Use(row => SourceSchema.NameOf(cells[row - lead].FirstRow, sizes));
        double[] numbers = [.. new double[lead], .. cells.Select(cell => cell.Number)];
        StoredColumn typed = survey.Style is { } style ? Interpreted(text, style) : Typed(text, numbers, survey);
        StoredColumn column = (Judged(typed, survey) with { Reinterpret = null })
            .Take([.. Enumerable.Range(lead, texts.Length)]);
        if (CellTally.IsPartialList(cells.Length, survey.ListsAll))
        {
            return UnlistedCells.FormOf(column, texts, survey.Style?.MissingValues ?? [], choice.LevelsMayVary);
        }

        var factor = column.Variable as FactorVariable;
        FactorVariable? labels = factor ?? (survey.ListsAll ? column.Labels() : column.ExactLabels);
        bool IsPlain(int row) =>
            labels!.IsMissing(row) || labels.LevelAt(row) == Factors.Label(column.Variable.Number(row));
        return ColumnForm.Of(column) with
        {
            Cells = texts,
            Numbers = (column.Variable as NumericVariable)?.Values,
            Codes = labels?.Codes,
            Levels = labels?.Levels ?? [],
            IsLogical = factor?.IsLogical == true,
            HasSharedLabels = factor is null && labels is not null && Enumerable.Range(0, labels.Length).All(IsPlain),
        };
    }

    private static StoredColumn Judged(StoredColumn column, ColumnSurvey survey) => column.Noting(survey.Notes) with
    {
        Objection = survey.Objection ?? column.Objection,
        IsIllegible = survey.IsIllegible || column.IsIllegible,
        Caution = survey.Caution ?? (survey.Objection is null ? column.Caution : null),
    };

    private static StoredColumn Interpreted(FactorVariable text, TextStyle style)
    {
        var interpreter = new TextInterpreter(style.Numbers, new(style.MissingValues));
        StoredColumn column = style.IsText ? interpreter.AsText(text) : interpreter.Interpret(text);
        return style.IsLegacy ? LegacyText.Check(column) : column;
    }

    private static StoredColumn Typed(FactorVariable text, double[] numbers, ColumnSurvey survey) => survey.Kind switch
    {
        ColumnKind.Unknown or ColumnKind.Numbers => StoredColumn.WithExactLabels(numbers, text),
        ColumnKind.Logical => new(Factors.FromLogical(
            text.Name, text.Codes.Select(code => code < 0 ? (bool?)null : text.Levels[code] == "TRUE"))),
        ColumnKind.Text => DeclaredText.Check(text),
        ColumnKind.Dates => StoredColumn.FromDates(text),
        _ => new(survey.Levels is null ? text : Factors.WithLevels(text, survey.Levels)),
    };
}
