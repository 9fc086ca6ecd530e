namespace BayesGlm.Data.Streaming;

/// <summary>A part of a source that is read from start to end: one file, a query or the user's batches.</summary>
internal abstract class Partition
{
    public abstract string Name { get; }

    public virtual bool IsFile => false;

    /// <summary>The name as messages have it.</summary>
    public string Title => IsFile ? $"'{Name}'" : Name;

    public static string RowName(long row, string title) => Invariant($"row {row + 1} of {title}");

    /// <summary>The rows, with every column.</summary>
    public abstract IEnumerable<Dataset> Read(int? batchRows, Execution execution);

    /// <summary>Starts the spool and adds every row to it.</summary>
    public abstract void Spool(TableSpool spool, Execution execution);

    /// <summary>Turns columns that were spooled as numbers into cells, as another partition has them.</summary>
    public virtual void SpoolAsCells(TableSpool spool, string[] columns, Execution execution) =>
        Array.ForEach(columns, name => spool[name].TurnToCells(execution));
}
