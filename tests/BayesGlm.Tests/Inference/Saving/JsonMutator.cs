using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace BayesGlm.Tests.Inference;

/// <summary>Makes the changes to a saved file that a faulty program or a careless edit might.</summary>
/// <param name="random">Chooses the places and the changes.</param>
/// <param name="donors">Other files, whose parts may take the place of those of the same name.</param>
internal sealed class JsonMutator(Random random, JsonNode[] donors)
{
    private static readonly string[] Values = ["null", "true", "\"\"", "\"x\"", "[]", "[[]]", "[0, 0]", "{}", "[{}]"];

    private static readonly string[] Numbers =
    [
        "0", "-1", "1", "2", "0.5", "101", "5000", "1e9", "2147483647", "-2147483648", "1e18", "1e300", "-1e300", "1e-300", "5e-324", "1e999",
        "\"NaN\"", "\"Infinity\"", "\"-Infinity\"",
    ];

    private static readonly string[] Insertions =
        [" + x", " * a", ":z", " - 1", " + .", "^9", " + poly(x, 4000)", " + factor(z)", " + offset(x)", "(", "`", "~", "\n", "0"];

    private readonly ILookup<string, JsonNode> partsByName =
        donors.SelectMany(Descendants).Where(node => node.Parent is JsonObject).ToLookup(node => node.GetPropertyName());

    /// <summary>Changes one value, and says how.</summary>
    public string Mutate(JsonNode root)
    {
        // Each member's name is as likely as any other, however long its lists are.
        JsonNode node = Any([.. Any([.. Descendants(root).GroupBy(each => string.Concat(each.GetPath().Where(c => !char.IsDigit(c))))])]);
        string path = node.GetPath();
        if (random.Next(8) == 0)
        {
            _ = node.Parent is JsonArray list ? list.Remove(node) : node.Parent!.AsObject().Remove(node.GetPropertyName());
            return $"{path} removed";
        }

        JsonNode? replacement = random.Next(8) switch
        {
            0 => JsonNode.Parse(Any(Values)),
            < 4 when node.Parent is JsonObject => Any([.. partsByName[node.GetPropertyName()], node]).DeepClone(),
            _ => Altered(node),
        };
        node.ReplaceWith(replacement);
        return $"{path} = {replacement?.ToJsonString()}";
    }

    private static IEnumerable<JsonNode> Descendants(JsonNode node)
    {
        IEnumerable<JsonNode?> children = node switch
        {
            JsonObject members => members.Select(member => member.Value),
            JsonArray items => items,
            _ => [],
        };
        return children.OfType<JsonNode>().SelectMany(child => Descendants(child).Prepend(child));
    }

    private JsonNode? Altered(JsonNode node) => node.GetValueKind() switch
    {
        JsonValueKind.Array => new JsonArray([.. Altered([.. node.AsArray()]).Select(item => item?.DeepClone())]),
        JsonValueKind.String => Altered(node.GetValue<string>()),
        JsonValueKind.True or JsonValueKind.False => !node.GetValue<bool>(),
        JsonValueKind.Number when random.Next(4) == 0 => Nearby(double.Parse(node.ToJsonString(), CultureInfo.InvariantCulture)),
        _ => JsonNode.Parse(Any(Numbers)),
    };

    private IEnumerable<JsonNode?> Altered(JsonNode?[] items) => random.Next(5) switch
    {
        0 => Enumerable.Reverse(items),
        1 => items.Take(random.Next(items.Length + 1)),
        2 => [.. items, .. items],
        3 => Enumerable.Repeat(JsonNode.Parse(Any(Numbers)), items.Length),
        _ => [.. items, JsonNode.Parse(Any(Numbers))],
    };

    private string Altered(string text) => random.Next(3) switch
    {
        0 => text + Any(Insertions),
        1 => text.Insert(random.Next(text.Length + 1), Any(Insertions)),
        _ => text[..random.Next(text.Length + 1)],
    };

    private double Nearby(double value) => double.IsFinite(value) ? Any([value + 1, value - 1, -value, value / 1000]) : 0;

    private T Any<T>(T[] items) => items[random.Next(items.Length)];
}
