using BayesGlm.Draws;

namespace BayesGlm.Estimators.Bootstrap;

/// <summary>Shares the draws out among the threads, a batch at a time.</summary>
internal static class DrawLoop
{
    /// <param name="first">The number of the first draw.</param>
    /// <param name="draws">The number of draws.</param>
    /// <param name="batch">The draws that a thread takes at a time.</param>
    /// <param name="newFitter">Makes a thread's fitter, from the token that stops it.</param>
    /// <param name="progress">Counts the draws.</param>
    /// <param name="execution">Threads and cancellation.</param>
    public static void Run(
        int first,
        int draws,
        int batch,
        Func<CancellationToken, IDrawFitter> newFitter,
        ProgressCounter progress,
        Execution execution)
    {
        int batches = ((draws - 1) / batch) + 1;
        var fitters = new IDrawFitter?[Math.Min(execution.Threads, batches)];

        // A batch of long data takes a while, so a report that throws also stops the other threads' batches.
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(execution.Cancellation);
        execution.ForEach(batches, (worker, index) =>
        {
            int count = Math.Min(batch, draws - (index * batch));
            try
            {
                fitters[worker] ??= newFitter(stop.Token);
                fitters[worker]!.Fit(first + (index * batch), count);
                Report(progress, count, stop);
            }
            catch (OperationCanceledException cancelled) when (cancelled.CancellationToken == stop.Token)
            {
                execution.Cancellation.ThrowIfCancellationRequested();
            }
        });
    }

    private static void Report(ProgressCounter progress, int draws, CancellationTokenSource stop)
    {
        try
        {
            progress.Add(draws);
        }
        catch
        {
            stop.Cancel();
            throw;
        }
    }
}
