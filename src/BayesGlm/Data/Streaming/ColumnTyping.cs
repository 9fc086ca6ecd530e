using BayesGlm.Data.Columns;

namespace BayesGlm.Data.Streaming;

/// <summary>Types a column for a whole source, by typing a table that has a row for each different cell.</summary>
internal static class ColumnTyping
{
    public static ColumnForm FormOf(ColumnSurvey survey, bool isLabelled)
    {
        StoredColumn column = Typed(survey).Noting(survey.Notes);
        column = column with
        {
            Objection = survey.Objection ?? column.Objection,
            IsIllegible = survey.IsIllegible,
            Caution = survey.Caution ?? column.Caution,
        };
        return ColumnForm.Of(column, survey.Cells?.Select(cell => cell.Text).ToArray(), isLabelled);
    }

    private static StoredColumn Typed(ColumnSurvey survey)
    {
        if (survey.Cells is not { } cells)
        {
            return new(new NumericVariable(survey.Name, []));
        }

        string[] texts = Array.ConvertAll(cells, cell => cell.Text);
        FactorVariable text = Factors.FromCodes(survey.Name, [.. Enumerable.Range(0, texts.Length)], texts);
        return survey.Kind switch
        {
            ColumnKind.Unknown or ColumnKind.Numbers =>
                StoredColumn.WithExactLabels(Array.ConvertAll(cells, cell => cell.Number), text),
            ColumnKind.Logical =>
                new(Factors.FromLogical(survey.Name, texts.Select(cell => (bool?)(cell == "TRUE")))),
            _ => new(survey.Levels is null || survey.IsIllegible ? text : Factors.WithLevels(text, survey.Levels)),
        };
    }
}
