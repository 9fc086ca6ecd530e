namespace BayesGlm;

/// <summary>A factor among a fit's terms: a column of categories, or a call such as <c>cut</c>.</summary>
public sealed class ModelFactor
{
    internal ModelFactor(string name, string[] levels, string? baseLevel) =>
        (Name, Levels, BaseLevel) = (name, Array.AsReadOnly([.. levels]), baseLevel);

    /// <summary>The name, as in the formula.</summary>
    public string Name { get; }

    /// <summary>The levels that the fitted rows had, as the formula orders and names them.</summary>
    public IReadOnlyList<string> Levels { get; }

    /// <summary>
    /// The level with which the coefficients compare the others. It is null under sum contrasts, and where every level
    /// has a coefficient.
    /// </summary>
    public string? BaseLevel { get; }

    /// <summary>The name, the levels and the base.</summary>
    public override string ToString() => $"{TextTable.Clean(Name)}: {Quoted.List(Levels)}"
        + (BaseLevel is null ? "" : $"; base {Quoted.Text(BaseLevel)}");
}
