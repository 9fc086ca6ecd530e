using BayesGlm.Silos;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Orleans.Configuration;
using Orleans.TestingHost;

namespace BayesGlm.Orleans.Tests;

/// <summary>A cluster in this process, whose silos may read one new folder, with another beside it.</summary>
public class TestSilos : IDisposable
{
    private readonly InProcessTestCluster cluster;

    public TestSilos()
        : this(3)
    {
    }

    internal TestSilos(short silos, double leaseSeconds = 60, double timeoutSeconds = 30, Func<int, bool>? hasBayesGlm = null)
    {
        Directory.CreateDirectory(Allowed);
        Directory.CreateDirectory(Temporary);
        var builder = new InProcessTestClusterBuilder(silos);
        builder.Options.ConfigureFileLogging = false;
        int built = 0;
        builder.ConfigureHost(host => host.Logging.ClearProviders());
        builder.ConfigureSilo((_, silo) =>
        {
            int index = Interlocked.Increment(ref built) - 1;
            if (hasBayesGlm?.Invoke(index) ?? true)
            {
                silo.AddBayesGlm([Allowed], new() { Threads = 1 + (index / 2), Lease = TimeSpan.FromSeconds(leaseSeconds), TemporaryFolder = Temporary });
            }
        });
        builder.ConfigureClient(client => client.Configure<ClientMessagingOptions>(options => options.ResponseTimeout = TimeSpan.FromSeconds(timeoutSeconds)));
        cluster = builder.Build();
        Wait(cluster.DeployAsync);
    }

    public string Root { get; } = Directory.CreateTempSubdirectory("bayesglm-silos-").FullName;

    public string Allowed => Path.Combine(Root, "data");

    public string Temporary => Path.Combine(Root, "temporary");

    public IClusterClient Client => cluster.Client;

    /// <summary>Those of the live silos that have BayesGlm.</summary>
    internal Workshop[] Workshops => [.. cluster.GetActiveSilos().Select(silo => silo.ServiceProvider.GetService<Workshop>()).OfType<Workshop>()];

    /// <summary>For each silo, the partitions that it holds.</summary>
    public int[] Held => Array.ConvertAll(Workshops, workshop => workshop.Benches.Count(bench => bench.Partition is not null));

    public static void Until(Func<bool> condition, [System.Runtime.CompilerServices.CallerArgumentExpression(nameof(condition))] string text = "") =>
        SpinWait.SpinUntil(condition, TimeSpan.FromMinutes(1)).Should().BeTrue(text);

    /// <summary>A new folder that the silos may read.</summary>
    public string NewFolder() => Directory.CreateDirectory(Path.Combine(Allowed, Guid.NewGuid().ToString("N"))).FullName;

    /// <summary>Ends a silo without letting it hand anything over.</summary>
    public void Kill(int silo) => Wait(() => cluster.KillSiloAsync(cluster.GetActiveSilos().ElementAt(silo)));

    public void Stop(int silo) => Wait(() => cluster.StopSiloAsync(cluster.GetActiveSilos().ElementAt(silo)));

    public void Join() => Wait(cluster.StartAdditionalSiloAsync);

    public void KillClient() => Wait(cluster.KillClientAsync);

    public void Dispose()
    {
        Wait(() => cluster.DisposeAsync().AsTask());
        Directory.Delete(Root, recursive: true);
        GC.SuppressFinalize(this);
    }

    private static void Wait(Func<Task> work) => Task.Run(work).GetAwaiter().GetResult();
}

/// <summary>The tests that leave the cluster as they found it share one.</summary>
[CollectionDefinition(nameof(SharedSilos))]
public sealed class SharedSilos : ICollectionFixture<TestSilos>;
