namespace BayesGlm.Text.Json;

/// <summary>
/// What a saved file says, apart from its layout. Lists of numbers, nearly all of a large file, are held as arrays.
/// </summary>
internal abstract record SavedNode
{
    public const string NotANumber = "NaN", PositiveInfinity = "Infinity", NegativeInfinity = "-Infinity";

    /// <summary>JSON has no numbers for NaN and the infinities, so they are text.</summary>
    public static SavedNode Of(double value) => double.IsFinite(value) ? new Number(value) : new Text(NameOf(value));

    public static string NameOf(double notFinite) => notFinite switch
    {
        double.PositiveInfinity => PositiveInfinity,
        double.NegativeInfinity => NegativeInfinity,
        _ => NotANumber,
    };

    /// <summary>This node and all that it holds, a list of numbers counting as one.</summary>
    public IEnumerable<SavedNode> AndDescendants()
    {
        IEnumerable<SavedNode> children = this switch
        {
            Object node => node.Members.Values,
            List node => node.Items,
            _ => [],
        };
        return children.SelectMany(child => child.AndDescendants()).Prepend(this);
    }

    public sealed record Object(OrderedDictionary<string, SavedNode> Members) : SavedNode;

    public sealed record List(IReadOnlyList<SavedNode> Items) : SavedNode;

    /// <summary>
    /// A list of what <see cref="Of"/> gives for each value. The array is shared with the result, and never changed.
    /// </summary>
    public sealed record Numbers(ArraySegment<double> Values) : SavedNode;

    public sealed record Number(double Value) : SavedNode;

    public sealed record Text(string Value) : SavedNode;

    public sealed record Boolean(bool Value) : SavedNode;

    public sealed record Null : SavedNode;
}
