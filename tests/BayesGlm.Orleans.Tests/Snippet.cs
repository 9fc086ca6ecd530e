using System.Reflection;
using System.Text.RegularExpressions;
using BayesGlm.Tests.Project;
using Microsoft.CodeAnalysis;

namespace BayesGlm.Orleans.Tests;

/// <summary>A C# block of the manual, which runs as a program.</summary>
internal sealed partial record Snippet(string Code)
{
    /// <summary>Orleans' packages bring these.</summary>
    private const string Usings = "global using Orleans; global using Orleans.Hosting;";

    public static Snippet[] All(string page) =>
        [.. Block().Matches(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, page))).Select(match => new Snippet(match.Groups[1].Value))];

    /// <summary>The same with a path or a port of the test's own, in place of one that must be there.</summary>
    public Snippet With(string text, string replacement)
    {
        Code.Should().Contain(text);
        return new(Code.Replace(text, replacement));
    }

    /// <summary>The same, followed by a statement that hands something over as the result.</summary>
    public Snippet Giving(string result) => new($"{Code}\nResult = {result};");

    /// <summary>Runs it with some values in scope, which hide any types of the same names.</summary>
    public object? Run(params (string Name, Type Type, object Value)[] given)
    {
        string members = string.Concat(given.Select(each => $"static global::{each.Type.FullName} {each.Name} = null!;"));
        string scope = $"global using BayesGlm; {Usings} partial class Program {{ static object? Result; {members} }}";
        using var image = new MemoryStream();
        Compiler.Compile([Compiler.Parse(scope), Compiler.Parse(Code)], OutputKind.ConsoleApplication, _ => true)
            .Emit(image).Diagnostics.Should().NotContain(fault => fault.Severity == DiagnosticSeverity.Error);

        MethodInfo main = Assembly.Load(image.ToArray()).EntryPoint!;
        FieldInfo Field(string name) => main.DeclaringType!.GetField(name, BindingFlags.Static | BindingFlags.NonPublic)!;
        Array.ForEach(given, each => Field(each.Name).SetValue(null, each.Value));
        main.Invoke(null, BindingFlags.DoNotWrapExceptions, null, [Array.Empty<string>()], null);
        return Field("Result").GetValue(null);
    }

    [GeneratedRegex(@"^```csharp\n(.*?)^```", RegexOptions.Singleline | RegexOptions.Multiline)]
    private static partial Regex Block();
}
