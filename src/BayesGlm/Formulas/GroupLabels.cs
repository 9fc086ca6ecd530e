namespace BayesGlm.Formulas;

/// <summary>Tells the groups of any rows apart, whether or not the fit saw them.</summary>
internal sealed class GroupLabels(GroupLevels levels, Dataset rows)
{
    private readonly FactorVariable[] keys = levels.Read(rows);

    /// <summary>
    /// A text that only the rows of one group share; null if the row lacks a label. Labels may hold any separator, so
    /// each comes with its length.
    /// </summary>
    public string? Of(int row) => Array.Exists(keys, key => key.IsMissing(row))
        ? null
        : string.Concat(keys.Select(key => Invariant($"{key.LevelAt(row).Length}:{key.LevelAt(row)}")));
}
