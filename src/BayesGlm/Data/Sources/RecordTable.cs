using System.Collections;
using System.Data;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Text.Json;
using BayesGlm.Data.Columns;

namespace BayesGlm.Data.Sources;

/// <summary>Gathers records as columns: objects by their members, and dictionaries by their keys.</summary>
internal static class RecordTable
{
    public static IEnumerable<StoredColumn> Read<[DynamicallyAccessedMembers(RecordMembers.Needed)] T>(
        IEnumerable<T> records)
    {
        var rows = records.Select((record, row) =>
            (object?)record ?? throw GlmException.Of($"The record for {Quoted.Row(row)} is null. Leave it out."));
        Type type = typeof(T);
        bool isKeyed = type == typeof(object) || type == typeof(DataRow) || typeof(IEnumerable).IsAssignableFrom(type);
        return isKeyed ? ByKeys(rows) : ByMembers(rows, RecordMembers.Find(type));
    }

    private static IEnumerable<StoredColumn> ByMembers(IEnumerable<object> rows, MemberInfo[] members)
    {
        var readers = Array.ConvertAll(members, RecordMembers.Reader);
        var collectors = Array.ConvertAll(members, member => new ValueCollector(member.Name));
        foreach (object row in rows)
        {
            for (int column = 0; column < members.Length; column++)
            {
                collectors[column].AddVerbatim(readers[column](row));
            }
        }

        return collectors.Select(collector => collector.ToColumn());
    }

    /// <summary>A key that a row lacks is a missing value.</summary>
    private static IEnumerable<StoredColumn> ByKeys(IEnumerable<object> rows)
    {
        var columns = new OrderedDictionary<string, List<object?>>(StringComparer.Ordinal);
        int count = 0;
        long entries = 0;
        foreach (object row in rows)
        {
            foreach (var (key, value) in Entries(row))
            {
                columns.TryAdd(key, []);
                List<object?> values = columns[key];
                if (values.Count > count)
                {
                    throw GlmException.Of(
                        $"The record for {Quoted.Row(count)} has the key {Quoted.Text(key)} twice. Rename one.");
                }

                Padded(values).Add(Plain(value));
                entries++;
            }

            count++;
            if ((long)count * columns.Count > (1 << 20) + (100 * entries))
            {
                throw GlmException.Of(
                    $"The first {count:N0} records have {columns.Count:N0} different keys,",
                    $"and each lacks over 99% of them.",
                    $"A key must name a column, not a value.");
            }
        }

        return columns.Select(column => ValueCollector.Collect(column.Key, Padded(column.Value)));

        List<object?> Padded(List<object?> values)
        {
            values.AddRange(Enumerable.Repeat<object?>(null, count - values.Count));
            return values;
        }
    }

    private static IEnumerable<KeyValuePair<string, object?>> Entries(object row) => row switch
    {
        IEnumerable<KeyValuePair<string, object?>> pairs => pairs,
        DataRow cells => cells.Table.Columns.Cast<DataColumn>()
            .Select(column => KeyValuePair.Create(column.ColumnName, (object?)cells[column])),
        IEnumerable items and not string => items.Cast<object?>().Select(item => Entry(item, row)),
        _ => throw RecordMembers.NotRecord(row.GetType()),
    };

    [DynamicDependency(DynamicallyAccessedMemberTypes.PublicProperties, typeof(KeyValuePair<,>))]
    private static KeyValuePair<string, object?> Entry(object? item, object row) => item switch
    {
        DictionaryEntry { Key: string key } entry => new(key, entry.Value),
        not null when RecordMembers.Property(item, "Key") is string key =>
            new(key, RecordMembers.Property(item, "Value")),
        _ => throw RecordMembers.NotRecord(row.GetType()),
    };

    /// <summary>Deserializing JSON into dictionaries leaves elements as their values.</summary>
    private static object? Plain(object? value) =>
        value is JsonElement element ? ValueOf(element) : RecordMembers.Unwrapped(value);

    private static object? ValueOf(JsonElement element) => element.ValueKind switch
    {
        JsonValueKind.Number => element.TryGetInt64(out long whole) ? whole : (object)element.GetDouble(),
        JsonValueKind.String => element.GetString(),
        JsonValueKind.True or JsonValueKind.False => element.GetBoolean(),
        JsonValueKind.Null or JsonValueKind.Undefined => null,
        _ => element,
    };
}
