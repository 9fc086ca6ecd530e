using System.ComponentModel;
using System.Diagnostics;

namespace BayesGlm.Benchmarks;

internal static class ChildProcess
{
    /// <summary>Runs a program and gives the last line that it printed.</summary>
    public static string LastLine(string program, IEnumerable<string> arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        try
        {
            using Process process = Process.Start(start)!;
            Task<string> errors = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0
                ? output.TrimEnd().Split('\n')[^1]
                : throw new BenchmarkException($"{program} failed. docs/performance.md says what the peers need.\n{errors.Result}");
        }
        catch (Win32Exception)
        {
            throw new BenchmarkException($"{program} could not be started. See docs/performance.md, or pass --no-peer.");
        }
    }
}
