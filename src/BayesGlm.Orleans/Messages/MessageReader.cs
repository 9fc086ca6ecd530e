using System.Collections;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace BayesGlm.Messages;

/// <summary>Reads what <see cref="MessageWriter"/> wrote. It makes only what <see cref="PlainTypes"/> allows.</summary>
internal sealed class MessageReader
{
    public static readonly JsonSerializerOptions Scalars =
        new() { NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };

    private readonly ReadOnlyMemory<byte> raw;
    private readonly List<object?> met = [];

    private MessageReader(ReadOnlyMemory<byte> raw) => this.raw = raw;

    public static T Read<T>(byte[] message)
    {
        int start = BitConverter.ToInt32(message.AsSpan(^sizeof(int)));
        using var json =
            JsonDocument.Parse(message.AsMemory(start..^sizeof(int)), new() { MaxDepth = MessageWriter.MostDepth });
        return (T)new MessageReader(message.AsMemory(0, start)).Read(json.RootElement, typeof(T))!;
    }

    private static JsonException Refusal(object type) => new($"A message may not hold a {type} here.");

    private static Type VariantOf(JsonElement json, Type declared)
    {
        string name = json.TryGetProperty(MessageWriter.TypeName, out JsonElement given)
            ? given.ToString()
            : LibraryTypes.NameOf(declared);
        return StandIns.For(declared) is not null ? declared
            : PlainTypes.VariantsOf(declared).GetValueOrDefault(name) ?? throw Refusal(Quoted.Text(name));
    }

    private object? Read(JsonElement json, Type type)
    {
        if (json.ValueKind == JsonValueKind.Null)
        {
            return null;
        }

        type = Nullable.GetUnderlyingType(type) ?? type;
        return PlainTypes.ShapeOf(type) switch
        {
            Shape.Refused => throw Refusal(type),
            Shape.Scalar => type == typeof(char) ? (char)json.GetUInt16() : json.Deserialize(type, Scalars),
            Shape.Text => json.ValueKind == JsonValueKind.String
                ? json.GetString()
                : new string((char[])ReadNumbers(json, typeof(char))),
            _ when json.ValueKind == JsonValueKind.Number => met[json.GetInt32()],
            Shape.Numbers => Met(ReadNumbers(json, type.GetElementType()!)),
            Shape.Sequence => ReadItems(json, type),
            _ => ReadObject(json, VariantOf(json, type), isNumbered: !type.IsValueType),
        };
    }

    private T Met<T>(T value)
    {
        met.Add(value);
        return value;
    }

    private Array ReadNumbers(JsonElement json, Type number)
    {
        int count = json[1].GetInt32();
        ReadOnlySpan<byte> bytes = raw.Span.Slice(json[0].GetInt32(), checked(count * MessageWriter.SizeOf(number)));
        var numbers = Array.CreateInstance(number, count);
        bytes.CopyTo(MessageWriter.BytesOf(numbers));
        return numbers;
    }

    private object ReadItems(JsonElement json, Type type)
    {
        Type item = PlainTypes.ItemOf(type);
        int number = met.Count, index = 0;
        Array items = Met(Array.CreateInstance(item, json.GetArrayLength()));
        foreach (JsonElement each in json.EnumerateArray())
        {
            items.SetValue(Read(each, item), index++);
        }

        return met[number] = PlainTypes.CollectionFor(type) is { } collection
            ? Activator.CreateInstance(collection, (IEnumerable)items)!
            : items;
    }

    private object ReadObject(JsonElement json, Type type, bool isNumbered)
    {
        int number = met.Count;
        object Numbered(object value) => isNumbered ? Met(value) : value;
        if (json.TryGetProperty(MessageWriter.ConstantName, out JsonElement name))
        {
            return Numbered(PlainTypes.ConstantsOf(type).Single(each => name.ValueEquals(each.Name)).Value);
        }

        if (StandIns.For(type) is { } standIn)
        {
            met.Add(null);
            return met[number] = standIn.Restore(Read(json.GetProperty(MessageWriter.StandInName), standIn.Type)!);
        }

        object value = Numbered(RuntimeHelpers.GetUninitializedObject(type));
        foreach ((string member, FieldInfo field) in PlainTypes.FieldsOf(type))
        {
            field.SetValue(value, Read(json.GetProperty(member), field.FieldType));
        }

        return value;
    }
}
