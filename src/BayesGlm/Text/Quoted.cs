namespace BayesGlm.Text;

/// <summary>Puts users' text into messages, short and free of control characters.</summary>
internal static class Quoted
{
    private const int MostCharacters = 60;
    private const int MostItems = 12;

    public static string Text(string text)
    {
        string shown = string.Concat(text.Take(MostCharacters).Select(c => char.IsControl(c) ? ' ' : c));
        return text.Length > MostCharacters ? $"'{shown}...'" : $"'{shown}'";
    }

    /// <summary>How messages name a row, given its index from 0.</summary>
    public static string Row(int index) => RowNames.Of(index) ?? Invariant($"row {index + 1}");

    public static string List(IReadOnlyCollection<string> items) =>
        string.Join(", ", items.Take(MostItems).Select(Text))
        + (items.Count > MostItems ? Invariant($" and {items.Count - MostItems} more") : "");
}
