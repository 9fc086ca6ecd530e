using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Garnet;
using Garnet.server;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging.Abstractions;

namespace BayesGlm.Orleans.Tests;

/// <summary>Runs the snippets on clusters over real sockets, on free ports of the loopback address.</summary>
[Collection(nameof(SharedSilos))]
public class ManualTests(TestSilos silos)
{
    private static readonly Snippet[] Snippets = Snippet.All("cluster.md");
    private static readonly Dataset Rows = MadeUp.Rows(600);
    private static readonly Glm Model = Glm.FromFormula("ill ~ x", Rows, Family.Binomial());
    private static readonly BootstrapOptions FewDraws = new() { Draws = 50, Seed = 1 };

    [Fact]
    public void The_page_has_no_snippet_but_the_four_that_run_here() => Snippets.Should().HaveCount(4);

    [Fact]
    public async Task The_silo_and_the_client_give_the_results_of_a_local_run()
    {
        (string folder, int[] ports) = (silos.NewFolder(), QuietHosts.FreePorts(2));
        string pattern = MadeUp.WriteParts(Rows.With("age", Rows.Numbers("z")), folder, files: 2);
        Snippet silo = Holding("AddBayesGlm").With("\"/data/claims\"", $"@\"{folder}\"")
            .With("UseLocalhostClustering()", $"UseLocalhostClustering({ports[0]}, {ports[1]})");
        Snippet client = Holding("UseOrleansClient").With("\"/data/claims/*.csv\"", $"@\"{pattern}\"")
            .With("UseLocalhostClustering()", $"UseLocalhostClustering({ports[1]})");
        await using var hosts = new QuietHosts();
        (string, Type, object) host = ("Host", typeof(QuietHosts), hosts);

        Task serving = Task.Factory.StartNew(() => silo.Run(host), TaskCreationOptions.LongRunning);
        await await Task.WhenAny(hosts.First, serving);
        IHostApplicationLifetime lifetime = await hosts.First;
        try
        {
            var (fit, draws) = ((GlmFit, Posterior))(await Task.Run(() => client.Giving("(fit, draws)").Run(host, ("model", typeof(Glm), Model))))!;

            Glm local = Glm.FromSource("claims ~ zone + s(age)", DataSource.FromCsv(pattern), Family.Poisson(), new() { Exposure = "years" });
            fit.Saved().Should().Be(local.Fit().Saved());
            draws.Saved().Should().Be(Model.Sample(new() { Chains = 16, Draws = 16_000, Seed = 1 }).Saved());
        }
        finally
        {
            lifetime.StopApplication();
            await serving;
        }
    }

    [Fact]
    public async Task Tls_admits_the_holder_of_the_clusters_certificate_and_no_other()
    {
        int[] ports = QuietHosts.FreePorts(2);
        var own = Hooks(Holding("UseTls").With("\"cluster.pfx\"", $"@\"{NewCertificate()}\""));

        // The stranger believes any silo, so it is the silo that must refuse.
        var stranger = Hooks(Holding("UseTls").With("\"cluster.pfx\"", $"@\"{NewCertificate()}\"").With("remote.RawData.SequenceEqual(certificate.RawData)", "true"));
        await using var hosts = new QuietHosts();
        await hosts.StartSilo(silo => own.OnSilo(silo.UseLocalhostClustering(ports[0], ports[1]).AddBayesGlm([])));
        Task<IClusterClient> Connect(Action<IClientBuilder> secure) =>
            hosts.StartClient(client => secure(client.UseLocalhostClustering(ports[1]).UseConnectionRetryFilter((_, _) => Task.FromResult(false))));

        IClusterClient admitted = await Connect(own.OnClient);

        Model.Distribute(admitted).Bootstrap(FewDraws).Saved().Should().Be(Model.Bootstrap(FewDraws).Saved());
        await FluentActions.Awaiting(() => Connect(stranger.OnClient)).Should().ThrowAsync<global::Orleans.Runtime.Messaging.ConnectionFailedException>();
    }

    [Fact]
    public async Task The_client_finds_the_silo_through_a_Redis_store()
    {
        // Garnet speaks Redis's protocol and runs in this process, so nothing has to be installed.
        int[] ports = QuietHosts.FreePorts(3);
        var options = new GarnetServerOptions { EndPoints = [new IPEndPoint(IPAddress.Loopback, ports[0])], QuietMode = true, EnableLua = true, LuaOptions = new() };
        using var store = new GarnetServer(options, NullLoggerFactory.Instance);
        store.Start();
        var (onSilo, onClient) = Hooks(Holding("UseRedisClustering").With(":6390", $":{ports[0]}").With("11111", $"{ports[1]}").With("30000", $"{ports[2]}"));
        await using var hosts = new QuietHosts();

        await hosts.StartSilo(silo => onSilo(silo.AddBayesGlm([])));
        IClusterClient client = await hosts.StartClient(onClient);

        Model.Distribute(client).Bootstrap(FewDraws).Saved().Should().Be(Model.Bootstrap(FewDraws).Saved());
    }

    [Fact]
    public void The_example_in_the_packages_readme_runs()
    {
        using var console = new StringWriter();

        Snippet.All("README.md").Single().Run(("client", typeof(IClusterClient), silos.Client), ("Console", typeof(TextWriter), console));

        console.ToString().Should().Contain("4000 draws in 4 chains");
    }

    private static Snippet Holding(string call) => Snippets.Single(snippet => snippet.Code.Contains(call));

    private static (Action<ISiloBuilder> OnSilo, Action<IClientBuilder> OnClient) Hooks(Snippet snippet) =>
        ((Action<ISiloBuilder>, Action<IClientBuilder>))snippet.Giving("((Action<ISiloBuilder>)OnSilo, (Action<IClientBuilder>)OnClient)").Run()!;

    /// <summary>The path of a new self-signed certificate, under the name and the password that the snippet expects.</summary>
    private string NewCertificate()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using X509Certificate2 certificate = new CertificateRequest("CN=cluster.example", key, HashAlgorithmName.SHA256)
            .CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        string path = Path.Combine(silos.NewFolder(), "cluster.pfx");
        File.WriteAllBytes(path, certificate.Export(X509ContentType.Pfx, Environment.GetEnvironmentVariable("PFX_PASSWORD")));
        return path;
    }
}
