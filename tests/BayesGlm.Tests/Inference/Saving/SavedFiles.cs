using System.Collections;
using System.Reflection;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using BayesGlm.Families.Moments;
using BayesGlm.Formulas;
using BayesGlm.Formulas.Syntax;
using BayesGlm.Text.Json;

namespace BayesGlm.Tests.Inference;

/// <summary>What the tests of every kind of saved result share.</summary>
internal static class SavedFiles
{
    private static readonly string[] Replacements = ["null", "-1", "0", "3", "1e999", "2147483647", "0.5", "\"NaN\"", "\"x\"", "true", "[]", "[0]", "{}"];

    public static string Text(Action<Stream> save)
    {
        using var stream = new MemoryStream();
        save(stream);
        return Encoding.UTF8.GetString(stream.ToArray());
    }

    public static Stream Stream(string text) => new MemoryStream(Encoding.UTF8.GetBytes(text));

    /// <summary>The bytes that an action allocates on this thread.</summary>
    public static long Allocated(Action action)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        action();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }

    /// <summary>The path of a file that is kept for good. It is written only if it is missing and BAYESGLM_WRITE_FIXTURES is set.</summary>
    public static string Fixture(string name, Action<string> save, int version = 1)
    {
        string path = Repository.TestFile($"Inference/Saving/Version{version}/{name}.json");
        if (!File.Exists(path) && Environment.GetEnvironmentVariable("BAYESGLM_WRITE_FIXTURES") is not null)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            save(path);
        }

        return path;
    }

    /// <summary>The paths of the kept files of every version.</summary>
    public static IEnumerable<string> Fixtures() => Directory.GetFiles(Repository.TestFile("Inference/Saving"), "*.json", SearchOption.AllDirectories)
        .Order(StringComparer.Ordinal);

    /// <summary>The file after a change, with the checksum that a faulty program would have given it.</summary>
    public static Stream Resealed(string text, Action<JsonNode> change)
    {
        JsonNode root = JsonNode.Parse(text)!;
        change(root);
        root[SavedChecksum.Name] = PlainChecksum.Of(JsonSerializer.SerializeToElement(root));
        return Stream(root.ToJsonString());
    }

    /// <summary>Gives each value in turn every kind of wrong content. Loading and using the result may fail only with a GlmException.</summary>
    public static void AssertFaultsAreExplained(string text, Action<Stream> loadAndUse)
    {
        int refused = 0;
        foreach (object[] path in Paths(JsonNode.Parse(text), []))
        {
            foreach (string replacement in Replacements)
            {
                Exception? error = Record.Exception(() => loadAndUse(Resealed(text, root => Replace(root, path, JsonNode.Parse(replacement)))));
                (error is null or GlmException).Should().BeTrue($"{string.Join('.', path)} = {replacement}: {error}");
                refused += error is null ? 0 : 1;
            }
        }

        refused.Should().NotBe(0);
    }

    /// <summary>
    /// Holds loaded states to their originals, field by field and bit for bit. Each field of a state must also differ between two of
    /// the examples, so that a new one cannot pass unsaved by keeping its default.
    /// </summary>
    public static void AssertEverythingIsSaved<T>(IEnumerable<(T Original, T Loaded)> examples, params Type[] states)
    {
        var seen = new Dictionary<FieldInfo, HashSet<string>>();
        examples.Should().AllSatisfy(example => Describe(example.Loaded, []).Should().Be(Describe(example.Original, seen)));
        states.Append(typeof(T)).SelectMany(Fields).Should().AllSatisfy(field =>
            (seen.GetValueOrDefault(field)?.Count > 1)
                .Should().BeTrue(
                    $"{field.DeclaringType!.Name}.{field.Name} is the same in every example. Save it, and add an example that sets it."));
    }

    private static FieldInfo[] Fields(Type type) => type.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic);

    private static string Describe(object? value, Dictionary<FieldInfo, HashSet<string>> seen) => value switch
    {
        null => "null",
        IConvertible => FormattableString.Invariant($"{value}"),
        Formula formula => formula.Text,
        GroupTerm term => term.Text,
        GroupLevels levels => Describe((levels.Keys, levels.Combinations), seen),
        DesignEncoding encoding => Describe(encoding.State, seen),
        IEnumerable items => $"[{string.Join(", ", items.Cast<object>().Select(item => Describe(item, seen)))}]",
        _ => string.Concat(Fields(value.GetType()).Where(field => !field.FieldType.IsAssignableTo(typeof(IMeans))).Select(field =>
        {
            string text = Describe(field.GetValue(value), seen);
            seen.TryAdd(field, []);
            seen[field].Add(text);
            return $"{field.Name} = {text}; ";
        })),
    };

    /// <summary>The path of every member, and of the first item of every list.</summary>
    private static IEnumerable<object[]> Paths(JsonNode? node, object[] path) => node switch
    {
        JsonObject members => members.SelectMany(member => Paths(member.Value, [.. path, member.Key]).Prepend([.. path, member.Key])),
        JsonArray { Count: > 0 } items => Paths(items[0], [.. path, 0]).Prepend([.. path, 0]),
        _ => [],
    };

    private static void Replace(JsonNode node, object[] path, JsonNode? value)
    {
        JsonNode parent = path[..^1].Aggregate(node, (current, step) => (step is int index ? current[index] : current[(string)step])!);
        _ = path[^1] is int last ? parent[last] = value : parent[(string)path[^1]] = value;
    }
}
