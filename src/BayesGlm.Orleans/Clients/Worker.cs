using System.Diagnostics.Metrics;
using BayesGlm.Messages;
using BayesGlm.Silos;
using Orleans.Runtime.Placement;

namespace BayesGlm.Clients;

/// <summary>What a worker held is gone, with its silo or its lease.</summary>
internal sealed class WorkerLostException : Exception;

/// <summary>A client's end of one worker. It keeps up the lease until it is disposed.</summary>
internal sealed class Worker : IDisposable
{
    private static readonly Meter Meter = new("BayesGlm.Orleans");
    private static readonly Counter<long> Sent = Meter.CreateCounter<long>("bayesglm.sent", "By");
    private static readonly Counter<long> Received = Meter.CreateCounter<long>("bayesglm.received", "By");

    private readonly Cluster cluster;
    private readonly IWorkerGrain grain;
    private readonly Timer? renewal;
    private long orders;

    private Worker(Cluster cluster, IWorkerGrain grain, Greeting greeting)
    {
        (this.cluster, this.grain, Greeting) = (cluster, grain, greeting);
        TimeSpan period = greeting.Lease / 4;
        renewal = greeting.Threads == 0 ? null : new(_ => Tell(grain.Renew), null, period, period);
    }

    public Greeting Greeting { get; }

    /// <summary>A new worker, on the given silo unless Orleans can no longer place it there.</summary>
    public static async Task<Worker> Open(Cluster cluster, SiloAddress silo, CancellationToken cancellation)
    {
        IWorkerGrain grain = cluster.Client.GetGrain<IWorkerGrain>(Guid.NewGuid());
        async Task<Greeting> OpenThere()
        {
            RequestContext.Set(IPlacementDirector.PlacementHintKey, silo);
            return await grain.Open();
        }

        try
        {
            return new(cluster, grain, await cluster.Call(OpenThere, cancellation));
        }
        catch (OperationCanceledException)
        {
            Tell(grain.Close);
            throw;
        }
    }

    public static byte[] Pack(Order order) => MessageWriter.Write(order);

    public async Task<T> Ask<T>(Order<T> order, CancellationToken cancellation) =>
        MessageReader.Read<T>(await Ask(Pack(order), cancellation));

    /// <summary>Sends an order, and waits for the answer for as long as the worker lives.</summary>
    /// <exception cref="WorkerLostException">It no longer does.</exception>
    public async Task<byte[]> Ask(byte[] message, CancellationToken cancellation)
    {
        async Task<Reply> Call(Func<Task<Reply>> call) =>
            await cluster.Call(call, cancellation) is { Kind: not ReplyKind.Lost } reply
                ? reply
                : throw new WorkerLostException();

        long order = ++orders;
        Reply reply = null!;
        for (int offset = 0; offset < message.Length; offset += Reply.MostInPiece)
        {
            byte[] piece = Reply.PieceOf(message, offset);
            reply = await Call(() => grain.Post(order, offset, message.Length, piece, cluster.Wait));
        }

        while (reply.Kind == ReplyKind.Working)
        {
            reply = await Call(() => grain.Poll(order, 0, cluster.Wait));
        }

        byte[] answer = reply.Piece!;
        Array.Resize(ref answer, reply.Length);
        for (int offset = Reply.MostInPiece; offset < answer.Length; offset += Reply.MostInPiece)
        {
            (await Call(() => grain.Poll(order, offset, cluster.Wait))).Piece!.CopyTo(answer, offset);
        }

        Sent.Add(message.Length);
        Received.Add(answer.Length);
        return reply.Kind == ReplyKind.Answer
            ? answer
            : throw MessageReader.Read<Fault>(answer).ToException(Greeting.Silo);
    }

    /// <summary>It does not wait, for the lease frees whatever this does not reach.</summary>
    public void Dispose()
    {
        renewal?.Dispose();
        Tell(grain.Close);
    }

    private static void Tell(Func<Task> call) => Task.Run(call).Ignore();
}
