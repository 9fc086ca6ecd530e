namespace BayesGlm;

/// <summary>How a <see cref="DataSource"/> is read. None of it changes a result.</summary>
public sealed class SourceOptions
{
    /// <summary>
    /// The rows that are in memory together. By default they make about a million cells, in 1,024 to 65,536 rows.
    /// </summary>
    public int? BatchRows { get; init; }

    /// <summary>
    /// The folder for the temporary file, which takes about 8 bytes for each cell that a model uses. By default it is
    /// the system's.
    /// </summary>
    public string? TemporaryFolder { get; init; }

    /// <summary>Told after each batch that is read, and after each pass over the rows.</summary>
    public IProgress<SourceProgress>? Progress { get; init; }

    /// <summary>The size at which the temporary file acts as if its disk were full.</summary>
    internal long DiskBytes { get; init; } = long.MaxValue;

    /// <summary>How many rows the sample of a fitted model's source takes evenly; null for the usual number.</summary>
    internal int? SampleRows { get; init; }

    internal static int RowsOfBatch(int? given, int columns) =>
        given ?? 1024 * Math.Clamp(1024 / Math.Max(columns, 1), 1, 64);

    internal void Validate()
    {
        if (BatchRows is < 1 or > 1 << 24)
        {
            throw GlmException.Of($"SourceOptions.BatchRows must be from 1 to {1 << 24:N0}, but it is {BatchRows}.");
        }
    }
}
