using System.Text;

namespace BayesGlm.Text.Json;

/// <summary>
/// Collects what <see cref="SavedValue"/> reads, without copying arrays of numbers. A null member is left out.
/// </summary>
internal sealed class SavedWriter
{
    private readonly SortedSet<string> features = new(StringComparer.Ordinal);

    /// <summary>Those of the object that is being written.</summary>
    private OrderedDictionary<string, SavedNode> members = [];

    public IReadOnlyCollection<string> Features => features;

    /// <summary>The names are part of the format, so a member of such an enum must never be renamed.</summary>
    public static string NameOf<T>(T choice)
        where T : struct, Enum => choice.ToString().ToLowerInvariant();

    /// <summary>
    /// Declares that the file would be misread without knowledge of a feature, which makes it one of version 2.
    /// </summary>
    public void Feature(string name) => features.Add(name);

    public void Text(string name, string? value) => Member(name, value, TextNode);

    public void Choice<T>(string name, T value)
        where T : struct, Enum => Text(name, NameOf(value));

    public void Boolean(string name, bool value) => members.Add(name, new SavedNode.Boolean(value));

    public void Integer(string name, int value) => Number(name, value);

    public void Number(string name, double? value)
    {
        if (value is double number)
        {
            members.Add(name, SavedNode.Of(number));
        }
    }

    public void Texts(string name, IEnumerable<string>? values) => List(name, values, TextNode);

    public void Integers(string name, IEnumerable<int>? values) =>
        Numbers(name, values?.Select(value => (double)value));

    public void Numbers(string name, IEnumerable<double>? values) => Member(name, values, NumbersNode);

    public void NumberLists(string name, IEnumerable<IEnumerable<double>>? lists) => List(name, lists, NumbersNode);

    /// <summary>A square matrix that is stored by rows, as a list of them.</summary>
    public void Square(string name, double[]? matrix, int size)
    {
        SavedNode Row(int row) => new SavedNode.Numbers(new(matrix!, row * size, size));
        List(name, matrix is null ? null : Enumerable.Range(0, size), Row);
    }

    public void Object<T>(string name, T? value, Action<T> writeMembers)
        where T : class => Member(name, value, item => Collect(item, writeMembers));

    public void Objects<T>(string name, IEnumerable<T>? values, Action<T> writeMembers) =>
        List(name, values, item => Collect(item, writeMembers));

    public void Members<T>(string name, IReadOnlyDictionary<string, T> named, Action<string, T> writeMember) =>
        Object(name, named, all =>
        {
            foreach ((string key, T value) in all)
            {
                writeMember(Savable(key), value);
            }
        });

    /// <summary>The object whose members an action writes.</summary>
    public SavedNode.Object Collect<T>(T value, Action<T> writeMembers)
    {
        OrderedDictionary<string, SavedNode> outer = members;
        OrderedDictionary<string, SavedNode> own = [];
        members = own;
        writeMembers(value);
        members = outer;
        return new(own);
    }

    private static SavedNode TextNode(string text) => new SavedNode.Text(Savable(text));

    private static SavedNode NumbersNode(IEnumerable<double> values) =>
        new SavedNode.Numbers(values as double[] ?? [.. values]);

    private static string Savable(string text)
    {
        if (text.Length > SavedLimits.MostCharacters)
        {
            throw GlmException.Of(
                $"The text {Quoted.Text(text)} has more than {SavedLimits.MostCharacters:N0} characters,",
                $"so it cannot be saved.",
                $"Shorten it in the data and fit again.");
        }

        // JSON would replace half a surrogate pair in silence, and the level would then no longer be found.
        if (Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text)) != text)
        {
            throw GlmException.Of(
                $"The text {Quoted.Text(text)} holds half of a Unicode character, so it cannot be saved.",
                $"Correct it in the data and fit again.");
        }

        return text;
    }

    private void Member<T>(string name, T? value, Func<T, SavedNode> toNode)
        where T : class
    {
        if (value is not null)
        {
            members.Add(name, toNode(value));
        }
    }

    private void List<T>(string name, IEnumerable<T>? values, Func<T, SavedNode> toNode) =>
        Member(name, values, all => new SavedNode.List([.. all.Select(toNode)]));
}
