using BayesGlm.Data.Cells;

namespace BayesGlm.Data.Streaming;

/// <summary>The columns that a reading keeps.</summary>
/// <param name="Wanted">
/// The names that a model may read, or null for all. Unknown ones are skipped, so that a formula gives its usual error.
/// </param>
/// <param name="Labelled">Columns whose labels have the same levels in every batch, even if they are numbers.</param>
internal sealed record ColumnChoice(string[]? Wanted, string[] Labelled)
{
    /// <summary>Whether a column with too many different values to list may have other levels in each batch.</summary>
    public bool LevelsMayVary { get; init; }

    public static ColumnChoice All { get; } = new(null, []);

    /// <summary>Those that must be there, which is checked before any row is read.</summary>
    public string[] Needed { get; init; } = [];

    /// <summary>Throws as a data set of these columns would, if one that is needed is not among them.</summary>
    public void RequireAmong(IReadOnlyList<string> names, string? file)
    {
        var empty = new Dataset([.. names.Select(name => new FactorVariable(name, [], []))]);
        if (Needed.FirstOrDefault(name => !empty.Contains(name)) is { } absent)
        {
            throw new GlmException((file is null ? "" : $"In {file}: ") + empty.NoColumn(absent).Message);
        }
    }

    /// <summary>The columns that are kept. A table of none would have no rows, so one always is.</summary>
    public string[] Among(IReadOnlyList<string> names)
    {
        HashSet<string> named = [.. Wanted ?? names, .. Labelled];
        string[] kept = [.. names.Where(name => named.Contains(name) || named.Contains(name + DateText.DaysSuffix))];
        return kept is [] ? [.. names.Take(1)] : kept;
    }
}
