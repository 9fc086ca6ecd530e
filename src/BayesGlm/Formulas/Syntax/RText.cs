namespace BayesGlm.Formulas.Syntax;

/// <summary>Spells numbers, names and operators as R does in the names of coefficients.</summary>
internal static class RText
{
    /// <summary>Up to 15 significant digits, in fixed notation unless scientific notation is shorter.</summary>
    public static string Number(double value)
    {
        if (value == 0 || !double.IsFinite(value))
        {
            return value == 0 ? "0" : TextTable.Number(value);
        }

        string scientific = value.ToString("0.##############e+00", CultureInfo.InvariantCulture);
        string plainFormat = double.IsInteger(value) ? "F0" : "0.##############################";
        string plain = value.ToString(plainFormat, CultureInfo.InvariantCulture);
        return plain.Length <= scientific.Length && Math.Abs(value) > 1e-15 ? plain : scientific;
    }

    public static bool StartsName(char character) => char.IsLetter(character) || character is '.' or '_';

    public static bool ContinuesName(char character) =>
        StartsName(character) || char.IsDigit(character)
        || char.GetUnicodeCategory(character) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;

    /// <summary>The name, in back-quotes if it could not be read without them.</summary>
    public static string Name(string name)
    {
        bool isPlain = name is not ("" or "TRUE" or "FALSE" or ['.', >= '0' and <= '9', ..])
            && StartsName(name[0]) && name.All(ContinuesName);
        return isPlain ? name : Quoted(name, '`');
    }

    public static string Quoted(string text, char quote)
    {
        string escaped = text
            .Replace(@"\", @"\\", StringComparison.Ordinal)
            .Replace($"{quote}", $@"\{quote}", StringComparison.Ordinal);
        return quote + escaped + quote;
    }

    public static string Operator(string symbol) =>
        symbol is "/" or "^" or ":" or "%%" or "%/%" ? symbol : $" {symbol} ";
}
