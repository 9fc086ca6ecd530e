using BayesGlm.Data.Cells;

namespace BayesGlm.Data.Streaming;

/// <summary>The columns that a reading keeps.</summary>
/// <param name="Wanted">
/// The names that a model may read, or null for all. Unknown ones are skipped, so that a formula gives its usual error.
/// </param>
/// <param name="Labelled">Columns whose labels have the same levels in every batch, even if they are numbers.</param>
internal sealed record ColumnChoice(string[]? Wanted, string[] Labelled)
{
    public static ColumnChoice All { get; } = new(null, []);

    /// <summary>The columns that are kept. A table of none would have no rows, so one always is.</summary>
    public string[] Among(IReadOnlyList<string> names)
    {
        HashSet<string> named = [.. Wanted ?? names, .. Labelled];
        string[] kept = [.. names.Where(name => named.Contains(name) || named.Contains(name + DateText.DaysSuffix))];
        return kept is [] ? [.. names.Take(1)] : kept;
    }
}
