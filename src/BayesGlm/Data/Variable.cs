namespace BayesGlm.Data;

/// <summary>One named, immutable column of a data set, or the value of an expression in a formula.</summary>
internal abstract class Variable(string name)
{
    public string Name { get; } = name;

    public abstract int Length { get; }

    public abstract bool HasMissing { get; }

    public abstract bool IsMissing(int row);

    /// <summary>A row's number or the index of its level, which is 0 or 1 for a logical; NaN if missing.</summary>
    public abstract double Number(int row);

    /// <summary>A copy of <see cref="Number"/> for every row.</summary>
    public double[] ToNumbers() => [.. Enumerable.Range(0, Length).Select(Number)];

    /// <summary>The given rows, in the given order.</summary>
    public abstract Variable Take(int[] rows);
}
