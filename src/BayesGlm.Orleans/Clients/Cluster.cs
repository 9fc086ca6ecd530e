using System.Diagnostics;
using BayesGlm.Silos;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;
using Orleans.Configuration;
using Orleans.Runtime.Messaging;

namespace BayesGlm.Clients;

/// <summary>The silos that one estimator may use. Orleans alone decides whether a silo is alive.</summary>
internal sealed class Cluster(IClusterClient client)
{
    /// <summary>How often it looks for silos that have joined.</summary>
    public static readonly TimeSpan CensusInterval = TimeSpan.FromSeconds(1);

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(100), LongestWait = TimeSpan.FromSeconds(5);

    private readonly Lock gate = new();
    private readonly Dictionary<SiloAddress, Greeting> met = [];
    private Task<Greeting[]>? census;
    private long censusTime;

    public IClusterClient Client => client;

    /// <summary>How long a call may wait for work to end: well within the time that Orleans allows it.</summary>
    public TimeSpan Wait { get; } = new[]
    {
        LongestWait,
        TimeoutOf<ClientMessagingOptions>(client) / 3,
        TimeoutOf<SiloMessagingOptions>(client) / 3,
    }.Min();

    /// <summary>How long a call is tried again: time for Orleans to declare a silo dead, several times over.</summary>
    public TimeSpan Patience { get; init; } =
        new[] { TimeSpan.FromMinutes(3), 2 * TimeoutOf<ClientMessagingOptions>(client) }.Max();

    /// <summary>How long it looks for a first silo with BayesGlm: news of one that joins takes a moment.</summary>
    public TimeSpan PatienceForNews { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>Waits for work that must not need the caller's scheduler, which may be a grain's.</summary>
    public static T Await<T>(Func<Task<T>> work) => Task.Run(work).GetAwaiter().GetResult();

    /// <summary>The live silos that have BayesGlm, as seen lately, or at least since the given time.</summary>
    public Task<Greeting[]> Silos(CancellationToken cancellation, long since = 0)
    {
        lock (gate)
        {
            bool isStale = censusTime < since || Stopwatch.GetElapsedTime(censusTime) > CensusInterval;
            if (census is null || (census.IsCompleted && (isStale || !census.IsCompletedSuccessfully)))
            {
                (census, censusTime) = (TakeCensus(), Stopwatch.GetTimestamp());
            }

            return census.WaitAsync(cancellation);
        }
    }

    /// <summary>Makes a call, and repeats it while Orleans cannot deliver it.</summary>
    public async Task<T> Call<T>(Func<Task<T>> call, CancellationToken cancellation)
    {
        for (long start = Stopwatch.GetTimestamp(); ; await Task.Delay(Pause, cancellation))
        {
            try
            {
                return await call().WaitAsync(cancellation);
            }
            catch (Exception fault) when (IsUndelivered(fault) && !cancellation.IsCancellationRequested)
            {
                if (Stopwatch.GetElapsedTime(start) > Patience)
                {
                    throw new GlmException(
                        Invariant($"The cluster has not answered for {Patience.TotalSeconds:F0} seconds. ")
                        + $"Check that its silos are running and can be reached. The last fault was: {fault.Message}",
                        fault);
                }
            }
        }
    }

    private static bool IsUndelivered(Exception fault) =>
        fault is OrleansException or TimeoutException or ConnectionFailedException or OperationCanceledException;

    private static TimeSpan TimeoutOf<T>(IClusterClient client)
        where T : MessagingOptions => client.ServiceProvider.GetRequiredService<IOptions<T>>().Value.ResponseTimeout;

    private async Task<Greeting[]> TakeCensus()
    {
        for (long start = Stopwatch.GetTimestamp(); ; await Task.Delay(Pause))
        {
            if (await KnownSilos() is [_, ..] silos)
            {
                return silos;
            }

            if (Stopwatch.GetElapsedTime(start) > PatienceForNews)
            {
                throw new GlmException(
                    "No silo of the cluster has BayesGlm. Call AddBayesGlm where each silo is built.");
            }
        }
    }

    private async Task<Greeting[]> KnownSilos()
    {
        var hosts = await Call(() => client.GetGrain<IManagementGrain>(0).GetHosts(onlyActive: true), default);
        Greeting?[] greetings = await Task.WhenAll(hosts.Keys.Except(met.Keys).Select(Greet));
        foreach (Greeting greeting in greetings.OfType<Greeting>())
        {
            // A silo that is asked before the others know its grains is passed over, and asked again next time.
            met[greeting.Silo] = greeting;
        }

        Greeting[] silos =
            [.. met.Values.Where(each => each.Threads > 0 && hosts.ContainsKey(each.Silo)).OrderBy(each => each.Silo)];
        if (Array.Find(silos, each => each.Version != Greeting.OwnVersion) is { } other)
        {
            throw GlmException.Of(
                $"The silo {other.Silo.Endpoint} has BayesGlm {other.Version}, but this is {Greeting.OwnVersion}.",
                $"Use one version on the client and every silo.");
        }

        return silos;
    }

    /// <summary>Null if no silo is known to have the grains.</summary>
    private async Task<Greeting?> Greet(SiloAddress silo)
    {
        try
        {
            using Worker worker = await Worker.Open(this, silo, default);
            return worker.Greeting;
        }
        catch (ArgumentException)
        {
            return null;
        }
    }
}
