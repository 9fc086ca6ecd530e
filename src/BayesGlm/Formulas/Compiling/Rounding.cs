using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas.Compiling;

/// <summary>
/// <c>round(x, digits)</c>, as R has it since 4.0: the nearer of the two candidates as doubles, and the even one if
/// they are equally near. So 0.15, which is stored as a little less, goes down.
/// </summary>
internal static class Rounding
{
    private const int MostDigits = 15;

    public static Operand Compile(Scope scope, CallExpression call)
    {
        Expression?[] arguments = call.Match(1, "x", "digits");
        int digits = arguments[1] is { } given ? call.Whole(given, "digits", -MostDigits, MostDigits) : 0;
        double scale = digits < 0 ? 1 / Math.Pow(10, -digits) : Math.Pow(10, digits);
        return new UnaryRule(Round, x => Round(x.Ahead)).Of(call, scope.CompileNumber(arguments[0]!));

        double Round(double x)
        {
            double size = Math.Abs(x);
            if (digits == 0 || !double.IsFinite(x) || digits + ((Math.ILogB(size) + 0.5) * Math.Log10(2)) > MostDigits)
            {
                return digits == 0 ? Math.Round(x) : x;
            }

            double units = Math.Floor(size * scale), down = units / scale, up = Math.Ceiling(size * scale) / scale;
            bool goesDown = size - down < up - size || (size - down == up - size && double.IsEvenInteger(units));
            return Math.CopySign(goesDown ? down : up, x);
        }
    }
}
