using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace BayesGlm.Tests.Project;

/// <summary>Compiles C# against the libraries that the tests have, as a user's project would.</summary>
internal static class Compiler
{
    private const string Usings = "global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq; "
        + "global using System.Threading; global using System.Threading.Tasks;";

    private static readonly (string Name, MetadataReference Reference)[] Libraries =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Select(path => (Path.GetFileNameWithoutExtension(path), (MetadataReference)MetadataReference.CreateFromFile(path))),
    ];

    public static SyntaxTree Parse(string text, string path = "") => CSharpSyntaxTree.ParseText(text, new(LanguageVersion.Latest), path);

    public static CSharpCompilation Compile(IEnumerable<SyntaxTree> trees, OutputKind kind, Func<string, bool> usesLibrary) => CSharpCompilation.Create(
        "User",
        [Parse(Usings), .. trees],
        Libraries.Where(library => usesLibrary(library.Name)).Select(library => library.Reference),
        new(kind, allowUnsafe: true, nullableContextOptions: NullableContextOptions.Enable));
}
