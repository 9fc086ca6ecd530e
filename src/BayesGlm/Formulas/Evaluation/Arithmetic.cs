using BayesGlm.Numerics;

namespace BayesGlm.Formulas;

/// <summary>The functions and operators of a formula's arithmetic. All pass NaN on, so that a fault is never hidden.</summary>
internal static class Arithmetic
{
    public static IReadOnlyDictionary<string, Func<double, double>> Functions { get; } = new Dictionary<string, Func<double, double>>
    {
        ["exp"] = Math.Exp,
        ["sqrt"] = Math.Sqrt,
        ["log2"] = Math.Log2,
        ["log10"] = Math.Log10,
        ["log1p"] = Special.Log1p,
        ["abs"] = Math.Abs,
        ["floor"] = Math.Floor,
        ["ceiling"] = Math.Ceiling,
        ["sin"] = Math.Sin,
        ["cos"] = Math.Cos,
        ["as.numeric"] = x => x,
    };

    /// <summary>What an operator computes and the kind of its result; null if it has no meaning for numbers.</summary>
    public static (Func<double, double, double> Apply, ValueKind Kind)? Operator(string symbol) => symbol switch
    {
        "+" => ((x, y) => x + y, ValueKind.Number),
        "-" => ((x, y) => x - y, ValueKind.Number),
        "*" => ((x, y) => x * y, ValueKind.Number),
        "/" => ((x, y) => x / y, ValueKind.Number),
        "^" => ((x, y) => y == 2 ? x * x : Math.Pow(x, y), ValueKind.Number),
        "%%" => (Modulo, ValueKind.Number),
        "%/%" => ((x, y) => Math.Round((x - Modulo(x, y)) / y), ValueKind.Number),
        "==" => ((x, y) => Truth(x == y, x, y), ValueKind.Logical),
        "!=" => ((x, y) => Truth(x != y, x, y), ValueKind.Logical),
        "<" => ((x, y) => Truth(x < y, x, y), ValueKind.Logical),
        "<=" => ((x, y) => Truth(x <= y, x, y), ValueKind.Logical),
        ">" => ((x, y) => Truth(x > y, x, y), ValueKind.Logical),
        ">=" => ((x, y) => Truth(x >= y, x, y), ValueKind.Logical),
        "&" => ((x, y) => x == 0 || y == 0 ? 0 : Truth(true, x, y), ValueKind.Logical),
        "|" => ((x, y) => Math.Abs(x) > 0 || Math.Abs(y) > 0 ? 1 : Truth(false, x, y), ValueKind.Logical),
        _ => null,
    };

    public static double Not(double x) => Truth(x == 0, x, x);

    private static double Truth(bool holds, double x, double y) => double.IsNaN(x) || double.IsNaN(y) ? double.NaN : holds ? 1 : 0;

    /// <summary>The remainder with the sign of the divisor.</summary>
    private static double Modulo(double x, double y)
    {
        double remainder = x % y;
        return remainder != 0 && remainder < 0 != y < 0 ? remainder + y : remainder;
    }
}
