namespace BayesGlm.Data.Streaming;

/// <summary>Counts rows and passes for the user. Reports come one at a time, and never go backwards.</summary>
internal sealed class ReadingProgress(IProgress<SourceProgress>? progress)
{
    private readonly Lock gate = new();
    private long rows;

    public void AddRows(long count, string? file)
    {
        lock (gate)
        {
            rows += count;
            progress?.Report(new(rows, file, passes: 0));
        }
    }
}
