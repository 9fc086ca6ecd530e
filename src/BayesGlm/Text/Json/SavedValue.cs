namespace BayesGlm.Text.Json;

/// <summary>A value in a saved file. Asking it for what it does not hold throws an error that gives its path.</summary>
internal readonly struct SavedValue(SavedNode node, string path, string[] features)
{
    public SavedValue this[string name] =>
        Optional(name) ?? throw new GlmException($"{Quoted.Text(PathTo(name))} is missing.");

    /// <summary>The named member; null if it is absent or null.</summary>
    public SavedValue? Optional(string name) =>
        AsObject().TryGetValue(name, out SavedNode? member) && member is not SavedNode.Null
            ? Child(member, PathTo(name))
            : null;

    /// <summary>
    /// Whether the file declares a feature of version 2. If not, its members are unknown ones, and must be ignored.
    /// </summary>
    public bool HasFeature(string name) => features.Contains(name);

    public string Text() => node is SavedNode.Text text ? text.Value : throw Invalid("text");

    public bool Boolean() => node is SavedNode.Boolean boolean ? boolean.Value : throw Invalid("true or false");

    public int Integer(int least = int.MinValue, int most = int.MaxValue) =>
        node is SavedNode.Number { Value: var value } && double.IsInteger(value) && value >= least && value <= most
            ? (int)value
            : throw Invalid(Invariant($"a whole number from {least} to {most}"));

    public double Number() => node switch
    {
        SavedNode.Number number => number.Value,
        SavedNode.Text { Value: SavedNode.NotANumber } => double.NaN,
        SavedNode.Text { Value: SavedNode.PositiveInfinity } => double.PositiveInfinity,
        SavedNode.Text { Value: SavedNode.NegativeInfinity } => double.NegativeInfinity,
        _ => throw Invalid("a number"),
    };

    /// <summary>The choice that the text names.</summary>
    public T OneOf<T>(IEnumerable<T> choices, Func<T, string> name)
    {
        string text = Text();
        return choices.Where(choice => name(choice) == text).ToArray() is [T found, ..]
            ? found
            : throw Invalid($"one of {Quoted.List([.. choices.Select(name)])}");
    }

    public T Choice<T>()
        where T : struct, Enum => OneOf(Enum.GetValues<T>(), SavedWriter.NameOf);

    /// <summary>A number from 0 up, or NaN where there is none.</summary>
    public double NotNegative() => Number() is var value and not < 0 ? value : throw Invalid("a number from 0 up");

    public int[] Integers(int least, int most = int.MaxValue, int? count = null) =>
        Items(item => item.Integer(least, most), count);

    public double[] FiniteNumbers(int? count = null) =>
        Numbers(count) is var values && Array.TrueForAll(values, double.IsFinite)
            ? values
            : throw Invalid("a list of finite numbers");

    /// <summary>The array that the parser filled, and no copy.</summary>
    public double[] Numbers(int? count = null) =>
        node is SavedNode.Numbers { Values.Array: { } values } && values.Length == (count ?? values.Length)
            ? values
            : Items(item => item.Number(), count);

    /// <summary>A square matrix, by rows.</summary>
    public double[] Square(int size)
    {
        double[][] rows = Items(row => row.Numbers(size), size);
        double[] matrix = new double[size * size];
        for (int row = 0; row < size; row++)
        {
            rows[row].CopyTo(matrix, row * size);
        }

        return matrix;
    }

    /// <summary>Texts that must all differ, as names and levels do.</summary>
    public string[] Names()
    {
        string[] names = Items(item => item.Text());
        return names.Distinct().Count() == names.Length ? names : throw Invalid("a list without repeats");
    }

    public T[] Items<T>(Func<SavedValue, T> read, int? count = null)
    {
        (IEnumerable<SavedNode> items, int length) = node switch
        {
            SavedNode.List list => (list.Items, list.Items.Count),
            SavedNode.Numbers numbers => (numbers.Values.Select(SavedNode.Of), numbers.Values.Count),
            _ => throw Invalid("a list"),
        };
        if (length != (count ?? length))
        {
            throw Invalid(Invariant($"a list of {count}"));
        }

        SavedValue parent = this;
        string itemPath = path + "[]";
        return [.. items.Select(item => read(parent.Child(item, itemPath)))];
    }

    public Dictionary<string, T> Members<T>(Func<SavedValue, T> read)
    {
        SavedValue parent = this;
        T ReadMember(string name, SavedNode value) => read(parent.Child(value, parent.PathTo(name)));
        return AsObject().ToDictionary(member => member.Key, member => ReadMember(member.Key, member.Value));
    }

    public GlmException Invalid(string expected) => new($"{Quoted.Text(path)} should be {expected}.");

    private SavedValue Child(SavedNode child, string childPath) => new(child, childPath, features);

    private string PathTo(string name) => path.Length == 0 ? name : $"{path}.{name}";

    private OrderedDictionary<string, SavedNode> AsObject() =>
        node is SavedNode.Object found ? found.Members : throw Invalid("an object");
}
