namespace BayesGlm.Data.Cells;

/// <summary>
/// The spellings of a missing value. Among numbers each can mean nothing else; among words some may be levels.
/// </summary>
internal sealed class MissingWords
{
    /// <summary>The markers that every program knows, and whose reading needs no note.</summary>
    private static readonly string[] Common = ["NA", "NaN", "N/A", "#N/A", "<NA>", "NULL"];

    /// <summary>Those of Stata and SAS, PostgreSQL and MySQL, and SPSS.</summary>
    private static readonly string[] Special = [".", @"\N", "#NULL!"];

    private readonly HashSet<string> exact;
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> anyCase;
    private readonly bool anyEndsInDigit;

    public MissingWords(IEnumerable<string> words)
    {
        exact = [.. words.Select(word => word.Trim())];
        anyCase = exact.ToHashSet(StringComparer.OrdinalIgnoreCase).GetAlternateLookup<ReadOnlySpan<char>>();
        anyEndsInDigit = exact.Any(word => word is [.., >= '0' and <= '9']);
    }

    public static string[] Usual { get; } = [.. Common, .. Special];

    public static MissingWords Default { get; } = new(Usual);

    /// <summary>Whether a cell in a column of numbers is missing.</summary>
    public bool Contains(ReadOnlySpan<char> cell) =>
        cell.IsEmpty || (MayBeMarker(cell[^1]) && (anyCase.Contains(cell) || IsExtended(cell)));

    /// <summary>Whether a marker is one that only some programs write.</summary>
    public static bool IsSpecial(ReadOnlySpan<char> marker) => marker is ['.', ..] or ['\\', ..] or ['#', .., '!'];

    public static string Note(string column, string marker) =>
        $"Column {Quoted.Text(column)} has {Quoted.Text(marker)}, which is read as a missing value. "
        + "If it is a value, leave it out of CsvOptions.MissingValues.";

    /// <summary>Whether a marker is missing among categories too, given the first of the other levels.</summary>
    public bool IsMissingAmong(string marker, string[] others)
    {
        if (marker == ".")
        {
            return others.Count(other => other is [var only] && char.IsPunctuation(only)) < 2;
        }

        // Sodium among the symbols of other elements and ions.
        bool isSymbol = marker == "Na" && !exact.Contains(marker)
            && 2 * others.Count(other => other.Length <= 4) >= others.Length;
        return !isSymbol && anyCase.Contains(marker);
    }

    /// <summary>
    /// Whether a marker that was read as missing may have been a level, as NA is North America among EU and APAC.
    /// </summary>
    public bool IsGuessAmong(string marker, string[] others)
    {
        bool hasOddCase = !exact.Contains(marker) && Common.Contains(marker, StringComparer.OrdinalIgnoreCase)
            && marker is not ("nan" or "null" or "n/a");
        bool isAmongCodes = marker == "NA" && others.Any(other => other.Length == 2)
            && others.All(other => other.Length > 1 && other.All(char.IsAsciiLetterUpper));
        return IsSpecial(marker) || hasOddCase || isAmongCodes;
    }

    /// <summary>A test of a cell's last character, which spares most numbers the look-up.</summary>
    private bool MayBeMarker(char last) => anyEndsInDigit || !char.IsAsciiDigit(last);

    /// <summary>Stata's .a to .z, and the ._ of SAS.</summary>
    private bool IsExtended(ReadOnlySpan<char> cell) =>
        cell is ['.', var kind] && (char.IsAsciiLetter(kind) || kind == '_') && exact.Contains(".");
}
