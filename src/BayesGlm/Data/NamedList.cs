using System.Collections;

namespace BayesGlm;

/// <summary>A read-only list whose items can also be found by name.</summary>
/// <typeparam name="T">The type of the items.</typeparam>
public sealed class NamedList<T> : IReadOnlyList<T>
{
    private readonly T[] items;
    private readonly string noun;
    private readonly Dictionary<string, int> positions;

    /// <summary>Takes ownership of both arrays. The noun is what messages call an item.</summary>
    internal NamedList(string[] names, T[] items, string noun = "coefficient")
    {
        this.items = items;
        this.noun = noun;
        positions = new(StringComparer.Ordinal);
        Names = Array.AsReadOnly(names);
        for (int i = 0; i < names.Length; i++)
        {
            positions.TryAdd(names[i], i);
        }
    }

    private NamedList(IReadOnlyList<string> names, Dictionary<string, int> positions, T[] items, string noun) =>
        (Names, this.positions, this.items, this.noun) = (names, positions, items, noun);

    /// <summary>The names, in order.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>The number of items.</summary>
    public int Count => items.Length;

    /// <summary>The item at a position, counted from 0.</summary>
    /// <param name="index">The position.</param>
    public T this[int index] => (uint)index < (uint)Count
        ? items[index]
        : throw new ArgumentOutOfRangeException(
            nameof(index), index, Invariant($"There are {Count} {noun}s, counted from 0."));

    /// <summary>The item of a name.</summary>
    /// <param name="name">The name, exactly as in <see cref="Names"/>.</param>
    /// <exception cref="GlmException">There is no such name.</exception>
    public T this[string name] => items[PositionOf(name)];

    /// <summary>Whether an item has this name.</summary>
    /// <param name="name">The name to look for.</param>
    public bool Contains(string name) => positions.ContainsKey(name);

    /// <inheritdoc/>
    public IEnumerator<T> GetEnumerator() => ((IEnumerable<T>)items).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>A line for each item, which starts with its name.</summary>
    public override string ToString() => string.Join(Environment.NewLine, Names.Zip(items, (name, item) =>
    {
        string label = TextTable.Clean(name) + ": ";
        string text = Invariant($"{item}");
        return text.StartsWith(label, StringComparison.Ordinal) ? text : label + text;
    }));

    /// <summary>Other items under the same names, whose index is shared and not built again.</summary>
    internal NamedList<TOther> Map<TOther>(Converter<T, TOther> change) =>
        new(Names, positions, Array.ConvertAll(items, change), noun);

    internal int PositionOf(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return positions.TryGetValue(name, out int position)
            ? position
            : throw new GlmException(
                $"There is no {noun} {Quoted.Text(name)}. {NearestName.Hint(name, Names, noun + "s")}");
    }
}
