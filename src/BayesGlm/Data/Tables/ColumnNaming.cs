namespace BayesGlm.Data.Tables;

/// <summary>Gives every column of a table a name of its own.</summary>
internal static class ColumnNaming
{
    /// <summary>Columns with no name are V1, V2 and so on, as in R.</summary>
    public static string ByPosition(int column) => Invariant($"V{column + 1}");

    /// <summary>
    /// Columns that share a name become x.1, x.2 and so on, so that a formula cannot pick one of them by accident.
    /// </summary>
    public static string[] Distinct(IReadOnlyList<string?> given, List<string> notes)
    {
        var taken = given.OfType<string>().ToHashSet();
        string NameOf(string? name, int column) => string.IsNullOrEmpty(name) ? Unused(ByPosition(column)) : name;
        string[] names = [.. given.Select(NameOf)];
        var suffixes = names.CountBy(name => name).Where(pair => pair.Value > 1).ToDictionary(pair => pair.Key, _ => 0);
        if (suffixes.Count > 0)
        {
            notes.Add($"Columns that share a name are numbered from .1, in order: {Quoted.List(suffixes.Keys)}.");
        }

        return Array.ConvertAll(names, name => suffixes.ContainsKey(name) ? Numbered(name) : name);

        // A column that is really called V1 keeps its name beside an unnamed index.
        string Unused(string name) => taken.Add(name) ? name : Unused(name + "_");

        string Numbered(string name)
        {
            string numbered;
            do
            {
                numbered = Invariant($"{name}.{++suffixes[name]}");
            }
            while (!taken.Add(numbered));
            return numbered;
        }
    }
}
