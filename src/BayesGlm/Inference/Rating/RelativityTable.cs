namespace BayesGlm.Inference.Rating;

/// <summary>The multipliers of one rating factor, or of several together.</summary>
/// <param name="Name">The factors' names, joined by colons.</param>
/// <param name="Entries">The multipliers.</param>
/// <param name="IsBase">Which of them are 1 by definition.</param>
/// <param name="HasNumbers">Whether their names are the values of a numeric column.</param>
internal sealed record RelativityTable(string Name, NamedList<Coefficient> Entries, bool[] IsBase, bool HasNumbers)
{
    public static RelativityTable Of(string name, Coefficient[] logs, bool[] isBase, bool hasNumbers = false) => new(
        name,
        new(Array.ConvertAll(logs, log => log.Name), Array.ConvertAll(logs, log => log.Exponential()), "level"),
        isBase,
        hasNumbers);
}
