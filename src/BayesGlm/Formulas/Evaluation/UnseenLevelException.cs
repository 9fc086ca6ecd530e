namespace BayesGlm;

/// <summary>A row to be predicted has a factor level that no fitted row had, so it has no coefficient.</summary>
public sealed class UnseenLevelException : GlmException
{
    internal UnseenLevelException(string column, string level, string[] known, string place)
        : this(column, level, $"Column {Quoted.Text(column)} has the level {Quoted.Text(level)} in {place}, "
            + "which the fitted rows did not have. "
            + $"{NearestName.Hint(level, known, "levels")} Use a fitted level, or refit with rows of this one.")
    {
    }

    internal UnseenLevelException(string column, string level, string message)
        : base(message)
    {
        Column = column;
        Level = level;
    }

    /// <summary>The name of the column, or the expression if the factor was computed.</summary>
    public string Column { get; }

    /// <summary>The level that was not seen.</summary>
    public string Level { get; }
}
