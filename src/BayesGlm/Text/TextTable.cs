namespace BayesGlm.Text;

/// <summary>
/// A table for a printed summary: labels aligned left in the first column, and the other columns aligned right.
/// </summary>
internal sealed class TextTable(params string[] headings)
{
    private readonly List<string[]> rows = [Array.ConvertAll(headings, Clean)];

    /// <summary>A number to so many significant digits, alike in every culture.</summary>
    public static string Number(double value, int digits = 5) => value switch
    {
        double.NaN => "NaN",
        double.PositiveInfinity => "Inf",
        double.NegativeInfinity => "-Inf",
        _ => value.ToString("g" + digits.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture),
    };

    /// <summary>A user's text with the characters that could break or reorder a line written as escapes.</summary>
    public static string Clean(string text) => text.Any(BreaksLayout)
        ? string.Concat(text.Select(c => BreaksLayout(c) ? Invariant($"\\u{(int)c:x4}") : c.ToString()))
        : text;

    /// <summary>The lines that end a summary: a blank one and then a line for each warning, or none.</summary>
    public static string[] Warnings(IReadOnlyList<string> warnings) =>
        warnings.Count == 0 ? [] : ["", .. warnings.Select(warning => "Warning: " + Clean(warning))];

    /// <summary>Adds a row, which may stop short of the last columns.</summary>
    public void Add(params string[] cells) => rows.Add(Array.ConvertAll(cells, Clean));

    /// <summary>The lines of the table, with no line break after the last.</summary>
    public override string ToString()
    {
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row.ElementAtOrDefault(column)?.Length ?? 0))];
        return string.Join(Environment.NewLine, rows.Select(row => string.Join("  ", row.Select(Pad)).TrimEnd()));

        string Pad(string cell, int column) => column == 0 ? cell.PadRight(widths[0]) : cell.PadLeft(widths[column]);
    }

    private static bool BreaksLayout(char c) =>
        char.IsControl(c) || c is (>= '\u2028' and <= '\u202e') or (>= '\u2066' and <= '\u2069');
}
