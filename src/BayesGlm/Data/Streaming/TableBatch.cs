namespace BayesGlm.Data.Streaming;

/// <summary>Some rows with the kinds and levels of the whole source, and the number there of the first.</summary>
internal sealed record TableBatch(Dataset Rows, long FirstRow)
{
    public required Dictionary<double[], long> Positions { private get; init; }

    public required Func<int, string> RowName { get; init; }

    /// <summary>Where a numeric column's own array lies in the file, so that it need not be written twice.</summary>
    public long? PositionOf(double[] values) => Positions.TryGetValue(values, out long position) ? position : null;

    /// <summary>While it lasts, messages name these rows by their file and their place in it.</summary>
    public IDisposable NamingRows() => RowNames.Use(RowName);
}
