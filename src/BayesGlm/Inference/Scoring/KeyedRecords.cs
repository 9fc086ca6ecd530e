using System.Collections;
using System.Text.Json;
using System.Text.Json.Nodes;
using BayesGlm.Data.Cells;

namespace BayesGlm.Inference.Scoring;

/// <summary>A kind of record that holds its values by name: a dictionary or a JSON object.</summary>
/// <param name="Names">The names that a record has.</param>
/// <param name="Find">Whether a record has a name, and its value there.</param>
internal sealed record KeyedRecords<TRecord>(
    Func<TRecord, IEnumerable<string>> Names, Func<TRecord, string, (bool IsThere, object? Value)> Find)
{
    /// <summary>Null if the type is not of this kind.</summary>
    public static KeyedRecords<TRecord>? Of() => typeof(TRecord) == typeof(JsonElement)
        ? new(
            record => JsonObjectIn(record).EnumerateObject().Select(property => property.Name),
            (record, name) => JsonObjectIn(record).TryGetProperty(name, out var value) ? (true, value) : default)
        : Holding<object>() ?? Holding<JsonNode>() ?? Holding<JsonElement>() ?? Holding<double>() ?? Untyped();

    /// <summary>What JSON holds, as a number, a truth, text or null. Any other value stays as it is.</summary>
    public static object? Plain(object? value, string name) => value switch
    {
        JsonValue node => Plain(node.GetValue<object>(), name),
        JsonElement { ValueKind: JsonValueKind.Number } number => NumberIn(number),
        JsonElement { ValueKind: JsonValueKind.String } text => text.GetString(),
        JsonElement { ValueKind: JsonValueKind.True or JsonValueKind.False } truth => truth.GetBoolean(),
        JsonElement { ValueKind: JsonValueKind.Null } => null,
        JsonElement or JsonNode or ICollection => throw GlmException.Of(
            $"The record's {Quoted.Text(name)} holds a list or an object. Give one number, text, true, false or null."),
        _ => value,
    };

    /// <summary>A long identifier has more digits than a double.</summary>
    private static object NumberIn(JsonElement number) =>
        Math.Abs(number.GetDouble()) >= NumberText.FirstInexactInteger && number.TryGetDecimal(out decimal whole)
            ? whole
            : number.GetDouble();

    private static JsonElement JsonObjectIn(TRecord record)
    {
        var json = (JsonElement)(object)record!;
        return json.ValueKind == JsonValueKind.Object ? json : throw GlmException.Of(
            $"The record is JSON of the kind {json.ValueKind}. Give one object, with a member for each column.");
    }

    private static KeyedRecords<TRecord>? Holding<TValue>() =>
        Is(typeof(IReadOnlyDictionary<string, TValue>)) ? new(
            record => ((IReadOnlyDictionary<string, TValue>)record!).Keys,
            (record, name) => (((IReadOnlyDictionary<string, TValue>)record!).TryGetValue(name, out var value), value))
        : Is(typeof(IDictionary<string, TValue>)) ? new(
            record => ((IDictionary<string, TValue>)record!).Keys,
            (record, name) => (((IDictionary<string, TValue>)record!).TryGetValue(name, out var value), value))
        : null;

    /// <summary>A <see cref="Dictionary{TKey, TValue}"/> of any other values is one of these.</summary>
    private static KeyedRecords<TRecord>? Untyped() => !Is(typeof(IDictionary)) ? null : new(
        record => ((IDictionary)record!).Keys.OfType<string>(),
        (record, name) => ((IDictionary)record!).Contains(name) ? (true, ((IDictionary)record)[name]) : default);

    private static bool Is(Type type) => type.IsAssignableFrom(typeof(TRecord));
}
