using BayesGlm.Data.Streaming;
using BayesGlm.Messages;

namespace BayesGlm.Silos;

/// <summary>Something that a client can ask of a worker. There is nothing else.</summary>
internal abstract record Order
{
    /// <summary>The orders that run whichever of these types are jobs.</summary>
    public static IEnumerable<Type> ForJobsAmong(IEnumerable<Type> types) =>
        types.Select(ResultOf).OfType<Type>().Distinct().Select(result => typeof(RunJob<>).MakeGenericType(result));

    /// <summary>What a job gives; null if the type is no job.</summary>
    public static Type? ResultOf(Type? type) => type is null ? null
        : type.IsGenericType && type.GetGenericTypeDefinition() == typeof(Job<>) ? type.GenericTypeArguments[0]
        : ResultOf(type.BaseType);

    /// <summary>How many of a silo's threads it takes.</summary>
    public virtual int ThreadsOf(int all) => 1;

    public abstract byte[] Answer(Bench bench, Execution execution);
}

internal abstract record Order<TAnswer> : Order
{
    public sealed override byte[] Answer(Bench bench, Execution execution) =>
        MessageWriter.Write(Run(bench, execution));

    protected abstract TAnswer Run(Bench bench, Execution execution);
}
