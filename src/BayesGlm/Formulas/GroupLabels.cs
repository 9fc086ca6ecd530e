namespace BayesGlm.Formulas;

/// <summary>Tells the groups of any rows apart, whether or not the fit saw them.</summary>
internal sealed class GroupLabels(GroupLevels levels, Dataset rows)
{
    private readonly FactorVariable[] keys = levels.Read(rows);

    /// <summary>Labels may hold any separator, so each comes with its length.</summary>
    public static string Join(IEnumerable<string> labels) =>
        string.Concat(labels.Select(label => Invariant($"{label.Length}:{label}")));

    /// <summary>A text that only the rows of one group share; null if the row lacks a label.</summary>
    public string? Of(int row) =>
        Array.Exists(keys, key => key.IsMissing(row)) ? null : Join(keys.Select(key => key.LevelAt(row)));
}
