using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using BayesGlm.Data.Columns;

namespace BayesGlm.Data.Decoding;

/// <summary>Judges text that is not valid UTF-8, and so was read as Windows-1252.</summary>
internal static partial class LegacyText
{
    public const string Note = "The file is not valid UTF-8 throughout, so what is not is read as Windows-1252. "
        + "If that is wrong, set CsvOptions.Encoding.";

    private const string Remedy =
        "does not read as Windows-1252, and the file is not UTF-8. Set CsvOptions.Encoding, or save the file as UTF-8.";

    public static Encoding Encoding { get; } = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    // Other scripts come out as runs of accented letters and signs, and other alphabets as signs within words.
    [GeneratedRegex(@"([^\x00-\x7F\s])(?!\1)[^\x00-\x7F\s]{2}|[\x80-\x9Fƒ]|[£¥³¹¾¯]\p{Ll}{2}|\p{Ll}[£¥³¹¾¯¿]\p{Ll}")]
    private static partial Regex Garble { get; }

    /// <summary>
    /// A cell that is valid UTF-8 came from a part of the file that is. By chance, É before a quotation mark is too,
    /// but gives a rare letter.
    /// </summary>
    public static string Repaired(string cell)
    {
        byte[] bytes = Encoding.GetBytes(cell);
        if (!Utf8.IsValid(bytes))
        {
            return cell;
        }

        string repaired = Encoding.UTF8.GetString(bytes);
        char[] foreign = [.. repaired.Where(c => !char.IsAscii(c))];
        return foreign is [>= '\u0180' and < '\u0300' or >= '\u0370' and < '\u0800'] ? cell : repaired;
    }

    /// <summary>The column, refused if most of its levels that are not ASCII are garbled.</summary>
    public static StoredColumn Check(StoredColumn column)
    {
        if (column.Variable is not FactorVariable text || Garbled(text.Levels) is not { } level)
        {
            return column;
        }

        string objection = $"Column {Quoted.Text(text.Name)} has {Quoted.Text(level)}, which {Remedy}";
        return new(text) { Objection = objection, IsIllegible = true };
    }

    /// <summary>Why the name of a column may not be found.</summary>
    public static string? NameHint(string[] names) => names.Any(name => !Ascii.IsValid(name))
        ? "The file is not UTF-8, and its names were read as Windows-1252. If they look wrong, set CsvOptions.Encoding."
        : null;

    private static string? Garbled(string[] levels)
    {
        // Only letters that Windows-1252 has can be its doing.
        static bool IsEncodable(string level) => Encoding.GetString(Encoding.GetBytes(level)) == level;
        string[] foreign = [.. levels.Where(level => !Ascii.IsValid(level) && IsEncodable(level)).Take(1_000)];
        string[] garbled = Array.FindAll(foreign, Garble.IsMatch);
        return 2 * garbled.Length > foreign.Length ? garbled[0] : null;
    }
}
