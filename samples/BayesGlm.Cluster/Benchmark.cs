using System.Diagnostics;
using System.Diagnostics.Metrics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace BayesGlm.Cluster;

/// <summary>Times one fit on one silo and on two, each with one thread, and projects it to a large cluster.</summary>
internal static class Benchmark
{
    private const int Numbers = 20, Repeats = 3;

    public static async Task<bool> Run(int rows)
    {
        using var files = new MadeUpFiles(rows, Numbers);
        Console.WriteLine($"Logistic: {rows:N0} rows in {MadeUpFiles.Files} files, {Numbers} numbers and a factor.");
        using SiloProcess primary = await SiloProcess.Start(files.Folder);
        Timing one = await Median(files, primary);
        Console.WriteLine($"One silo:  {one}");
        using SiloProcess second = await SiloProcess.Start(files.Folder, primary);
        Timing two = await Median(files, primary, second);
        Console.WriteLine($"Two silos: {two}");
        Console.WriteLine($"Speed-up: {one.Seconds / two.Seconds:F2} in all, {one.Pass / two.Pass:F2} in a pass.");
        Project(two, rows);
        return LostSilo.IsSame(one.Fit, two.Fit);
    }

    /// <summary>The first fit is not counted, since the silos compile their code in it.</summary>
    private static async Task<Timing> Median(MadeUpFiles files, params SiloProcess[] silos)
    {
        using IHost host = await SiloProcess.Connect(silos);
        IClusterClient client = host.Services.GetRequiredService<IClusterClient>();
        Timing[] timings = [.. Enumerable.Range(0, 1 + Repeats).Select(_ => Time(files, client, silos))];
        await host.StopAsync();
        return timings.Skip(1).OrderBy(timing => timing.Seconds).ElementAt(Repeats / 2);
    }

    private static Timing Time(MadeUpFiles files, IClusterClient client, SiloProcess[] silos)
    {
        double[] Used() =>
            [Environment.CpuUsage.TotalTime.TotalSeconds, .. silos.Select(silo => silo.ProcessorSeconds)];
        double[] before = Used();
        long bytes = 0;
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument.Meter.Name == "BayesGlm.Orleans")
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        listener.SetMeasurementEventCallback<long>((_, count, _, _) => Interlocked.Add(ref bytes, count));
        listener.Start();

        // Whatever comes before the end of the first pass counts as reading.
        var clock = Stopwatch.StartNew();
        List<(double Seconds, long Bytes)> ends = [];
        var watcher = new Watcher(progress =>
            ends.AddRange(progress.Passes > 0 ? [(clock.Elapsed.TotalSeconds, bytes)] : []));
        GlmFit fit = files.Fit(files.Source.With(new() { Progress = watcher }).Distribute(client));
        (double seconds, int passes) = (clock.Elapsed.TotalSeconds, ends.Count - 1);
        (double reading, long sent) = ends[0];
        return new(fit, reading, sent, passes, (seconds - reading) / passes, (bytes - sent) / passes)
        {
            ProcessorSeconds = [.. Used().Zip(before, (now, then) => now - then)],
        };
    }

    /// <summary>The arithmetic of docs/cluster.md.</summary>
    private static void Project(Timing two, int rows)
    {
        const double Rows = 1e10, Threads = 50 * 16, Files = 1_600, DiskSpeed = 2e9, NetworkSpeed = 1e8;
        double scale = Rows / rows * 2 / Threads, onDisk = Rows / 50 * 8 * (Numbers + 2) / DiskSpeed;
        double bytes = two.PassBytes * Files / MadeUpFiles.Files;
        double Total(double pass) => (scale * two.Reading) + (two.Passes * (pass + (bytes / NetworkSpeed)));
        Console.WriteLine(
            $"Projection for 10^10 rows on 50 machines of 16 threads: reading {scale * two.Reading:F0} s; "
            + $"a pass {scale * two.Pass:F1} s and {bytes / 1e6:F0} MB; in all {Total(scale * two.Pass):F0} s, "
            + $"or {Total((scale * two.Pass) + onDisk):F0} s if each pass must come from disk.");
    }

    private sealed record Timing(GlmFit Fit, double Reading, long ReadingBytes, int Passes, double Pass, long PassBytes)
    {
        /// <summary>The client's and then each silo's. They show whether other work disturbed the timing.</summary>
        public required double[] ProcessorSeconds { get; init; }

        public double Seconds => Reading + (Passes * Pass);

        public override string ToString() =>
            $"{Seconds:F2} s. Reading took {Reading:F2} s and sent {ReadingBytes:N0} bytes; "
            + $"then {Passes} passes, of {Pass:F4} s and {PassBytes:N0} bytes each on average. "
            + $"Processor seconds, the client's first: "
            + string.Join(", ", ProcessorSeconds.Select(each => $"{each:F2}"));
    }
}
