using System.CommandLine;
using System.CommandLine.Invocation;
using System.Globalization;
using System.Text;
using BayesGlm.Samples.Fit;

namespace BayesGlm.Samples;

internal static class Program
{
    /// <summary>Every class that implements <see cref="ISample"/>.</summary>
    public static IReadOnlyList<ISample> Samples { get; } =
    [
        .. typeof(ISample).Assembly.GetTypes()
            .Where(type => type.IsClass && type.IsAssignableTo(typeof(ISample)))
            .Select(type => (ISample)Activator.CreateInstance(type)!)
            .OrderBy(sample => sample.Name, StringComparer.Ordinal),
    ];

    /// <summary>Runs a command line and gives its exit code.</summary>
    public static int Run(string[] arguments, TextWriter output, TextWriter error)
    {
        var root = new RootCommand("Fits a generalized linear model to a CSV, Excel or Parquet file, or runs a sample.") { new FitCommand() };
        foreach (var sample in Samples)
        {
            var command = new Command(sample.Name, sample.Summary);
            command.SetAction(_ => sample.Run(output));
            root.Add(command);
        }

        try
        {
            ParseResult line = root.Parse(arguments, new() { ResponseFileTokenReplacer = null });
            if (line.Action is ParseErrorAction mistake)
            {
                // Once there are arguments, the usage would push the mistake off the screen.
                mistake.ShowHelp = arguments.Length <= 1;
            }

            return line.Invoke(new() { Output = output, Error = error, EnableDefaultExceptionHandler = false });
        }
        catch (Exception fault) when (fault is GlmException or IOException or UnauthorizedAccessException)
        {
            error.WriteLine($"Error: {Remedies.AsArguments(fault.Message)}");
            return 1;
        }
    }

    private static int Main(string[] arguments)
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        return Run(arguments, Console.Out, Console.Error);
    }
}
