using System.ComponentModel;
using System.Diagnostics;

namespace BayesGlm.Benchmarks;

internal static class ChildProcess
{
    /// <summary>The last line that a new process of the benchmark prints.</summary>
    public static string OfThisProgram(string[] arguments, params (string Name, string Value)[] environment)
    {
        string host = Environment.ProcessPath!;
        string[] assembly = Path.GetFileNameWithoutExtension(host) == "dotnet" ? [typeof(ChildProcess).Assembly.Location] : [];
        return LastLine(host, [.. assembly, .. arguments], environment);
    }

    /// <summary>Runs a program and gives the last line that it printed.</summary>
    public static string LastLine(string program, IEnumerable<string> arguments, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        Array.ForEach(environment, variable => start.Environment[variable.Name] = variable.Value);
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
