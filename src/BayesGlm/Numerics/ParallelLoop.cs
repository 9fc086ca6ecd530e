using System.Runtime.ExceptionServices;

namespace BayesGlm.Numerics;

/// <summary>
/// One loop that the calling thread runs, with whatever help the thread pool gives in time. <see cref="Parallel"/>
/// would wait for helpers that have not even started, which in a server with a starved pool takes many seconds.
/// </summary>
internal sealed class ParallelLoop(int items, int workers, Action<int, int> body, CancellationToken cancellation)
{
    private const int SpinsBeforeSleep = 70;

    private readonly object gate = new();

    /// <summary>Null once the loop is closed, so that a helper still in the pool's queue keeps no data alive.</summary>
    private Action<int, int>? openBody = body;

    private long taken;
    private int helpersStarted;
    private volatile int helpersAtWork;
    private volatile ExceptionDispatchInfo? fault;
    private long faultyItem = long.MaxValue;

    [MethodImpl(Lanes.Hot)]
    public void Run()
    {
        AskForHelp();
        Work(worker: 0, openBody!);
        Close();
        fault?.Throw();
        cancellation.ThrowIfCancellationRequested();
    }

    private void AskForHelp() => ThreadPool.QueueUserWorkItem(static loop => loop.Help(), this, preferLocal: false);

    [MethodImpl(Lanes.Hot)]
    private void Help()
    {
        Action<int, int>? work;
        int worker;
        lock (gate)
        {
            work = openBody;
            if (work is null)
            {
                return;
            }

            worker = ++helpersStarted;
            helpersAtWork++;
        }

        // Each helper asks for the next, so a starved pool is left with one request for each loop.
        if (worker + 1 < workers)
        {
            AskForHelp();
        }

        Work(worker, work);
        lock (gate)
        {
            helpersAtWork--;
            Monitor.Pulse(gate);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void Work(int worker, Action<int, int> work)
    {
        long item = 0;
        try
        {
            while (fault is null && !cancellation.IsCancellationRequested)
            {
                item = Interlocked.Increment(ref taken) - 1;
                if (item >= items)
                {
                    return;
                }

                work(worker, (int)item);
            }
        }
        catch (Exception exception)
        {
            // Items begin in order, so the earliest fault is the one that a single thread would have met.
            lock (gate)
            {
                if (item < faultyItem)
                {
                    (faultyItem, fault) = (item, ExceptionDispatchInfo.Capture(exception));
                }
            }
        }
    }

    /// <summary>Turns away the helpers that have not started, and waits for the others.</summary>
    [MethodImpl(Lanes.Hot)]
    private void Close()
    {
        // The last item usually ends sooner than a sleeping thread could wake.
        for (SpinWait spinner = default; helpersAtWork > 0 && spinner.Count < SpinsBeforeSleep;)
        {
            spinner.SpinOnce(sleep1Threshold: -1);
        }

        lock (gate)
        {
            openBody = null;
            while (helpersAtWork > 0)
            {
                Monitor.Wait(gate);
            }
        }
    }
}
