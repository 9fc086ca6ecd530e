using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace BayesGlm.Tests.Project;

public class LayeringTests
{
    private static readonly string Source = Path.Combine(Repository.Root, "src", "BayesGlm");

    private static readonly string[] Order =
        ["GlmException", "Text", "Numerics", "Data", "Design", "Formulas", "Families", "Model", "Priors", "Fitting", "Inference", "Draws", "Estimators", "Glm"];

    // Public types share one namespace, so only the compiler can tell which folder a name comes from.
    [Fact]
    public void Each_folder_uses_only_those_before_it()
    {
        SyntaxTree[] trees =
        [
            .. Directory.EnumerateFiles(Source, "*.cs", SearchOption.AllDirectories)
                .Where(path => LayerOf(path) is not ("bin" or "obj"))
                .Select(path => Compiler.Parse(File.ReadAllText(path), path)),
        ];
        trees.Should().AllSatisfy(tree => Order.Should().Contain(LayerOf(tree.FilePath)));

        CSharpCompilation compilation = Compiler.Compile(trees, OutputKind.DynamicallyLinkedLibrary, name => !name.StartsWith("BayesGlm", StringComparison.Ordinal));
        (string User, string Used, string Name)[] uses = [.. trees.AsParallel().SelectMany(tree => Uses(compilation.GetSemanticModel(tree))).Distinct()];
        uses.Should().Contain(("Fitting", "Numerics", "Cholesky"));
        uses.Should().NotContain(
            use => Array.IndexOf(Order, use.Used) > Array.IndexOf(Order, use.User)
                || (use.User == "Sampling" && use.Used == "EmpiricalBayes"));
    }

    private static IEnumerable<(string User, string Used, string Name)> Uses(SemanticModel model) =>
        from name in model.SyntaxTree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
        let symbol = model.GetSymbolInfo(name).Symbol
        where symbol is not (null or INamespaceSymbol) && symbol.Locations.Any(location => location.IsInSource)
        select (LayerOf(model.SyntaxTree.FilePath), symbol.Locations.Select(location => LayerOf(location.SourceTree!.FilePath)).MaxBy(layer => Array.IndexOf(Order, layer))!, symbol.Name);

    private static string LayerOf(string path) => Path.GetFileName(path) == "RowTotals.cs" ? "Model" : Path.GetRelativePath(Source, path).Split(Path.DirectorySeparatorChar, '.')[0] switch
    {
        "Rows" or "Rank" => "Design",
        "Predicting" => "Inference",
        var folder => folder,
    };
}
