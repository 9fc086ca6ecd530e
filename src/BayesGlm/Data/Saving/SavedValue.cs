using System.Text.Json;

namespace BayesGlm.Data;

/// <summary>A value in a saved file. Asking it for what it does not hold throws an error that gives its path.</summary>
internal readonly struct SavedValue(JsonElement element, string path)
{
    public SavedValue this[string name] => Optional(name) ?? throw new GlmException($"{Quoted.Text(PathTo(name))} is missing.");

    /// <summary>The named member; null if it is absent or null.</summary>
    public SavedValue? Optional(string name) =>
        Require(JsonValueKind.Object, "an object").TryGetProperty(name, out JsonElement member) && member.ValueKind != JsonValueKind.Null
            ? new(member, PathTo(name))
            : null;

    public string Text() => Require(JsonValueKind.String, "text").GetString()!;

    public bool Boolean() => element.ValueKind is JsonValueKind.True or JsonValueKind.False ? element.GetBoolean() : throw Invalid("true or false");

    public int Integer(int least = int.MinValue, int most = int.MaxValue) =>
        Require(JsonValueKind.Number, "a whole number").TryGetInt32(out int value) && value >= least && value <= most
            ? value
            : throw Invalid(FormattableString.Invariant($"a whole number from {least} to {most}"));

    public double Number() => element.ValueKind switch
    {
        JsonValueKind.Number when element.TryGetDouble(out double value) => value,
        JsonValueKind.String when element.ValueEquals("NaN") => double.NaN,
        JsonValueKind.String when element.ValueEquals("Infinity") => double.PositiveInfinity,
        JsonValueKind.String when element.ValueEquals("-Infinity") => double.NegativeInfinity,
        _ => throw Invalid("a number"),
    };

    /// <summary>The choice that the text names.</summary>
    public T OneOf<T>(IEnumerable<T> choices, Func<T, string> name)
    {
        string text = Text();
        return choices.Where(choice => name(choice) == text).ToArray() is [T found, ..] ? found : throw Invalid($"one of {Quoted.List([.. choices.Select(name)])}");
    }

    public T Choice<T>()
        where T : struct, Enum => OneOf(Enum.GetValues<T>(), SavedWriter.NameOf);

    public double Finite() => Number() is var value && double.IsFinite(value) ? value : throw Invalid("a finite number");

    /// <summary>A number from 0 up, or NaN where there is none.</summary>
    public double NotNegative() => Number() is var value and not < 0 ? value : throw Invalid("a number from 0 up");

    public int[] Integers(int least, int most = int.MaxValue, int? count = null) => Items(item => item.Integer(least, most), count);

    public double[] FiniteNumbers(int? count = null) => Items(item => item.Finite(), count);

    public double[] Numbers(int? count = null) => Items(item => item.Number(), count);

    /// <summary>Texts that must all differ, as names and levels do.</summary>
    public string[] Names(int? count = null)
    {
        string[] names = Items(item => item.Text(), count);
        return names.Distinct().Count() == names.Length ? names : throw Invalid("a list without repeats");
    }

    public T[] Items<T>(Func<SavedValue, T> read, int? count = null)
    {
        string itemPath = path + "[]";
        JsonElement array = Require(JsonValueKind.Array, "a list");
        return count is null || array.GetArrayLength() == count
            ? [.. array.EnumerateArray().Select(item => read(new(item, itemPath)))]
            : throw Invalid(FormattableString.Invariant($"a list of {count}"));
    }

    public Dictionary<string, T> Members<T>(Func<SavedValue, T> read)
    {
        var members = new Dictionary<string, T>();
        foreach (JsonProperty member in Require(JsonValueKind.Object, "an object").EnumerateObject())
        {
            members[member.Name] = read(new(member.Value, PathTo(member.Name)));
        }

        return members;
    }

    public GlmException Invalid(string expected) => new($"{Quoted.Text(path)} should be {expected}.");

    private string PathTo(string name) => path.Length == 0 ? name : $"{path}.{name}";

    private JsonElement Require(JsonValueKind kind, string expected) => element.ValueKind == kind ? element : throw Invalid(expected);
}
