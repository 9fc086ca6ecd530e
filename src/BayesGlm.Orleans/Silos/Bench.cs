using BayesGlm.Data.Streaming;
using BayesGlm.Draws;
using BayesGlm.Messages;

namespace BayesGlm.Silos;

/// <summary>What one worker holds, and the orders that it carries out on it, one after another.</summary>
internal sealed class Bench(Workshop workshop) : IDisposable
{
    private readonly CancellationTokenSource closing = new();
    private Task last = Task.CompletedTask;

    public Workshop Workshop => workshop;

    public HeldPartition? Partition { get; set; }

    public ISharedDraws? Draws { get; set; }

    public bool IsAtWork => !last.IsCompleted;

    /// <summary>The answer to an order, or its fault.</summary>
    public Task<(ReplyKind Kind, byte[] Message)> Start(byte[] order)
    {
        Task before = last;
        Task<(ReplyKind, byte[])> answer = Task.Run(() => CarryOut(order, before));
        last = answer;
        return answer;
    }

    /// <summary>The file is closed once the work at hand has stopped.</summary>
    public void Dispose()
    {
        closing.Cancel();
        last.ContinueWith(
            _ =>
            {
                Partition?.Dispose();
                (Partition, Draws) = (null, null);
                workshop.Forget(this);
            },
            TaskScheduler.Default);
    }

    private async Task<(ReplyKind, byte[])> CarryOut(byte[] message, Task before)
    {
        await before;
        try
        {
            Order order = MessageReader.Read<Order>(message);
            var execution = new Execution(order.ThreadsOf(workshop.Threads), closing.Token);
            return (
                ReplyKind.Answer,
                await workshop.Run(execution.Threads, () => order.Answer(this, execution), closing.Token));
        }
        catch (Exception exception)
        {
            return closing.IsCancellationRequested
                ? (ReplyKind.Lost, [])
                : (ReplyKind.Fault, MessageWriter.Write(Fault.Of(exception)));
        }
    }
}
