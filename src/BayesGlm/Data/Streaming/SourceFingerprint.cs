namespace BayesGlm.Data.Streaming;

/// <summary>A partition's size, a hash of each column that was read, and one of its rows as wholes.</summary>
internal sealed record PartitionPrint(string Title, long RowCount, long[] ColumnHashes, long RowHash);

/// <summary>Enough of a reading to tell whether a later one has met the same rows.</summary>
internal sealed record SourceFingerprint(string[] Columns, PartitionPrint[] Partitions)
{
    private const string Remedy = "Keep the source as it is while it is in use, or make the model again.";

    public static GlmException Changed(string title) =>
        new($"The rows of {title} changed while they were being read. {Remedy}");

    /// <summary>Readings of different columns are compared on those that they share.</summary>
    public void RequireSameAs(SourceFingerprint earlier)
    {
        var before = earlier.Partitions.ToDictionary(print => print.Title);
        var faults = before.Keys.Except(Partitions.Select(print => print.Title))
            .Select(title => $"{title} is gone")
            .Concat(Partitions.Where(now => !before.ContainsKey(now.Title)).Select(now => $"{now.Title} is new"))
            .Concat(Partitions.Select(now => Resized(before[now.Title], now)))
            .Concat(Partitions.Select(now => Altered(before[now.Title], now, earlier.Columns)));
        if (faults.OfType<string>().FirstOrDefault() is { } fault)
        {
            throw new GlmException($"The source has changed since it was first read: {fault}. {Remedy}");
        }
    }

    private static string? Resized(PartitionPrint before, PartitionPrint now) => before.RowCount == now.RowCount
        ? null
        : Invariant($"{now.Title} had {before.RowCount:N0} rows, and now {now.RowCount:N0}");

    private string? Altered(PartitionPrint before, PartitionPrint now, string[] earlierColumns)
    {
        foreach (var (index, name) in Columns.Index())
        {
            if (Array.IndexOf(earlierColumns, name) is >= 0 and int old
                && before.ColumnHashes[old] != now.ColumnHashes[index])
            {
                return $"column {Quoted.Text(name)} of {now.Title} has other values";
            }
        }

        return Columns.SequenceEqual(earlierColumns) && before.RowHash != now.RowHash
            ? $"values have moved between the rows of {now.Title}"
            : null;
    }
}
