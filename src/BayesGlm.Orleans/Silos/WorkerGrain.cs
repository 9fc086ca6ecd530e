using Microsoft.Extensions.DependencyInjection;
using Orleans.Concurrency;
using Orleans.Placement;

namespace BayesGlm.Silos;

/// <summary>
/// Its state is in memory alone. When Orleans restarts it on another silo it says that it is lost, and the client
/// builds another.
/// </summary>
[Reentrant, RandomPlacement, Immovable, GrainType("bayesglm-worker")]
internal sealed class WorkerGrain(ILocalSiloDetails silo, IServiceProvider services) : Grain, IWorkerGrain
{
    private readonly Workshop? workshop = services.GetService<Workshop>();
    private Bench? bench;
    private bool wasOpened;
    private long lastHeard, current;
    private byte[]? arriving;
    private Task<(ReplyKind Kind, byte[] Message)>? answer;

    public Task<Greeting> Open()
    {
        if (workshop is not null && !wasOpened)
        {
            (bench, wasOpened) = (workshop.NewBench(), true);
            this.RegisterGrainTimer(CheckLease, new(workshop.Lease / 4, workshop.Lease / 4) { Interleave = true });
        }

        Hear();
        return Task.FromResult<Greeting>(
            new(silo.SiloAddress, workshop?.Threads ?? 0, workshop?.Lease ?? default, Greeting.OwnVersion));
    }

    public Task<Reply> Post(long order, int offset, int length, byte[] piece, TimeSpan wait)
    {
        if (bench is not null && order > current)
        {
            (current, arriving, answer) = (order, new byte[length], null);
        }

        if (bench is not null && order == current && arriving is not null)
        {
            piece.CopyTo(arriving, offset);
            if (offset + piece.Length == length)
            {
                (answer, arriving) = (bench.Start(arriving), null);
            }
        }

        return Poll(order, 0, wait);
    }

    public async Task<Reply> Poll(long order, int offset, TimeSpan wait)
    {
        Hear();
        Task<(ReplyKind Kind, byte[] Message)>? awaited = order == current ? answer : null;
        if (awaited is not null)
        {
            await ((Task)awaited.WaitAsync(wait)).ConfigureAwait(
                ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        }

        if (bench is null || awaited is not { IsCompleted: true })
        {
            return new(bench is null ? ReplyKind.Lost : ReplyKind.Working);
        }

        (ReplyKind kind, byte[] message) = await awaited;
        return new(kind, message.Length, Reply.PieceOf(message, offset));
    }

    public Task Renew()
    {
        Hear();
        return Task.CompletedTask;
    }

    public Task Close()
    {
        Free();
        DeactivateOnIdle();
        return Task.CompletedTask;
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        Free();
        return Task.CompletedTask;
    }

    private void Hear()
    {
        lastHeard = Environment.TickCount64;
        if (bench is null)
        {
            DeactivateOnIdle();
        }
    }

    private Task CheckLease() =>
        Environment.TickCount64 - lastHeard > workshop!.Lease.TotalMilliseconds ? Close() : Task.CompletedTask;

    private void Free()
    {
        bench?.Dispose();
        (bench, arriving, answer) = (null, null, null);
    }
}
