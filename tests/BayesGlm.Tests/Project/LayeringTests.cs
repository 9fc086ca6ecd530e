using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace BayesGlm.Tests.Project;

/// <summary>Public types share one namespace, so only the compiler can tell which folder a name comes from.</summary>
public class LayeringTests
{
    private static readonly string Source = Path.Combine(Repository.Root, "src", "BayesGlm");

    private static readonly string[] Order =
    [
        "GlmException", "Text", "Numerics", "Data", "Design", "Rows", "Rank", "Formulas", "Families", "Model", "Priors", "Fitting",
        "Predicting", "Inference", "Draws", "Estimators", "Reweighting", "Glm", "GlobalUsings",
    ];

    private static readonly SyntaxTree[] Trees =
    [
        .. Directory.EnumerateFiles(Source, "*.cs", SearchOption.AllDirectories)
            .Where(path => LayerOf(FolderOf(path)) is not ("bin" or "obj"))
            .Select(path => Compiler.Parse(File.ReadAllText(path), path)),
    ];

    // The threads that find them would wait for ever on a static initialiser that had started them.
    private static readonly Lazy<Use[]> AllUses = new(FindUses);

    private static Use[] Uses => AllUses.Value;

    [Fact]
    public void Each_folder_uses_only_those_before_it()
    {
        Trees.Select(tree => LayerOf(FolderOf(tree.FilePath))).Should().BeSubsetOf(Order);
        Uses.Should().Contain(use => use.User == "Fitting/Maximiser" && use.Used == "Numerics" && use.Symbol.Name == "IFactor");
        Uses.Where(use => Array.IndexOf(Order, LayerOf(use.Used)) > Array.IndexOf(Order, LayerOf(use.User))).Should().BeEmpty();
    }

    [Fact]
    public void No_folders_or_subfolders_use_each_other()
    {
        // Folders that use no remaining one are taken away until only cycles are left.
        HashSet<(string User, string Used)> links = [.. Uses.Where(use => use.User != use.Used).Select(use => (use.User, use.Used))];
        links.Should().Contain(("Fitting/Search", "Fitting/Limits"));
        int before;
        do
        {
            before = links.Count;
            HashSet<string> users = [.. links.Select(link => link.User)], used = [.. links.Select(link => link.Used)];
            links.RemoveWhere(link => !users.Contains(link.Used) || !used.Contains(link.User));
        }
        while (links.Count < before);

        links.Should().BeEmpty();
    }

    [Fact]
    public void Internal_types_are_in_the_namespace_of_their_folder()
    {
        foreach (SyntaxTree tree in Trees.Where(tree => Path.GetDirectoryName(tree.FilePath) != Source))
        {
            var declared = tree.GetRoot().ChildNodes().OfType<FileScopedNamespaceDeclarationSyntax>().Single();
            bool isPublic = declared.Members.Any(member => member.Modifiers.Any(SyntaxKind.PublicKeyword));
            declared.Name.ToString().Should().Be(isPublic ? "BayesGlm" : "BayesGlm." + FolderOf(tree.FilePath).Replace('/', '.'), tree.FilePath);
        }
    }

    [Fact]
    public void No_line_of_the_core_is_over_120_characters() =>
        Trees.SelectMany(tree => tree.GetText().Lines.Select(line => line.ToString())).Where(line => line.Length > 120).Should().BeEmpty();

    [Theory]
    [InlineData("Families", "FamilyDefinition")]
    [InlineData("Families", "LinkKind")]
    [InlineData("Priors", "Prior")]
    public void Only_its_own_folder_knows_the_kinds_of(string layer, string type)
    {
        bool IsKind(ISymbol symbol) => symbol is IFieldSymbol { ContainingType: { TypeKind: TypeKind.Enum } kinds }
            ? kinds.Name == type
            : symbol is INamedTypeSymbol { BaseType: { } parent } && (parent.Name == type || IsKind(parent));
        Use[] uses = Array.FindAll(Uses, use => IsKind(use.Symbol));

        uses.Should().NotBeEmpty().And.OnlyContain(use => LayerOf(use.User) == layer);
    }

    [Fact]
    public void A_term_of_a_prior_is_named_elsewhere_only_to_be_made() => Uses
        .Where(use => use.Symbol is INamedTypeSymbol { BaseType.Name: "PriorTerm" } && LayerOf(use.User) != "Priors")
        .Should().OnlyContain(use => use.IsCreation);

    private static Use[] FindUses()
    {
        CSharpCompilation compilation = Compiler.Compile(
            Trees, OutputKind.DynamicallyLinkedLibrary, name => !name.StartsWith("BayesGlm", StringComparison.Ordinal));
        return [.. Trees.AsParallel().SelectMany(tree => UsesIn(compilation.GetSemanticModel(tree)))];
    }

    /// <summary>A member of a partial class belongs to the file that declares it, and the class to its main file.</summary>
    private static IEnumerable<Use> UsesIn(SemanticModel model) =>
        from name in model.SyntaxTree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
        let symbol = model.GetSymbolInfo(name).Symbol?.OriginalDefinition
        where symbol is not (null or INamespaceSymbol or INamedTypeSymbol { IsTupleType: true } or { ContainingType.IsTupleType: true })
        let file = symbol.Locations.Select(place => place.SourceTree?.FilePath).OfType<string>().MinBy(path => Path.GetFileName(path).Length)
        where file is not null
        select new Use(FolderOf(model.SyntaxTree.FilePath), FolderOf(file), symbol, name.Parent is ObjectCreationExpressionSyntax);

    /// <summary>A file at the top counts as a folder of its own name.</summary>
    private static string FolderOf(string path) => Path.GetDirectoryName(Path.GetRelativePath(Source, path)) is { Length: > 0 } folder
        ? folder.Replace(Path.DirectorySeparatorChar, '/')
        : Path.GetFileName(path).Split('.')[0];

    private static string LayerOf(string folder) => folder.Split('/')[0];

    private sealed record Use(string User, string Used, ISymbol Symbol, bool IsCreation)
    {
        public override string ToString() => $"{User} uses {Symbol} from {Used}";
    }
}
