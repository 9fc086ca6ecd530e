using System.Collections.Concurrent;
using System.Diagnostics;
using BayesGlm.Data.Streaming;
using BayesGlm.Messages;
using BayesGlm.Silos;

namespace BayesGlm.Clients;

/// <summary>
/// The files of a source, each held by a worker on some silo. The client keeps the jobs that have changed them, so a
/// new worker can make any partition again.
/// </summary>
internal sealed class RemotePartitions : IPartitions
{
    /// <summary>The answers that may await their turn to be merged, for each thread of the cluster.</summary>
    private const int AheadForThread = 8;

    private readonly Cluster cluster;
    private readonly FileSet files;
    private readonly ListedFile[] listed;
    private readonly Allotment allotment;
    private readonly Worker?[] workers;
    private readonly List<Func<int, byte[]>> changes = [];
    private readonly ReadingProgress progress;
    private readonly Lock gate = new();

    public RemotePartitions(Cluster cluster, DataSource source, Execution execution)
    {
        (this.cluster, files, progress) = (cluster, source.Files!, new(source.Options.Progress));
        listed = Cluster.Await(() => Losses.Survive("the list of files", _ => List(execution.Cancellation)));
        allotment = new(Array.ConvertAll(listed, file => file.Bytes));
        workers = new Worker[listed.Length];
    }

    public IReadOnlyList<HeldPartition>? Local => null;

    public TResult Run<TResult>(Job<TResult> job, Execution execution)
    {
        // Silos that hold equally many partitions get the same bytes.
        var packed = new ConcurrentDictionary<int, byte[]>();
        byte[] OrderFor(int neighbours) =>
            packed.GetOrAdd(neighbours, count => Worker.Pack(new RunJob<TResult>(job, count)));

        lock (gate)
        {
            int threads = Rebalance(execution.Cancellation), merged = 0;
            TResult total = default!;
            foreach (byte[] answer in AnswersInOrder(OrderFor, AheadForThread * threads, execution.Cancellation))
            {
                TResult next = MessageReader.Read<TResult>(answer);
                if (job is SpoolJob && next is SourceSurvey survey)
                {
                    progress.AddRows(survey.Sizes[0].RowCount, listed[merged].Name);
                }

                total = merged++ == 0 ? next : job.Merge(total, next);
            }

            if (job.ChangesPartition)
            {
                // The job's own arrays may change later, so it is kept as it was sent.
                byte[] sent = packed.Values.First();
                changes.Add(neighbours => Worker.Pack(
                    (RunJob<TResult>)MessageReader.Read<Order>(sent) with { Neighbours = neighbours }));
            }

            return total;
        }
    }

    public void Dispose()
    {
        for (int index = 0; index < workers.Length; index++)
        {
            Dismiss(index);
        }
    }

    private async Task<ListedFile[]> List(CancellationToken cancellation)
    {
        Greeting[] silos = await cluster.Silos(cancellation, since: Stopwatch.GetTimestamp());
        using Worker worker = await Worker.Open(cluster, silos[Random.Shared.Next(silos.Length)].Silo, cancellation);
        return await worker.Ask(new ListFiles(files), cancellation);
    }

    /// <summary>Gives any silo that has joined its share, and counts the threads of them all.</summary>
    private int Rebalance(CancellationToken cancellation)
    {
        Greeting[] silos = Cluster.Await(() => cluster.Silos(cancellation));
        Array.ForEach(allotment.Balance(silos), Dismiss);
        return silos.Sum(silo => silo.Threads);
    }

    /// <summary>A fault is that of the earliest partition that has one, as it is in one process.</summary>
    private IEnumerable<byte[]> AnswersInOrder(Func<int, byte[]> orderFor, int ahead, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var asked = new Queue<Task<byte[]>>();
        try
        {
            for (int next = 0; next < workers.Length || asked.Count > 0;)
            {
                for (; next < workers.Length && asked.Count < ahead; next++)
                {
                    int index = next;
                    asked.Enqueue(Task.Run(() => Ask(index, orderFor, stop.Token), CancellationToken.None));
                }

                Losses.Settle(asked.Peek());
                cancellation.ThrowIfCancellationRequested();
                yield return asked.Dequeue().GetAwaiter().GetResult();
            }
        }
        finally
        {
            stop.Cancel();
            Losses.Settle(Task.WhenAll(asked));
        }
    }

    private Task<byte[]> Ask(int index, Func<int, byte[]> orderFor, CancellationToken cancellation) =>
        Losses.Survive($"'{listed[index].Name}'", async isAgain =>
        {
            if (isAgain)
            {
                Dismiss(index);
                allotment.Rehome(index, await cluster.Silos(cancellation, since: Stopwatch.GetTimestamp()));
            }

            Worker worker = workers[index] ??= await TakeUp(index, cancellation);
            return await worker.Ask(orderFor(allotment.NeighboursOf(index)), cancellation);
        });

    /// <summary>A new worker that holds the partition as the jobs so far have left it.</summary>
    private async Task<Worker> TakeUp(int index, CancellationToken cancellation)
    {
        Worker worker = await Worker.Open(cluster, allotment.SiloOf(index), cancellation);
        try
        {
            if (!worker.Greeting.Silo.Equals(allotment.SiloOf(index)))
            {
                throw new WorkerLostException();
            }

            await worker.Ask(new HoldFile(files, listed[index], index), cancellation);
            foreach (Func<int, byte[]> change in changes)
            {
                await worker.Ask(change(allotment.NeighboursOf(index)), cancellation);
            }

            return worker;
        }
        catch (Exception fault)
        {
            worker.Dispose();

            // These jobs have run on this file before, and the rows are compared only after the first few.
            if (fault is InvalidOperationException && changes is not [])
            {
                throw new GlmException(SourceFingerprint.Changed($"'{listed[index].Name}'").Message, fault);
            }

            throw;
        }
    }

    private void Dismiss(int index) => Interlocked.Exchange(ref workers[index], null)?.Dispose();
}
