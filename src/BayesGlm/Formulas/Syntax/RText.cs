namespace BayesGlm.Formulas.Syntax;

/// <summary>Spells numbers, names and operators as R does in the names of coefficients.</summary>
internal static class RText
{
    /// <summary>The one package that a formula may name.</summary>
    public const string Package = "splines::";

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

    /// <summary>So many significant digits, as C's %g writes them: no trailing zeros, and ties go to even.</summary>
    public static string Significant(double value, int digits)
    {
        if (value == 0 || !double.IsFinite(value))
        {
            return Number(value);
        }

        // .NET takes an exact tie away from 0, so one that should go down is first moved off it.
        double size = Math.Abs(value);
        string exact = Scientific(size, digits + 40).Digits;
        bool goesDown = exact[digits..].TrimEnd('0') == "5" && (exact[digits - 1] - '0') % 2 == 0;
        (string kept, int exponent) = Scientific(goesDown ? Math.BitDecrement(size) : size, digits);
        return (value < 0 ? "-" : "") + exponent switch
        {
            _ when exponent < -4 || exponent >= digits => Invariant($"{Pointed(kept, 1)}e{exponent:+00;-00}"),
            < 0 => Pointed(new string('0', -exponent) + kept, 1),
            _ => Pointed(kept, exponent + 1),
        };

        static string Pointed(string all, int whole) => all.Insert(whole, ".").TrimEnd('0').TrimEnd('.');

        static (string Digits, int Exponent) Scientific(double size, int digits)
        {
            string[] parts = size.ToString(Invariant($"E{digits - 1}"), CultureInfo.InvariantCulture).Split('E');
            return (string.Concat(parts[0].Split('.')), int.Parse(parts[1], CultureInfo.InvariantCulture));
        }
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

    /// <summary>The name of a function, which may start with its package.</summary>
    public static string Function(string name) =>
        name.StartsWith(Package, StringComparison.Ordinal) ? Package + Name(name[Package.Length..]) : Name(name);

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
