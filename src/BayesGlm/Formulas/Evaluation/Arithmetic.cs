using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas.Evaluation;

/// <summary>A function of one number, and the same function carrying a slope.</summary>
internal sealed record UnaryRule(
    Func<double, double> Apply, Func<Dual, Dual> Differentiate, ValueKind Kind = ValueKind.Number)
{
    /// <summary>A function that moves only in jumps. Its value at one depends on the side of approach.</summary>
    public static UnaryRule Step(Func<double, double> function, ValueKind kind) =>
        new(function, x => function(x.Ahead), kind);

    public Operand Of(Expression source, Operand argument)
    {
        (Computation x, Func<double, double> function) = (argument.Compute, Apply);
        Computation compute = argument.Slot is int slot ? row => function(row[slot]) : row => function(x(row));
        return new(source, Kind, compute, row => Differentiate(argument.Differentiate(row)))
        {
            Mapping = (function, argument),
        };
    }
}

/// <summary>A function of two numbers, and the same function carrying a slope.</summary>
internal sealed record BinaryRule(
    Func<double, double, double> Apply, Func<Dual, Dual, Dual> Differentiate, ValueKind Kind = ValueKind.Number)
{
    public Operand Of(Expression source, Operand first, Operand second)
    {
        (Computation x, Computation y, Func<double, double, double> function) = (first.Compute, second.Compute, Apply);
        Computation compute = row => function(x(row), y(row));
        return new(source, Kind, compute, row => Differentiate(first.Differentiate(row), second.Differentiate(row)));
    }
}

/// <summary>The operators of a formula's arithmetic. All pass NaN on, so that a fault is never hidden.</summary>
internal static class Arithmetic
{
    public static UnaryRule Log { get; } = new(Math.Log, Dual.Log);

    public static BinaryRule LogToBase { get; } = new(Math.Log, (x, radix) => Dual.Log(x) / Dual.Log(radix));

    public static UnaryRule Prefix(string symbol) => symbol switch
    {
        "!" => new(x => Truth(x == 0, x, x), x => Truth(x.Truth == 0, x.Truth, x.Truth), ValueKind.Logical),
        "-" => new(x => -x, x => -x),
        _ => new(x => x, x => x),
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

    /// <summary>Equal values part as their slopes do.</summary>
    private static BinaryRule Comparison(Func<double, double, double> compare) => new(
        compare,
        (x, y) => x.Value == y.Value ? compare(x.Slope, y.Slope) : compare(x.Value, y.Value),
        ValueKind.Logical);

    private static BinaryRule Connective(Func<double, double, double> connect) =>
        new(connect, (x, y) => connect(x.Truth, y.Truth), ValueKind.Logical);

    private static double Truth(bool holds, double x, double y) =>
        double.IsNaN(x) || double.IsNaN(y) ? double.NaN : (holds ? 1 : 0);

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
