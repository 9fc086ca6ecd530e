using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace BayesGlm.Orleans.Tests;

/// <summary>Stands in for <see cref="Host"/>. Its hosts print nothing, and stop when it is disposed.</summary>
public sealed class QuietHosts : IAsyncDisposable
{
    private readonly ConcurrentStack<IHost> started = [];
    private readonly TaskCompletionSource<IHostApplicationLifetime> first = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>That of the first host, once it has started.</summary>
    public Task<IHostApplicationLifetime> First => first.Task;

    /// <summary>Different ports of the loopback address that nothing listens on.</summary>
    public static int[] FreePorts(int count)
    {
        TcpListener[] listeners = [.. Enumerable.Range(0, count).Select(_ => new TcpListener(IPAddress.Loopback, 0))];
        Array.ForEach(listeners, listener => listener.Start());
        int[] ports = Array.ConvertAll(listeners, listener => ((IPEndPoint)listener.LocalEndpoint).Port);
        Array.ForEach(listeners, listener => listener.Dispose());
        return ports;
    }

    public HostApplicationBuilder CreateApplicationBuilder(string[] args)
    {
        HostApplicationBuilder builder = Host.CreateApplicationBuilder(args);
        builder.Logging.ClearProviders();
        builder.Services.AddSingleton<IHostLifetime>(services => new Lifetime(services.GetRequiredService<IHostApplicationLifetime>(), first));
        return builder;
    }

    public Task StartSilo(Action<ISiloBuilder> configure) => Start(builder => builder.UseOrleans(configure));

    public async Task<IClusterClient> StartClient(Action<IClientBuilder> configure) =>
        (await Start(builder => builder.UseOrleansClient(configure))).Services.GetRequiredService<IClusterClient>();

    public async ValueTask DisposeAsync()
    {
        foreach (IHost host in started)
        {
            await host.StopAsync();
            host.Dispose();
        }
    }

    private async Task<IHost> Start(Action<HostApplicationBuilder> configure)
    {
        HostApplicationBuilder builder = CreateApplicationBuilder([]);
        configure(builder);
        IHost host = builder.Build();
        started.Push(host);
        await host.StartAsync();
        return host;
    }

    /// <summary>Leaves the console's signals to the test runner, and tells when the host has started.</summary>
    private sealed class Lifetime(IHostApplicationLifetime own, TaskCompletionSource<IHostApplicationLifetime> started) : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken)
        {
            own.ApplicationStarted.Register(() => started.TrySetResult(own));
            return Task.CompletedTask;
        }

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
