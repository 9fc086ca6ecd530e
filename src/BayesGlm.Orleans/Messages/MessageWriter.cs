using System.Buffers;
using System.Collections;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace BayesGlm.Messages;

/// <summary>
/// Writes plain data as the raw bytes of its arrays of numbers, then JSON for the rest, then where the JSON starts.
/// An object that is met again is written as its number, so what was shared stays shared.
/// </summary>
internal sealed class MessageWriter
{
    public const string TypeName = "$type", ConstantName = "$constant", StandInName = "$plain";
    public const int MostDepth = 1_000;

    /// <summary>Leaves room in an array for the JSON.</summary>
    private const int MostRawBytes = 1_900_000_000;

    private readonly ArrayBufferWriter<byte> raw = new();
    private readonly Dictionary<(Identity, Type), int> written = [];
    private readonly Utf8JsonWriter json;

    private MessageWriter(Utf8JsonWriter json) => this.json = json;

    /// <exception cref="NotPlainException">The value holds something that is not plain data.</exception>
    public static byte[] Write<T>(T value)
    {
        var text = new ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(text, new() { MaxDepth = MostDepth });
        var writer = new MessageWriter(json);
        writer.Write(value, typeof(T));
        json.Flush();
        return [.. writer.raw.WrittenSpan, .. text.WrittenSpan, .. BitConverter.GetBytes(writer.raw.WrittenCount)];
    }

    public static Span<byte> BytesOf(Array numbers) => MemoryMarshal.CreateSpan(
        ref MemoryMarshal.GetArrayDataReference(numbers),
        checked(numbers.Length * SizeOf(numbers.GetType().GetElementType()!)));

    public static int SizeOf(Type number) => RuntimeHelpers.SizeOf(number.TypeHandle);

    private void Write(object? value, Type type)
    {
        if (value is null)
        {
            json.WriteNullValue();
            return;
        }

        type = Nullable.GetUnderlyingType(type) ?? type;
        Shape shape = PlainTypes.ShapeOf(type);
        bool isNumbered = shape != Shape.Text && !type.IsValueType;
        if (isNumbered && WroteAgain(value, shape == Shape.Fields ? typeof(object) : type))
        {
            return;
        }

        switch (shape)
        {
            case Shape.Scalar:
                WriteScalar(value, type);
                break;

            // JSON would replace half a surrogate pair in silence.
            case Shape.Text when ((string)value).AsSpan().ContainsAnyInRange('\uD800', '\uDFFF'):
                WriteNumbers(((string)value).ToCharArray());
                break;
            case Shape.Text:
                json.WriteStringValue((string)value);
                break;
            case Shape.Numbers:
                WriteNumbers((Array)value);
                break;
            case Shape.Sequence:
                WriteItems((IEnumerable)value, PlainTypes.ItemOf(type));
                break;
            case Shape.Fields:
                WriteObject(value, type);
                break;
            default:
                throw new NotPlainException(value.GetType());
        }
    }

    private bool WroteAgain(object value, Type asType)
    {
        if (written.TryAdd((new(value), asType), written.Count))
        {
            return false;
        }

        json.WriteNumberValue(written[(new(value), asType)]);
        return true;
    }

    private void WriteScalar(object value, Type type)
    {
        if (value is char letter)
        {
            json.WriteNumberValue(letter);
        }
        else
        {
            JsonSerializer.Serialize(json, value, type, MessageReader.Scalars);
        }
    }

    private void WriteNumbers(Array numbers)
    {
        if (raw.WrittenCount + (numbers.LongLength * SizeOf(numbers.GetType().GetElementType()!)) > MostRawBytes)
        {
            throw new GlmException(
                "More than 1.9 GB would have to be sent to a silo or from it at once. "
                + "Use Glm.FromSource for long data, or fewer draws.");
        }

        json.WriteStartArray();
        json.WriteNumberValue(raw.WrittenCount);
        json.WriteNumberValue(numbers.Length);
        json.WriteEndArray();
        raw.Write(BytesOf(numbers));
    }

    private void WriteItems(IEnumerable items, Type item)
    {
        json.WriteStartArray();
        foreach (object? each in items)
        {
            Write(each, item);
        }

        json.WriteEndArray();
    }

    private void WriteObject(object value, Type declared)
    {
        json.WriteStartObject();
        Type type = StandIns.For(declared) is null ? value.GetType() : declared;
        if (type != declared)
        {
            string name = LibraryTypes.NameOf(type);
            bool isListed = PlainTypes.VariantsOf(declared).GetValueOrDefault(name) == type;
            json.WriteString(TypeName, isListed ? name : throw new NotPlainException(type));
        }

        if (Array.Find(PlainTypes.ConstantsOf(type), each => ReferenceEquals(each.Value, value)).Name is { } constant)
        {
            json.WriteString(ConstantName, constant);
        }
        else if (StandIns.For(type) is { } standIn)
        {
            json.WritePropertyName(StandInName);
            Write(standIn.From(value), standIn.Type);
        }
        else
        {
            foreach ((string name, FieldInfo field) in PlainTypes.FieldsOf(type))
            {
                json.WritePropertyName(name);
                Write(field.GetValue(value), field.FieldType);
            }
        }

        json.WriteEndObject();
    }

    /// <summary>Records that are equal may still be changed apart.</summary>
    private readonly record struct Identity(object Value)
    {
        public bool Equals(Identity other) => ReferenceEquals(Value, other.Value);

        public override int GetHashCode() => RuntimeHelpers.GetHashCode(Value);
    }
}
