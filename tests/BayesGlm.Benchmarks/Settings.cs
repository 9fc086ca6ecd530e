using System.Globalization;

namespace BayesGlm.Benchmarks;

/// <summary>What the command line asks for.</summary>
internal sealed record Settings(IReadOnlyList<Workload> Workloads, double Size = 1, bool RunsPeers = true, bool TimesFirstCall = false, bool IsSingleCall = false)
{
    public static string Usage(IEnumerable<Workload> all) => $"""
        Usage: BayesGlm.Benchmarks [workload ...] [options]
        Workloads (all by default): {string.Join(", ", all.Select(workload => workload.Name))}
          --size FACTOR   multiply the rows, or the draws where the data are fixed
          --no-peer       run no other program
          --first-call    also time the first call in a new process
          --single-call   print only the seconds of one call, with no warm-up
        """;

    /// <summary>The settings, or null if an argument is not understood.</summary>
    public static Settings? Parse(string[] arguments, Workload[] all)
    {
        Settings? settings = new([]);
        for (int i = 0; i < arguments.Length && settings is not null; i++)
        {
            settings = arguments[i] switch
            {
                "--no-peer" => settings with { RunsPeers = false },
                "--first-call" => settings with { TimesFirstCall = true },
                "--single-call" => settings with { IsSingleCall = true },
                "--size" => double.TryParse(arguments.ElementAtOrDefault(++i), CultureInfo.InvariantCulture, out double size) && size > 0
                    ? settings with { Size = size }
                    : null,
                var name => Array.Find(all, workload => workload.Name == name) is { } chosen
                    ? settings with { Workloads = [.. settings.Workloads, chosen] }
                    : null,
            };
        }

        return settings is { Workloads.Count: 0 } ? settings with { Workloads = all } : settings;
    }
}
