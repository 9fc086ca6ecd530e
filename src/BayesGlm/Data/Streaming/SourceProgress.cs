namespace BayesGlm;

/// <summary>
/// How far one call has come with a <see cref="DataSource"/>. Neither the rows nor the passes are known beforehand, so
/// it gives counts and no share.
/// </summary>
public sealed class SourceProgress
{
    internal SourceProgress(long rowsRead, string? file, int passes) =>
        (RowsRead, File, Passes) = (rowsRead, file, passes);

    /// <summary>The rows read from the source so far.</summary>
    public long RowsRead { get; }

    /// <summary>The file being read; null for a source without files, and once the passes have begun.</summary>
    public string? File { get; }

    /// <summary>The passes made over the temporary file.</summary>
    public int Passes { get; }

    /// <summary>The counts, as a line for a log.</summary>
    public override string ToString() => Invariant($"{RowsRead:N0} rows read")
        + (File is null ? "" : $", now from '{File}'")
        + (Passes == 0 ? "" : Invariant($", pass {Passes} done"));
}
