using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace BayesGlm.Cluster;

/// <summary>Fits a model on two silos, ends one of them in mid-fit, and compares the result with a local fit.</summary>
internal static class LostSilo
{
    public static async Task<bool> Run()
    {
        using var files = new MadeUpFiles(rows: 400_000, numbers: 3);
        using SiloProcess primary = await SiloProcess.Start(files.Folder);
        using SiloProcess doomed = await SiloProcess.Start(files.Folder, primary);
        using IHost host = await SiloProcess.Connect(primary);
        Console.WriteLine($"Two silos are listening on the loopback ports {primary.Port} and {doomed.Port}.");

        bool wasLost = false;
        var watcher = new Watcher(progress =>
        {
            Console.WriteLine(progress);
            if (progress.Passes == 4)
            {
                doomed.Kill();
                wasLost = true;
                Console.WriteLine("The second silo is ended. Once Orleans has noticed, the first takes up its files.");
            }
        });
        IClusterClient client = host.Services.GetRequiredService<IClusterClient>();
        GlmFit spread = files.Fit(files.Source.With(new() { Progress = watcher }).Distribute(client));

        bool isSame = IsSame(spread, files.Fit(files.Source));
        Console.WriteLine($"{Environment.NewLine}{spread}");
        Console.WriteLine(isSame ? "It equals the local fit, to the last bit." : "It differs from the local fit.");
        return wasLost && isSame;
    }

    public static bool IsSame(GlmFit one, GlmFit other)
    {
        static IEnumerable<double> Numbers(GlmFit fit) =>
            [fit.Deviance, .. fit.Coefficients.SelectMany(each => new[] { each.Estimate, each.StandardError })];
        return Numbers(one).SequenceEqual(Numbers(other));
    }
}
