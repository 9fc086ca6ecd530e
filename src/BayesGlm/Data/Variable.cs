namespace BayesGlm.Data;

/// <summary>One named, immutable column of a data set, or the value of an expression in a formula.</summary>
internal abstract class Variable(string name)
{
    public string Name { get; } = name;

    public abstract int Length { get; }

    public abstract bool HasMissing { get; }

    public abstract bool IsMissing(int row);

    /// <summary>The given rows, in the given order.</summary>
    public abstract Variable Take(int[] rows);
}
