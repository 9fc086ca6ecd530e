namespace BayesGlm.Model;

/// <summary>The rows that were dropped for a missing value.</summary>
/// <param name="Listed">Their places in the data; from a source, those of the first only.</param>
/// <param name="Unlisted">How many more there are.</param>
internal sealed record DroppedRows(int[] Listed, long Unlisted = 0)
{
    /// <summary>A source's list ends here, so that it takes no more room with more rows.</summary>
    public const int MostListed = 10_000;

    public static DroppedRows None { get; } = new([]);

    public long Count => Listed.Length + Unlisted;

    /// <summary>Null if the list is whole.</summary>
    public string? Warning => Unlisted == 0
        ? null
        : Invariant($"{Count} rows were dropped for missing values, and DroppedRows lists the first {Listed.Length}.");

    /// <summary>Those of a batch, placed among all the rows of its source.</summary>
    public static DroppedRows InBatch(int[] missing, long firstRow)
    {
        int[] listed = [.. missing.Where(row => firstRow + row <= int.MaxValue).Select(row => (int)firstRow + row)];
        return None.Then(new(listed, missing.Length - listed.Length));
    }

    public DroppedRows Then(DroppedRows later)
    {
        int[] listed = Listed.Length == MostListed ? Listed : [.. Listed.Concat(later.Listed).Take(MostListed)];
        return new(listed, Count + later.Count - listed.Length);
    }
}
