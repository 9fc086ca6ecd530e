using System.Runtime.ExceptionServices;

namespace BayesGlm.Draws;

/// <summary>
/// Counts the draws that several threads make, and reports the share done: in rising order, and once for each percent.
/// Once a report has thrown, every thread gets that exception at its next draw, so that none runs on to the end of its
/// chain.
/// </summary>
internal sealed class ProgressCounter(IProgress<double>? progress, int total)
{
    private readonly Lock gate = new();
    private long done;
    private ExceptionDispatchInfo? fault;

    public void Add(int draws)
    {
        if (progress is null)
        {
            return;
        }

        lock (gate)
        {
            fault?.Throw();
            long percentBefore = 100 * done / total;
            done += draws;
            if (100 * done / total == percentBefore)
            {
                return;
            }

            try
            {
                progress.Report((double)done / total);
            }
            catch (Exception exception)
            {
                fault = ExceptionDispatchInfo.Capture(exception);
                throw;
            }
        }
    }
}
