using BayesGlm.Formulas.Evaluation;
using BayesGlm.Numerics;

namespace BayesGlm.Formulas.Compiling;

/// <summary>A function of one number, and the same function carrying a slope.</summary>
internal sealed record UnaryRule(Func<double, double> Apply, Func<Dual, Dual> Differentiate, ValueKind Kind = ValueKind.Number);

/// <summary>A function of two numbers, and the same function carrying a slope.</summary>
internal sealed record BinaryRule(Func<double, double, double> Apply, Func<Dual, Dual, Dual> Differentiate, ValueKind Kind = ValueKind.Number);

/// <summary>The functions and operators of a formula's arithmetic. All pass NaN on, so that a fault is never hidden.</summary>
internal static class Arithmetic
{
    public static UnaryRule Plus { get; } = new(x => x, x => x);

    public static UnaryRule Minus { get; } = new(x => -x, x => -x);

    public static UnaryRule Not { get; } = new(x => Truth(x == 0, x, x), x => Truth(x.Truth == 0, x.Truth, x.Truth), ValueKind.Logical);

    public static UnaryRule Log { get; } = new(Math.Log, Dual.Log);

    public static BinaryRule LogToBase { get; } = new(Math.Log, (x, radix) => Dual.Log(x) / Dual.Log(radix));

    public static BinaryRule Min { get; } = new(Math.Min, (x, y) => -Dual.Max(-x, -y));

    public static BinaryRule Max { get; } = new(Math.Max, Dual.Max);

    public static IReadOnlyDictionary<string, UnaryRule> Functions { get; } = new Dictionary<string, UnaryRule>
    {
        ["exp"] = Smooth(Math.Exp, Math.Exp),
        ["sqrt"] = Smooth(Math.Sqrt, x => 0.5 / Math.Sqrt(x)),
        ["log2"] = Smooth(Math.Log2, x => Math.Log2(Math.E) / x),
        ["log10"] = Smooth(Math.Log10, x => Math.Log10(Math.E) / x),
        ["log1p"] = Smooth(Special.Log1p, x => 1 / (1 + x)),
        ["abs"] = new(Math.Abs, Dual.Abs),
        ["floor"] = new(Math.Floor, Dual.Floor),
        ["ceiling"] = new(Math.Ceiling, x => -Dual.Floor(-x)),
        ["sin"] = Smooth(Math.Sin, Math.Cos),
        ["cos"] = Smooth(Math.Cos, x => -Math.Sin(x)),
        ["as.numeric"] = Plus,
    };

    /// <summary>What an operator computes; null if it has no meaning for numbers.</summary>
    public static BinaryRule? Operator(string symbol) => symbol switch
    {
        "+" => new((x, y) => x + y, (x, y) => x + y),
        "-" => new((x, y) => x - y, (x, y) => x - y),
        "*" => new((x, y) => x * y, (x, y) => x * y),
        "/" => new((x, y) => x / y, (x, y) => x / y),
        "^" => new((x, y) => y == 2 ? x * x : Math.Pow(x, y), Dual.Pow),
        "%%" => new(Modulo, (x, y) => x - (Quotient(x, y) * y)),
        "%/%" => new(Quotient, (x, y) => Quotient(x, y)),
        "==" => Comparison((x, y) => Truth(x == y, x, y)),
        "!=" => Comparison((x, y) => Truth(x != y, x, y)),
        "<" => Comparison((x, y) => Truth(x < y, x, y)),
        "<=" => Comparison((x, y) => Truth(x <= y, x, y)),
        ">" => Comparison((x, y) => Truth(x > y, x, y)),
        ">=" => Comparison((x, y) => Truth(x >= y, x, y)),
        "&" => Connective((x, y) => x == 0 || y == 0 ? 0 : Truth(true, x, y)),
        "|" => Connective((x, y) => Math.Abs(x) > 0 || Math.Abs(y) > 0 ? 1 : Truth(false, x, y)),
        _ => null,
    };

    private static UnaryRule Smooth(Func<double, double> function, Func<double, double> derivative) =>
        new(function, x => x.Chain(function(x.Value), derivative(x.Value)));

    /// <summary>Equal values part as their slopes do.</summary>
    private static BinaryRule Comparison(Func<double, double, double> compare) =>
        new(compare, (x, y) => x.Value == y.Value ? compare(x.Slope, y.Slope) : compare(x.Value, y.Value), ValueKind.Logical);

    private static BinaryRule Connective(Func<double, double, double> connect) => new(connect, (x, y) => connect(x.Truth, y.Truth), ValueKind.Logical);

    private static double Truth(bool holds, double x, double y) => double.IsNaN(x) || double.IsNaN(y) ? double.NaN : holds ? 1 : 0;

    /// <summary>The remainder with the sign of the divisor.</summary>
    private static double Modulo(double x, double y)
    {
        double remainder = x % y;
        return remainder != 0 && remainder < 0 != y < 0 ? remainder + y : remainder;
    }

    private static double Quotient(double x, double y) => Math.Round((x - Modulo(x, y)) / y);

    private static double Quotient(Dual x, Dual y)
    {
        bool isAboutToDrop = Modulo(x.Value, y.Value) == 0 && (x / y).Slope < 0;
        return Quotient(x.Value, y.Value) - (isAboutToDrop ? 1 : 0);
    }
}
