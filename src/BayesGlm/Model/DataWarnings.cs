using BayesGlm.Data.Columns;
using BayesGlm.Data.Tables;

namespace BayesGlm.Model;

/// <summary>What reading the data left to say about the rows and columns that a model uses.</summary>
internal static class DataWarnings
{
    public static IEnumerable<string> Of(Likelihood likelihood)
    {
        ModelSpecification model = likelihood.Model;
        Dataset data = likelihood.Source;
        string[] inputs = [.. model.Encoding.State.ResponseInputs
            .Concat(model.Encoding.Inputs)
            .Concat(model.Groups.SelectMany(group => group.EffectInputs.Concat(group.Levels.Inputs)))
            .Select(input => input.Name)];

        var onRows = data.Record.RowNotes.Where(note => Touches(note, likelihood.Rows)).Select(note => note.Text);
        var onCells = Columns(inputs.Concat(model.OptionColumns)).SelectMany(column => column.Notes);
        var onLevels = Columns(inputs.Except(DeclaredFactors(model)))
            .Select(column => column.Caution)
            .OfType<string>();
        return onRows.Union(onCells).Union(onLevels);

        IEnumerable<StoredColumn> Columns(IEnumerable<string> names) => names.Where(data.Contains).Select(data.Stored);
    }

    private static bool Touches(RowNote note, RowSelection rows) =>
        note.Rows is null || rows.Kept is null || note.Rows.Any(row => Array.BinarySearch(rows.Kept, row) >= 0);

    /// <summary>The columns that the formula itself says are factors.</summary>
    private static IEnumerable<string> DeclaredFactors(ModelSpecification model) => model.Encoding.Compiled.Predictors
        .Where(predictor => predictor.IsDeclaredFactor)
        .SelectMany(predictor => predictor.Parts[0].Source.Names)
        .Concat(model.Groups.SelectMany(group => group.Terms[0].Keys));
}
