using System.Collections.Concurrent;

namespace BayesGlm.Silos;

/// <summary>What the workers of one silo share: its settings and its threads.</summary>
internal sealed class Workshop : IDisposable
{
    private readonly ConcurrentDictionary<Bench, bool> benches = [];
    private readonly SemaphoreSlim turn = new(1), idleThreads;

    public Workshop(AllowedFolders folders, BayesGlmSiloOptions options)
    {
        (Folders, TemporaryFolder) = (folders, options.TemporaryFolder);
        Threads = Execution.Of(options.Threads, default).Threads;
        Lease = options.Lease >= TimeSpan.FromSeconds(1) && options.Lease <= TimeSpan.FromDays(1)
            ? options.Lease
            : throw GlmException.Of($"The Lease must be from a second to a day, but it is {options.Lease}.");
        idleThreads = new(Threads);
    }

    public AllowedFolders Folders { get; }

    public string? TemporaryFolder { get; }

    public int Threads { get; }

    public TimeSpan Lease { get; }

    /// <summary>Those that still hold anything.</summary>
    public ICollection<Bench> Benches => benches.Keys;

    public Bench NewBench()
    {
        var bench = new Bench(this);
        benches[bench] = true;
        return bench;
    }

    public void Forget(Bench bench) => benches.TryRemove(bench, out _);

    /// <summary>
    /// Runs work once so many threads are idle. It starts on a thread of its own, since Orleans needs the pool's to
    /// show that the silo is alive.
    /// </summary>
    public async Task<T> Run<T>(int threads, Func<T> work, CancellationToken cancellation)
    {
        int taken = 0;
        try
        {
            // One order at a time gathers its threads, so that two cannot each wait for the other's.
            await turn.WaitAsync(cancellation).ConfigureAwait(false);
            try
            {
                for (; taken < threads; taken++)
                {
                    await idleThreads.WaitAsync(cancellation).ConfigureAwait(false);
                }
            }
            finally
            {
                turn.Release();
            }

            const TaskCreationOptions OwnThread =
                TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously;
            return await Task.Factory.StartNew(work, cancellation, OwnThread, TaskScheduler.Default)
                .ConfigureAwait(false);
        }
        finally
        {
            if (taken > 0)
            {
                idleThreads.Release(taken);
            }
        }
    }

    public void Dispose()
    {
        foreach (Bench bench in Benches)
        {
            bench.Dispose();
        }
    }
}
