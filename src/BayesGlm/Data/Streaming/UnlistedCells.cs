using BayesGlm.Data.Cells;
using BayesGlm.Data.Columns;

namespace BayesGlm.Data.Streaming;

/// <summary>How to read a column that has too many different cells to list, such as amounts or times.</summary>
/// <param name="Mark">The decimal mark, or null if the cells stay text.</param>
/// <param name="MissingValues">The markers of a missing value.</param>
/// <param name="Kept">Levels for every batch: markers that are not missing, and dates that show their order.</param>
/// <param name="HasLabels">Whether numbers keep their text as labels.</param>
/// <param name="LevelsObjection">Why levels that differ from batch to batch must not be used.</param>
internal sealed record UnlistedCells(
    char? Mark, string[] MissingValues, string[] Kept, bool HasLabels, string? LevelsObjection)
{
    /// <summary>The form of a column that has a row for each of the cells that were listed.</summary>
    public static ColumnForm FormOf(StoredColumn column, string[] cells, string[] missingValues, bool levelsMayVary)
    {
        string? tooMany = levelsMayVary ? null : column.Objection
            ?? Invariant($"Column {Quoted.Text(column.Name)} has over {CellTally.MostListed:N0} different values, ")
                + "too many for the levels of a factor. Leave it out of the formula, or use it as groups or clusters.";
        if (column.Variable is NumericVariable { Values: var numbers })
        {
            bool Reads(char mark) => cells.Zip(numbers).All(cell =>
                double.IsNaN(cell.Second) || NumberOf(cell.First, mark) == cell.Second);
            bool hasLabels = column.ExactLabels is not null;
            char found = Reads('.') ? '.' : Reads(',') ? ',' : throw Unreadable(column.Name, cells[0]);
            return ColumnForm.Of(column) with
            {
                Unlisted = new(found, missingValues, [], hasLabels && levelsMayVary, hasLabels ? tooMany : null),
            };
        }

        var missing = new MissingWords(missingValues);
        string[] levels = ((FactorVariable)column.Variable).Levels;
        string?[] kept =
        [
            .. levels.Where(level => missing.Contains(level)),
            Array.Find(levels, level => DateText.Of(level)?.Unordered is { Item1: > 12 }),
            Array.Find(levels, level => DateText.Of(level)?.Unordered is { Item2: > 12 }),
        ];
        return ColumnForm.Of(column) with
        {
            Objection = column.Objection ?? tooMany,
            Unlisted = new(null, missingValues, [.. kept.OfType<string>()], false, tooMany),
        };
    }

    public StoredColumn Read(string name, string?[] cells)
    {
        var missing = new MissingWords(MissingValues);
        cells = Array.ConvertAll(cells, cell => missing.Contains(cell) && !Kept.Contains(cell) ? null : cell);
        if (Mark is not { } mark)
        {
            FactorVariable text = Factors.FromText(name, [.. Kept, .. cells]);
            return new(new FactorVariable(name, text.Codes[Kept.Length..], text.Levels));
        }

        double[] numbers = Array.ConvertAll(cells, cell =>
            cell is null ? double.NaN : NumberOf(cell, mark) ?? throw Unreadable(name, cell));
        return HasLabels
            ? StoredColumn.WithExactLabels(numbers, Factors.FromText(name, cells))
            : new(new NumericVariable(name, numbers));
    }

    private static double? NumberOf(string cell, char mark) => NumberText.TryParse(cell, mark, out double value)
        || (Amount.Of(cell) is { } amount && NumberText.TryParse(amount.Number, mark, out value))
            ? value
            : null;

    private static GlmException Unreadable(string name, string cell) => GlmException.Of(
        $"Column {Quoted.Text(name)} holds numbers that are not all written one way, such as {Quoted.Text(cell)}.",
        $"Write them alike.");
}
