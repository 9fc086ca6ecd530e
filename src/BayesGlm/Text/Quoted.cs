namespace BayesGlm.Text;

/// <summary>Puts users' text into messages, short and free of control characters.</summary>
internal static class Quoted
{
    private const int MostCharacters = 60;
    private const int MostItems = 12;

    public static string Text(string text) =>
        $"'{string.Concat(text.Take(MostCharacters).Select(c => char.IsControl(c) ? ' ' : c))}{(text.Length > MostCharacters ? "..." : "")}'";

    public static string List(IReadOnlyCollection<string> items) =>
        string.Join(", ", items.Take(MostItems).Select(Text))
        + (items.Count > MostItems ? FormattableString.Invariant($" and {items.Count - MostItems} more") : "");
}
