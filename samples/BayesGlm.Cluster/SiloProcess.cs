using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;

namespace BayesGlm.Cluster;

/// <summary>A silo with one thread, in a process of its own on the loopback address.</summary>
internal sealed class SiloProcess : IDisposable
{
    public const string Command = "silo";

    private const string Ready = "ready";

    private readonly Process process;

    private SiloProcess(string folder, SiloProcess? primary)
    {
        (Port, GatewayPort) = FreePorts();
        var start = new ProcessStartInfo(Environment.ProcessPath!)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };
        string[] program = Path.GetFileNameWithoutExtension(start.FileName) == "dotnet"
            ? [typeof(SiloProcess).Assembly.Location]
            : [];
        string[] settings = [folder, $"{Port}", $"{GatewayPort}", $"{primary?.Port ?? Port}"];
        Array.ForEach([.. program, Command, .. settings], start.ArgumentList.Add);
        process = Process.Start(start)!;
    }

    public int Port { get; }

    public int GatewayPort { get; }

    public double ProcessorSeconds => process.TotalProcessorTime.TotalSeconds;

    /// <summary>Starts a silo. The first is the primary, which keeps the list of members and so must stay.</summary>
    public static async Task<SiloProcess> Start(string folder, SiloProcess? primary = null)
    {
        var silo = new SiloProcess(folder, primary);
        return await silo.process.StandardOutput.ReadLineAsync() == Ready
            ? silo
            : throw new InvalidOperationException("A silo did not start.");
    }

    /// <summary>What the silo's own process runs.</summary>
    public static async Task Serve(string[] settings)
    {
        // The input ends when the parent does, however that comes about.
        new Thread(() =>
        {
            Console.In.ReadToEnd();
            Environment.Exit(0);
        }).Start();

        int[] ports = Array.ConvertAll(settings[1..], port => int.Parse(port, CultureInfo.InvariantCulture));
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        builder.UseOrleans(silo => silo
            .UseLocalhostClustering(ports[0], ports[1], new IPEndPoint(IPAddress.Loopback, ports[2]))
            .Configure<ClusterMembershipOptions>(options => options.ProbeTimeout = TimeSpan.FromSeconds(2))
            .AddBayesGlm([settings[0]], new() { Threads = 1 }));
        await builder.Build().StartAsync();
        Console.WriteLine(Ready);
    }

    /// <summary>A client that reaches the cluster through the given silos.</summary>
    public static async Task<IHost> Connect(params SiloProcess[] gateways)
    {
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        int[] ports = Array.ConvertAll(gateways, silo => silo.GatewayPort);
        builder.UseOrleansClient(client => client.UseLocalhostClustering(ports));
        IHost host = builder.Build();
        await host.StartAsync();
        return host;
    }

    /// <summary>Ends the process as a power cut would.</summary>
    public void Kill()
    {
        process.Kill();
        process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }

    private static (int, int) FreePorts()
    {
        using TcpListener one = new(IPAddress.Loopback, 0), other = new(IPAddress.Loopback, 0);
        one.Start();
        other.Start();
        return (((IPEndPoint)one.LocalEndpoint).Port, ((IPEndPoint)other.LocalEndpoint).Port);
    }
}
