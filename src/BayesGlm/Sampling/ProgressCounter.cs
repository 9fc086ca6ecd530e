namespace BayesGlm.Sampling;

/// <summary>Counts the draws that several threads make, and reports the share done: in rising order, and once for each percent.</summary>
internal sealed class ProgressCounter(IProgress<double>? progress, int total)
{
    private readonly Lock gate = new();
    private long done;

    public void Add(int draws)
    {
        if (progress is null)
        {
            return;
        }

        lock (gate)
        {
            long percentBefore = 100 * done / total;
            done += draws;
            if (100 * done / total > percentBefore)
            {
                progress.Report((double)done / total);
            }
        }
    }
}
