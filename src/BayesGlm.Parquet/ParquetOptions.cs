namespace BayesGlm;

/// <summary>Chooses the part of a Parquet file to read.</summary>
public sealed class ParquetOptions
{
    /// <summary>
    /// The columns to read, in this order; the rest cost nothing. By default all are read, except lists, maps and an
    /// index that pandas wrote.
    /// </summary>
    public IReadOnlyList<string>? Columns
    {
        get;
        init => field = value is null ? null : [.. value];
    }

    /// <summary>The most rows to read. By default all are read.</summary>
    public int? RowLimit { get; init; }
}
