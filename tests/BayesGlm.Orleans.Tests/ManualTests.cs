using System.Reflection;
using System.Text.RegularExpressions;
using BayesGlm.Tests.Project;
using Microsoft.CodeAnalysis;

namespace BayesGlm.Orleans.Tests;

[Collection(nameof(SharedSilos))]
public partial class ManualTests(TestSilos silos)
{
    /// <summary>Orleans' packages bring the usings.</summary>
    private const string Given = """
        global using BayesGlm;
        global using Orleans;
        global using Orleans.Hosting;

        partial class Program
        {
            static Glm model = null!;
        }
        """;

    [Fact]
    public void The_snippets_on_clusters_compile()
    {
        // The suite does without the package for Redis.
        string[] snippets = [.. Snippet().Matches(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "cluster.md")))
            .Select(match => match.Groups[1].Value).Where(code => !code.Contains("UseRedisClustering"))];

        snippets.Should().Contain(code => code.Contains("UseTls"));
        snippets.SelectMany(code => Compiler.Compile([Compiler.Parse(Given), Compiler.Parse(code)], OutputKind.ConsoleApplication, _ => true).GetDiagnostics())
            .Should().NotContain(fault => fault.Severity == DiagnosticSeverity.Error);
    }

    [Fact]
    public void The_example_in_the_packages_readme_runs()
    {
        const string Connected = """
            partial class Program
            {
                public static Orleans.IClusterClient client = null!;
                public static TextWriter Console = new StringWriter();
            }
            """;
        string readme = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "README.md"));
        string code = Snippet().Match(readme).Groups[1].Value;
        using var image = new MemoryStream();
        Compiler.Compile([Compiler.Parse(Connected), Compiler.Parse(code)], OutputKind.ConsoleApplication, _ => true)
            .Emit(image).Diagnostics.Should().NotContain(fault => fault.Severity == DiagnosticSeverity.Error);

        MethodInfo main = Assembly.Load(image.ToArray()).EntryPoint!;
        main.DeclaringType!.GetField("client")!.SetValue(null, silos.Client);
        main.Invoke(null, [Array.Empty<string>()]);

        main.DeclaringType.GetField("Console")!.GetValue(null)!.ToString().Should().Contain("4000 draws in 4 chains");
    }

    [GeneratedRegex(@"^```csharp\n(.*?)^```", RegexOptions.Singleline | RegexOptions.Multiline)]
    private static partial Regex Snippet();
}
