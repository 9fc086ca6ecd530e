using BayesGlm.Data.Streaming;
using BayesGlm.Messages;
using BayesGlm.Model.Streaming;
using BayesGlm.Numerics;
using BayesGlm.Silos;

namespace BayesGlm.Orleans.Tests;

/// <summary>Partitions in this process that know their jobs only by the messages that a silo would get.</summary>
internal sealed class Loopback(DataSource source, Action<object, int, int>? watch) : IPartitions
{
    private readonly LocalPartitions held = new(source);

    public IReadOnlyList<HeldPartition>? Local => null;

    /// <param name="source">The rows.</param>
    /// <param name="watch">Is told each job, with its bytes and those of its result.</param>
    public static DataSource Of(DataSource source, Action<object, int, int>? watch = null) =>
        source.HostedBy((hosted, _) => new Loopback(hosted, watch));

    /// <summary>A model whose sample is far smaller than its rows, so that they are read by passes.</summary>
    public static Glm Streamed(string formula, DataSource source, Family family, ModelOptions? options = null, int sampleRows = 60) =>
        new(new SourceModel(formula, source, family, options ?? new()) { SampleRows = sampleRows }, null);

    public TResult Run<TResult>(Job<TResult> job, Execution execution)
    {
        byte[] order = MessageWriter.Write<Order>(new RunJob<TResult>(job, 1));
        TResult Answer(HeldPartition partition)
        {
            var arrived = (RunJob<TResult>)MessageReader.Read<Order>(order);
            byte[] answer = MessageWriter.Write(arrived.Job.Run(partition, execution with { Threads = 1 }));
            watch?.Invoke(job, order.Length, answer.Length);
            return MessageReader.Read<TResult>(answer);
        }

        return held.Local.Select(Answer).Aggregate(job.Merge);
    }

    public void Dispose() => held.Dispose();
}
