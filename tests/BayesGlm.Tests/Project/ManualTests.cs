using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;

namespace BayesGlm.Tests.Project;

public partial class ManualTests
{
    /// <summary>What a snippet may take as given. As members of the program's class, they give way to a snippet's own variables.</summary>
    private const string Given = """
        global using BayesGlm;
        global using MathNet.Numerics.LinearAlgebra;

        partial class Program
        {
            static Dataset data = null!, newRows = null!;
            static Glm model = null!;
            static GlmFit fit = null!;
            static Posterior draws = null!;
        }
        """;

    public static TheoryData<string> Pages =>
        ["README.md", .. Directory.EnumerateFiles(Path.Combine(Repository.Root, "docs"), "*.md").Select(path => "docs/" + Path.GetFileName(path))];

    /// <summary>The tests of the Orleans package compile its page.</summary>
    public static TheoryData<string> PagesWithoutOrleans => [.. Pages.AsEnumerable<string>().Except(["docs/cluster.md"])];

    [Theory]
    [MemberData(nameof(PagesWithoutOrleans))]
    public void Every_snippet_compiles(string page)
    {
        IEnumerable<string> faults =
            from snippet in Snippet().Matches(Text(page))
            let code = snippet.Groups[1].Value
            let program = Compiler.Compile([Compiler.Parse(Given), Compiler.Parse(code)], OutputKind.ConsoleApplication, _ => true)
            from fault in program.GetDiagnostics()
            where fault.Severity == DiagnosticSeverity.Error
            select $"{fault.GetMessage(null)} at {code.Split('\n')[fault.Location.GetLineSpan().StartLinePosition.Line]}";
        faults.Should().BeEmpty();
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void Every_link_leads_to_a_file(string page) =>
        LocalLink().Matches(Snippet().Replace(Text(page), "")).Select(link => link.Groups[1].Value)
            .Should().NotContain(target => !Path.Exists(Path.Combine(Repository.Root, Path.GetDirectoryName(page)!, target)));

    private static string Text(string page) => File.ReadAllText(Path.Combine(Repository.Root, page));

    [GeneratedRegex(@"^```(?:csharp|cs|c#)\n(.*?)^```", RegexOptions.Singleline | RegexOptions.Multiline)]
    private static partial Regex Snippet();

    [GeneratedRegex(@"\]\(([\w./-]+)(?:#[\w-]*)?\)")]
    private static partial Regex LocalLink();
}
