using System.Globalization;
using BayesGlm.Data.Columns;
using BayesGlm.Text;
using Microsoft.ML;
using Microsoft.ML.Data;
using TextCell = System.ReadOnlyMemory<char>;

namespace BayesGlm.DataView;

/// <summary>Copies an <see cref="IDataView"/> in one pass of a cursor.</summary>
internal sealed class ViewReader(DataViewRowCursor cursor)
{
    // A getter is typed, so each type that a view can hold needs its own instance of the method.
    private static readonly Dictionary<Type, TypedSteps> Binders = new(
    [
        Binder<double>(), Binder<float>(), Binder<long>(), Binder<int>(), Binder<short>(), Binder<sbyte>(),
        Binder<ulong>(), Binder<uint>(), Binder<ushort>(), Binder<byte>(), Binder<bool>(), Binder<TextCell>(),
        Binder<DateTime>(), Binder<DateTimeOffset>(), Binder<TimeSpan>(),
    ]);

    private readonly List<ValueCollector> collectors = [];
    private readonly List<Action> copiers = [];

    public static Dataset Read(IDataView view, CancellationToken cancellation)
    {
        var visible = view.Schema.Where(column => !column.IsHidden);
        DataViewSchema.Column[] columns = [.. visible.Where(column => Binders.ContainsKey(ItemType(column.Type)))];
        using var cursor = view.GetRowCursor(columns);
        var reader = new ViewReader(cursor);
        Array.ForEach(columns, column => Binders[ItemType(column.Type)].Bind(reader, column));
        while (cursor.MoveNext())
        {
            cancellation.ThrowIfCancellationRequested();
            reader.copiers.ForEach(copy => copy());
        }

        var keys = columns.Where(column => column.Type is KeyDataViewType).Select(column => column.Name).ToHashSet();
        string[] others = [.. visible.Except(columns).Select(column => column.Name)];
        List<string> notes = others is []
            ? []
            : [$"Columns of custom types and vectors of varying size are left out: {Quoted.List(others)}."];
        var collected = reader.collectors
            .Select(collector => collector.ToColumn())
            .Select(column => keys.Contains(column.Name) ? new(column.Labels()) : column);
        return Dataset.FromTyped(collected, notes);
    }

    private static KeyValuePair<Type, TypedSteps> Binder<T>() =>
        new(typeof(T), new((reader, column) => reader.Bind<T>(column), Annotation<T>));

    private static Type ItemType(DataViewType type) =>
        type is VectorDataViewType { IsKnownSize: true, ItemType: not KeyDataViewType } vector
            ? vector.ItemType.RawType
            : type.RawType;

    private static object? Plain<T>(T value) =>
        value is TextCell text ? (text.IsEmpty ? null : text.ToString()) : value;

    /// <summary>The items of an annotation that is a vector of the given type, or null if there is none.</summary>
    private static object?[]? Annotation<T>(DataViewSchema.Column column, string kind)
    {
        if (column.Annotations.Schema.GetColumnOrNull(kind)?.Type.RawType != typeof(VBuffer<T>))
        {
            return null;
        }

        VBuffer<T> items = default;
        column.Annotations.GetValue(kind, ref items);
        return [.. items.DenseValues().Select(Plain)];
    }

    /// <summary>
    /// A key is one more than its number, or 0 if missing. It stands for its original value, if the view kept that.
    /// </summary>
    private static Func<T, object?> KeyMeaning<T>(DataViewSchema.Column column)
    {
        var meanings = Binders.Values
            .Select(steps => steps.Annotation(column, "KeyValues"))
            .FirstOrDefault(items => items is not null);
        return value => Convert.ToUInt64(value, CultureInfo.InvariantCulture) switch
        {
            0 => null,
            ulong key => meanings is null ? key - 1 : meanings[key - 1],
        };
    }

    private void Bind<T>(DataViewSchema.Column column)
    {
        if (column.Type is VectorDataViewType vector)
        {
            BindSlots<T>(column, vector.Size);
            return;
        }

        var meaning = column.Type is KeyDataViewType ? KeyMeaning<T>(column) : Plain;
        var collector = new ValueCollector(column.Name);
        collectors.Add(collector);
        OnEachRow<T>(column, value => collector.Add(meaning(value)));
    }

    private void BindSlots<T>(DataViewSchema.Column column, int size)
    {
        object?[]? names = Annotation<TextCell>(column, "SlotNames");
        var numbers = Enumerable.Range(0, size).Select(object (slot) => slot.ToString(CultureInfo.InvariantCulture));
        object[] named = [.. numbers.Select((number, slot) => names?[slot] ?? number)];
        var labels = named.Distinct().Count() == size ? named : numbers;
        var slotNames = labels.Select(label => FormattableString.Invariant($"{column.Name}.{label}"));
        ValueCollector[] slots = [.. slotNames.Select(name => new ValueCollector(name))];
        collectors.AddRange(slots);
        OnEachRow<VBuffer<T>>(column, values =>
        {
            foreach (var (slot, value) in slots.Zip(values.DenseValues()))
            {
                slot.Add(Plain(value));
            }
        });
    }

    private void OnEachRow<T>(DataViewSchema.Column column, Action<T> use)
    {
        var get = cursor.GetGetter<T>(column);
        T value = default!;
        copiers.Add(() =>
        {
            get(ref value);
            use(value);
        });
    }

    private sealed record TypedSteps(
        Action<ViewReader, DataViewSchema.Column> Bind, Func<DataViewSchema.Column, string, object?[]?> Annotation);
}
