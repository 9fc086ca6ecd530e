using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;

namespace BayesGlm.Data;

/// <summary>Writes what <see cref="SavedValue"/> reads. A member whose value is null is left out.</summary>
internal sealed class SavedWriter(Utf8JsonWriter json)
{
    /// <summary>A file is read in one piece, so it must fit in an array.</summary>
    private const long MostBytes = 1_000_000_000;

    private const int LongestNumber = 32;

    private readonly ArrayBufferWriter<byte> line = new();

    /// <summary>The names are part of the format, so a member of such an enum must never be renamed.</summary>
    public static string NameOf<T>(T choice)
        where T : struct, Enum => choice.ToString().ToLowerInvariant();

    public void Text(string name, string? value) => Member(name, value, WriteText);

    public void Choice<T>(string name, T value)
        where T : struct, Enum => Text(name, NameOf(value));

    public void Boolean(string name, bool value) => json.WriteBoolean(name, value);

    public void Integer(string name, int value) => json.WriteNumber(name, value);

    public void Number(string name, double? value)
    {
        if (value is double number)
        {
            json.WritePropertyName(name);
            Append(number);
            EndLine();
        }
    }

    public void Texts(string name, IEnumerable<string>? values) => List(name, values, WriteText);

    public void Integers(string name, IEnumerable<int>? values) => Numbers(name, values?.Select(value => (double)value));

    public void Numbers(string name, IEnumerable<double>? values) => Member(name, values, WriteLine);

    public void NumberLists(string name, IEnumerable<IEnumerable<double>>? lists) => List(name, lists, list =>
    {
        Encoding.UTF8.GetBytes("\n" + new string(' ', json.CurrentDepth * json.Options.IndentSize), line);
        WriteLine(list);
    });

    public void Object<T>(string name, T? value, Action<T> writeMembers)
        where T : class => Member(name, value, item => WriteObject(item, writeMembers));

    public void Objects<T>(string name, IEnumerable<T>? values, Action<T> writeMembers) => List(name, values, item => WriteObject(item, writeMembers));

    public void Members<T>(string name, IReadOnlyDictionary<string, T> members, Action<string, T> writeMember) =>
        Object(name, members, all => all.ToList().ForEach(member => writeMember(member.Key, member.Value)));

    private void Member<T>(string name, T? value, Action<T> write)
        where T : class
    {
        if (value is not null)
        {
            json.WritePropertyName(name);
            write(value);
        }
    }

    private void List<T>(string name, IEnumerable<T>? values, Action<T> write) => Member(name, values, all =>
    {
        json.WriteStartArray();
        foreach (T value in all)
        {
            write(value);
        }

        json.WriteEndArray();
    });

    private void WriteObject<T>(T value, Action<T> writeMembers)
    {
        json.WriteStartObject();
        writeMembers(value);
        json.WriteEndObject();
    }

    /// <summary>JSON would replace half a surrogate pair in silence, and the level would then no longer be found.</summary>
    private void WriteText(string text) => json.WriteStringValue(Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text)) == text
        ? text
        : throw new GlmException($"The text {Quoted.Text(text)} holds half of a Unicode character, so it cannot be saved. Correct it in the data and fit again."));

    /// <summary>A list of numbers takes one line, where the JSON writer would give a line to each.</summary>
    private void WriteLine(IEnumerable<double> values)
    {
        line.Write("["u8);
        foreach ((int index, double value) in values.Index())
        {
            line.Write(index == 0 ? [] : ", "u8);
            Append(value);
        }

        line.Write("]"u8);
        EndLine();
    }

    /// <summary>The shortest digits that read back as the same bits; JSON has no numbers for the rest, so they are text.</summary>
    private void Append(double value)
    {
        if (json.BytesCommitted + json.BytesPending + line.WrittenCount > MostBytes)
        {
            throw new GlmException("This result is too large to save: its file would exceed 1 GB. Use fewer draws or coefficients.");
        }

        ReadOnlySpan<byte> quote = double.IsFinite(value) ? [] : "\""u8;
        line.Write(quote);
        value.TryFormat(line.GetSpan(LongestNumber), out int length, provider: CultureInfo.InvariantCulture);
        line.Advance(length);
        line.Write(quote);
    }

    private void EndLine()
    {
        json.WriteRawValue(line.WrittenSpan, skipInputValidation: true);
        line.ResetWrittenCount();
    }
}
