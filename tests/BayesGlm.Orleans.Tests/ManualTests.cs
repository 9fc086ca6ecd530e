using System.Text.RegularExpressions;
using BayesGlm.Tests.Project;
using Microsoft.CodeAnalysis;

namespace BayesGlm.Orleans.Tests;

public partial class ManualTests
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

    [GeneratedRegex(@"^```csharp\n(.*?)^```", RegexOptions.Singleline | RegexOptions.Multiline)]
    private static partial Regex Snippet();
}
