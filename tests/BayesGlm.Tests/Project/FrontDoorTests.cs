using Microsoft.CodeAnalysis;

namespace BayesGlm.Tests.Project;

public class FrontDoorTests
{
    private const string Given = """
        global using BayesGlm;
        global using MathNet.Numerics.LinearAlgebra;

        partial class Program
        {
            static Matrix<double> x = null!;
            static double[] y = null!;
            static Dataset newRows = null!, points = null!;
        }
        """;

    // Programs have been written against these lines, so the file never changes.
    [Fact]
    public void The_front_door_compiles_unchanged()
    {
        SyntaxTree[] trees = [Compiler.Parse(Given), Compiler.Parse(File.ReadAllText(Repository.TestFile("Project/front-door.txt")))];
        Assert.DoesNotContain(Compiler.Compile(trees, OutputKind.ConsoleApplication, _ => true).GetDiagnostics(), fault => fault.Severity == DiagnosticSeverity.Error);
    }

    [Fact]
    public void Every_public_type_is_in_one_namespace_and_closed_to_subclassing() => Assert.All(typeof(Glm).Assembly.GetExportedTypes(), type =>
    {
        Assert.Equal("BayesGlm", type.Namespace);
        Assert.True(type.IsSealed || type.GetConstructors(System.Reflection.BindingFlags.Instance | System.Reflection.BindingFlags.Public | System.Reflection.BindingFlags.NonPublic)
            .All(constructor => !(constructor.IsPublic || constructor.IsFamily || constructor.IsFamilyOrAssembly)));
    });
}
