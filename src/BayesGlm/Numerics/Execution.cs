namespace BayesGlm.Numerics;

/// <summary>How a computation may run: on how many threads, and until when.</summary>
internal sealed record Execution(int Threads, CancellationToken Cancellation)
{
    /// <summary>About so many elements of an array make a run that is worth a thread.</summary>
    private const int ElementsInRun = 8192;

    /// <summary>For a pass or two that nobody needs to steer.</summary>
    public static Execution Default => Of(null, default);

    public static Execution Of(int? threads, CancellationToken cancellation) => threads is null or >= 1
        ? new(threads ?? Environment.ProcessorCount, cancellation)
        : throw GlmException.Of($"Threads must be at least 1, but it is {threads}.");

    /// <summary>
    /// Runs body(worker, item) for each item, on at most so many workers, which take the items as they come free. The
    /// caller is one of them, so the work never waits for a busy thread pool. After a fault no item is begun, and the
    /// earliest item's fault is thrown.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    public void ForEach(int items, Action<int, int> body)
    {
        if (Math.Min(Threads, items) <= 1)
        {
            for (int item = 0; item < items; item++)
            {
                Cancellation.ThrowIfCancellationRequested();
                body(0, item);
            }
        }
        else
        {
            new ParallelLoop(items, Math.Min(Threads, items), body, Cancellation).Run();
        }
    }

    /// <summary>
    /// Runs body(first, end) on runs of items that hold so many elements in all. The sizes alone fix the runs.
    /// </summary>
    public void ForEachRun(int items, long elements, Action<int, int> body)
    {
        long runs = Math.Min(Math.Max(elements / ElementsInRun, 1), items);
        ForEach((int)runs, (_, run) => body((int)(run * (long)items / runs), (int)((run + 1L) * items / runs)));
    }
}
