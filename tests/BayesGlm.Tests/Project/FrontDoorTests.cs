using System.Reflection;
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
            static Dataset data = null!, newRows = null!, newData = null!, points = null!;
        }
        """;

    // Programs have been written against these lines, so the files never change.
    [Theory]
    [InlineData("front-door")]
    [InlineData("front-door-models")]
    public void The_front_door_compiles_unchanged(string file)
    {
        SyntaxTree[] trees = [Compiler.Parse(Given), Compiler.Parse(File.ReadAllText(Repository.TestFile($"Project/{file}.txt")))];
        Compiler.Compile(trees, OutputKind.ConsoleApplication, _ => true).GetDiagnostics()
            .Should().NotContain(fault => fault.Severity == DiagnosticSeverity.Error);
    }

    [Fact]
    public void Every_public_type_is_in_one_namespace_and_closed_to_subclassing() =>
        typeof(Glm).Assembly.GetExportedTypes().Should().AllSatisfy(type =>
    {
        type.Namespace.Should().Be("BayesGlm");
        if (!type.IsSealed)
        {
            type.GetConstructors(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
                .Should().NotContain(constructor => constructor.IsPublic || constructor.IsFamily || constructor.IsFamilyOrAssembly);
        }
    });
}
