namespace BayesGlm.Data.Streaming;

/// <summary>A part of a source that is read from start to end: one file, a query or the user's batches.</summary>
internal abstract class Partition
{
    public abstract string Name { get; }

    public virtual bool IsFile => false;

    /// <summary>The name as messages have it.</summary>
    public string Title => IsFile ? $"'{Name}'" : Name;

    public static string RowName(long row, string title) => Invariant($"row {row + 1} of {title}");

    /// <summary>Starts the spool and adds every row to it.</summary>
    public abstract void Spool(TableSpool spool, Execution execution);

    /// <summary>Turns columns that were spooled as numbers into cells, as another partition has them.</summary>
    public virtual void SpoolAsCells(TableSpool spool, string[] columns, Execution execution) =>
        Array.ForEach(columns, name => spool[name].TurnToCells(execution));

    /// <summary>The rows that are read whole to judge a table by, as a short table is judged in memory.</summary>
    protected static int HeadRows(int columns) => Math.Clamp((1 << 19) / Math.Max(1, columns), 256, 10_001);
}
