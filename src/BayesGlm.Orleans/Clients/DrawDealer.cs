using System.Collections.Concurrent;
using System.Diagnostics;
using BayesGlm.Draws;
using BayesGlm.Silos;

namespace BayesGlm.Clients;

/// <summary>Deals runs of draws to the silos as they come free, and enters what they send back.</summary>
/// <param name="cluster">The silos.</param>
/// <param name="draws">The draws as the client has readied them.</param>
/// <param name="ready">The order that readies them on a silo.</param>
internal sealed class DrawDealer(Cluster cluster, ISharedDraws draws, byte[] ready)
{
    /// <summary>Enough that a slow silo holds up little, and a lost one loses little.</summary>
    private const int RunsForSilo = 8;

    private readonly ConcurrentDictionary<SiloAddress, Worker> workers = [];
    private readonly Dictionary<SiloAddress, (Run Run, Task<DrawShare> Answer)> busy = [];
    private readonly Queue<Run> lost = [];
    private int dealt;
    private long lastLoss;

    public void Fill(CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        try
        {
            while (dealt < draws.Count || lost.Count > 0 || busy.Count > 0)
            {
                Deal(Cluster.Await(() => cluster.Silos(cancellation, lastLoss)), stop.Token);
                Task.WaitAny([.. busy.Values.Select(each => each.Answer)], Cluster.CensusInterval);
                cancellation.ThrowIfCancellationRequested();
                Collect();
            }
        }
        finally
        {
            stop.Cancel();
            Losses.Settle(Task.WhenAll(busy.Values.Select(each => each.Answer)));
            foreach (Worker worker in workers.Values)
            {
                worker.Dispose();
            }
        }
    }

    private void Deal(Greeting[] silos, CancellationToken cancellation)
    {
        foreach (Greeting silo in silos.Where(silo => !busy.ContainsKey(silo.Silo)))
        {
            // A few chains go to as many silos as there are, before any silo gets two.
            int evenShare = ((draws.Count - 1) / silos.Length) + 1;
            int count = Math.Max(Math.Min(silo.Threads, evenShare), evenShare / RunsForSilo);
            if (!lost.TryDequeue(out Run? run))
            {
                run = new(dealt, Math.Min(count, draws.Count - dealt), Losses: 0);
                dealt += run.Count;
            }

            if (run.Count > 0)
            {
                busy[silo.Silo] = (run, Task.Run(() => Make(silo.Silo, run, cancellation), CancellationToken.None));
            }
        }
    }

    private void Collect()
    {
        foreach ((SiloAddress silo, (Run run, Task<DrawShare> answer)) in busy.ToArray())
        {
            if (!answer.IsCompleted)
            {
                continue;
            }

            busy.Remove(silo);
            try
            {
                draws.Enter(answer.GetAwaiter().GetResult());
            }
            catch (WorkerLostException)
            {
                Losses.Pause("some draws", run.Losses + 1).GetAwaiter().GetResult();
                lost.Enqueue(run with { Losses = run.Losses + 1 });
                lastLoss = Stopwatch.GetTimestamp();
                workers.TryRemove(silo, out Worker? worker);
                worker?.Dispose();
            }
        }
    }

    private async Task<DrawShare> Make(SiloAddress silo, Run run, CancellationToken cancellation)
    {
        if (!workers.TryGetValue(silo, out Worker? worker))
        {
            workers[silo] = worker = await Worker.Open(cluster, silo, cancellation);
            await worker.Ask(ready, cancellation);
        }

        return await worker.Ask(new MakeDraws(run.First, run.Count), cancellation);
    }

    private sealed record Run(int First, int Count, int Losses);
}
