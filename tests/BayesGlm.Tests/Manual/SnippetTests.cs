using System.Globalization;
using System.Reflection;
using System.Text.RegularExpressions;
using BayesGlm.Tests.Project;
using Microsoft.CodeAnalysis;

namespace BayesGlm.Tests.Manual;

/// <summary>Compiles each C# block of the manual as a program, and runs it.</summary>
public partial class SnippetTests
{
    /// <summary>What a page under docs may take as given. A snippet's own variables hide these members.</summary>
    private const string Given = """
        global using BayesGlm;

        partial class Program
        {
            static BayesGlm.Tests.Manual.Scene Scene = null!;
            static Dataset data => Scene.Data;
            static Dataset newRows => Scene.NewRows;
            static Glm model => Scene.Model;
            static GlmFit fit => Scene.Fit;
            static Posterior draws => Scene.Draws;
        }
        """;

    /// <summary>Hides the process's console, which other tests share.</summary>
    private const string Printing = "partial class Program { static TextWriter Console = null!; }";

    /// <summary>These need Orleans, and belong to the project that tests it.</summary>
    private static readonly string[] OfClusters = ["docs/cluster.md", "src/BayesGlm.Orleans/README.md"];

    public static TheoryData<string, string, int> Snippets
    {
        get
        {
            TheoryData<string, string, int> snippets = [];
            foreach (string page in Page.All.Except(OfClusters))
            {
                foreach ((int index, (string section, _)) in new Page(page).Snippets.Index())
                {
                    snippets.Add(page, section, index);
                }
            }

            return snippets;
        }
    }

    [Theory]
    [MemberData(nameof(Snippets))]
    public void Every_snippet_runs_and_prints_no_undefined_number(string page, string section, int index) =>
        Run(page, section, new Page(page).Snippets.ElementAt(index).Code).Should().NotContain("NaN");

    [Fact]
    public void The_readme_shows_what_its_example_prints()
    {
        var readme = new Page("README.md");
        (string section, string code) = readme.Snippets.First();

        Run("README.md", section, code).Should().Contain(readme.Outputs.First());
    }

    private static string Run(string page, string section, string code)
    {
        DirectoryInfo scratch = Directory.CreateTempSubdirectory();
        try
        {
            // The working folder is shared too, so each file's name becomes a full path.
            code =
                FileName().Replace(code, name => $"@\"{SceneFiles.Prepare(name.Groups[1].Value, scratch.FullName)}\"");
            MethodInfo main = Compile(code, isWhole: !page.StartsWith("docs/", StringComparison.Ordinal));

            // Progress is reported on another thread, even after a snippet has ended.
            StringWriter output = new(CultureInfo.InvariantCulture) { NewLine = "\n" };
            TextWriter console = TextWriter.Synchronized(output);
            const BindingFlags Hidden = BindingFlags.Static | BindingFlags.NonPublic;
            main.DeclaringType!.GetField("Console", Hidden)!.SetValue(null, console);
            main.DeclaringType.GetField("Scene", Hidden)?.SetValue(null,
                Scene.Of(Path.GetFileNameWithoutExtension(page), section));
            main.Invoke(null, BindingFlags.DoNotWrapExceptions, null, [Array.Empty<string>()], null);
            lock (console)
            {
                return output.ToString();
            }
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    private static MethodInfo Compile(string code, bool isWhole)
    {
        string[] sources = isWhole ? [code, Printing] : [code, Printing, Given];
        using var image = new MemoryStream();
        Compiler.Compile(sources.Select(source => Compiler.Parse(source)), OutputKind.ConsoleApplication, _ => true)
            .Emit(image).Diagnostics.Where(fault => fault.Severity == DiagnosticSeverity.Error).Should().BeEmpty();
        return Assembly.Load(image.ToArray()).EntryPoint!;
    }

    [GeneratedRegex(@"""([\w/*-]+\.(?:csv|csv\.gz|json|parquet|xlsx|png|svg)|scratch)""")]
    private static partial Regex FileName();
}
