using BayesGlm.Data.Cells;

namespace BayesGlm.Formulas.Evaluation;

/// <summary>
/// The levels of a column that are all plain numbers. A file's 01037 is read as 1037, so that text in a new row may be
/// a fitted level, and must not pass for a new group or join a lump.
/// </summary>
internal sealed class NumeralSpellings
{
    private readonly string column;
    private readonly Dictionary<double, string> levels = [];

    private NumeralSpellings(string column) => this.column = column;

    /// <summary>Null if some level has a spelling that no number gives, which shows that the column was text.</summary>
    public static NumeralSpellings? Of(InputColumn input)
    {
        var found = new NumeralSpellings(input.Name);
        foreach (string level in input.Levels ?? [])
        {
            if (ValueOf(level) is not double number || Factors.Label(number) != level)
            {
                return null;
            }

            found.levels[number] = level;
        }

        return found;
    }

    /// <summary>The level that a label spells in another way; null if there is none. It allocates nothing.</summary>
    public string? Respelled(string label) =>
        ValueOf(label) is double number && levels.GetValueOrDefault(number) is { } level && level != label
            ? level
            : null;

    public UnseenLevelException Doubt(string label, string place) => new(
        column,
        label,
        $"Column {Quoted.Text(column)} has the text {Quoted.Text(label)} in {place}, which may stand for the level "
        + $"{Respelled(label)}: the fitted levels are all numbers, as when a file's codes lose their leading zeros. "
        + "Give it as a number, or refit with the column listed in CsvOptions.TextColumns.");

    private static double? ValueOf(string label) =>
        double.TryParse(label, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
        && Math.Abs(number) < NumberText.FirstInexactInteger
            ? number
            : null;
}
