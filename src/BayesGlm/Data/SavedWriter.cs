using System.Text.Json;

namespace BayesGlm.Data;

/// <summary>Writes what <see cref="SavedValue"/> reads. A member whose value is null is left out.</summary>
internal sealed class SavedWriter(Utf8JsonWriter json)
{
    private const int MostPendingBytes = 1 << 16;

    public void Text(string name, string? value) => Member(name, value, json.WriteStringValue);

    public void Boolean(string name, bool value) => json.WriteBoolean(name, value);

    public void Integer(string name, int value) => json.WriteNumber(name, value);

    public void Number(string name, double? value)
    {
        if (value is double number)
        {
            json.WritePropertyName(name);
            WriteNumber(number);
        }
    }

    public void Texts(string name, IEnumerable<string>? values) => List(name, values, json.WriteStringValue);

    public void Integers(string name, IEnumerable<int>? values) => List(name, values, json.WriteNumberValue);

    public void Numbers(string name, IEnumerable<double>? values) => List(name, values, WriteNumber);

    public void NumberLists(string name, IEnumerable<IEnumerable<double>>? lists) => List(name, lists, list => WriteList(list, WriteNumber));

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

    private void List<T>(string name, IEnumerable<T>? values, Action<T> write) => Member(name, values, all => WriteList(all, write));

    private void WriteList<T>(IEnumerable<T> values, Action<T> write)
    {
        json.WriteStartArray();
        foreach (T value in values)
        {
            write(value);
            if (json.BytesPending > MostPendingBytes)
            {
                json.Flush();
            }
        }

        json.WriteEndArray();
    }

    private void WriteObject<T>(T value, Action<T> writeMembers)
    {
        json.WriteStartObject();
        writeMembers(value);
        json.WriteEndObject();
    }

    /// <summary>The shortest digits that read back as the same bits; JSON has no numbers for the rest, so they are text.</summary>
    private void WriteNumber(double value)
    {
        if (double.IsFinite(value))
        {
            json.WriteNumberValue(value);
        }
        else
        {
            json.WriteStringValue(double.IsNaN(value) ? "NaN" : value > 0 ? "Infinity" : "-Infinity");
        }
    }
}
