namespace BayesGlm.Text;

/// <summary>Suggests what a mistyped name was meant to be.</summary>
internal static class NearestName
{
    private const int LongestCompared = 100;

    /// <summary>
    /// A sentence that offers the nearest of the names or, if none is near, lists them as the "columns" or "levels".
    /// </summary>
    public static string Hint(string name, IReadOnlyCollection<string> names, string plural)
    {
        if (names.Count == 0)
        {
            return $"There are no {plural}.";
        }

        string wanted = Simplified(name);
        var (nearest, distance) = names
            .Select(other => (Name: other, Distance: Distance(wanted, Simplified(other))))
            .MinBy(candidate => candidate.Distance);
        bool isNear = distance <= Math.Min(3, wanted.Length / 3);
        return isNear ? $"Did you mean {Quoted.Text(nearest)}?" : $"The {plural} are {Quoted.List(names)}.";
    }

    private static string Simplified(string name) =>
        string.Concat(name.Where(char.IsLetterOrDigit).Take(LongestCompared).Select(char.ToUpperInvariant));

    /// <summary>The fewest insertions, deletions, changes and swaps of neighbours that turn a into b.</summary>
    private static int Distance(string a, string b)
    {
        int[,] edits = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    edits[i, j] = i + j;
                    continue;
                }

                int byInsertionOrDeletion = Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1;
                int byChange = edits[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                edits[i, j] = Math.Min(byInsertionOrDeletion, byChange);
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
                }
            }
        }

        return edits[a.Length, b.Length];
    }
}
