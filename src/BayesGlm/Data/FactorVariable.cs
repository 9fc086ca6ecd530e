namespace BayesGlm.Data;

/// <summary>
/// Categories, as one index into the levels for each row and -1 for a missing one. A level may be unused.
/// </summary>
internal sealed class FactorVariable(string name, int[] codes, string[] levels, bool isLogical = false) : Variable(name)
{
    public static string[] LogicalLevels { get; } = ["FALSE", "TRUE"];

    public int[] Codes { get; } = codes;

    /// <summary>The levels in order; the first is the reference.</summary>
    public string[] Levels { get; } = levels;

    /// <summary>Whether the levels are FALSE and TRUE, which arithmetic reads as 0 and 1.</summary>
    public bool IsLogical { get; } = isLogical;

    /// <summary>The numbers or enum values by which the levels are sorted, if they are, for joining batches.</summary>
    public double[]? LevelValues { get; init; }

    /// <summary>How many rows of a longer column each row stands for; null if each is only itself.</summary>
    public long[]? RowCounts { get; init; }

    public override int Length => Codes.Length;

    public override bool HasMissing { get; } = codes.AsSpan().Contains(-1);

    public override bool IsMissing(int row) => Codes[row] < 0;

    /// <summary>The level of a row that is not missing.</summary>
    public string LevelAt(int row) => Levels[Codes[row]];

    public override double Number(int row) => IsMissing(row) ? double.NaN : Codes[row];

    public override FactorVariable Take(int[] rows) =>
        new(Name, Array.ConvertAll(rows, row => Codes[row]), Levels, IsLogical) { LevelValues = LevelValues };
}
