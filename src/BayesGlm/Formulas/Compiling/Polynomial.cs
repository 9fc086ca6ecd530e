using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas.Compiling;

/// <summary>
/// <c>poly(x, degree, raw)</c>: polynomials that are orthonormal over the fitted data, by the recurrence (Forsythe 1957)
/// p₀ = 1 / b₀, b₍ⱼ₊₁₎ p₍ⱼ₊₁₎ = (x − mean − aⱼ) pⱼ − bⱼ p₍ⱼ₋₁₎. The constants are the mean, b₀, then aⱼ and b₍ⱼ₊₁₎ for each degree.
/// </summary>
internal static class Polynomial
{
    /// <summary>With several variables, a column is a product of one polynomial of each, of total degree at most the given one.</summary>
    public static TermVariable Compile(Scope scope, CallExpression call)
    {
        var arguments = new PolynomialCall(call);
        bool isSingle = arguments.Variables.Length == 1;
        Operand[][] singles = Array.ConvertAll(arguments.Variables, variable =>
        {
            CallExpression own = isSingle ? call : new("poly", [new(null, variable), new(null, new NumberExpression(arguments.Degree))]);
            return OfOneVariable(scope, own, scope.CompileNumber(variable), arguments);
        });

        int[][] powers = arguments.Powers();
        BinaryRule times = Arithmetic.Operator("*")!;
        Operand[] parts = Array.ConvertAll(powers, degrees => degrees.Index()
            .Where(variable => variable.Item > 0)
            .Select(variable => singles[variable.Index][variable.Item - 1] with { Source = call })
            .Aggregate((product, next) => times.Of(call, product, next)));
        return new(call.Text, parts, IsFactor: false)
        {
            Suffixes = parts.Length == 1 ? [""] : Array.ConvertAll(powers, degrees => string.Join('.', degrees)),
        };
    }

    private static Operand[] OfOneVariable(Scope scope, CallExpression call, Operand x, PolynomialCall arguments)
    {
        int degree = arguments.Degree;
        double[] constants = arguments.IsRaw ? [] : scope.Constants(call, 2 * degree + 2, x, values => Learn(call, values, degree));
        (Computation compute, Differentiation differentiate) = (x.Compute, x.Differentiate);
        return [.. Enumerable.Range(1, degree).Select(power => arguments.IsRaw ? Raw(power) : Orthonormal(power))];

        Operand Raw(int power) =>
            new(call, ValueKind.Number, row => Math.Pow(compute(row), power), row => Dual.Pow(differentiate(row), power));

        Operand Orthonormal(int power) => new(
            call, ValueKind.Number, row => Evaluate(constants, power, compute(row)), row => Evaluate(constants, power, differentiate(row)));
    }

    private static Dual Evaluate(double[] constants, int degree, Dual x)
    {
        Dual previous = 0, current = 1 / constants[1];
        for (int j = 0; j < degree; j++)
        {
            Dual centred = x - constants[0] - constants[2 * j + 2];
            (previous, current) = (current, (centred * current - constants[2 * j + 1] * previous) / constants[2 * j + 3]);
        }

        return current;
    }

    private static double Evaluate(double[] constants, int degree, double x)
    {
        double previous = 0, current = 1 / constants[1];
        for (int j = 0; j < degree; j++)
        {
            double centred = x - constants[0] - constants[2 * j + 2];
            (previous, current) = (current, (centred * current - constants[2 * j + 1] * previous) / constants[2 * j + 3]);
        }

        return current;
    }

    private static double[] Learn(CallExpression call, double[] values, int degree)
    {
        int distinct = values.Distinct().Take(degree + 1).Count();
        if (distinct <= degree)
        {
            throw GlmException.Of($"'{call.Text}' needs more than {degree} distinct values, but there are {distinct}. Lower the degree.");
        }

        double[] constants = new double[2 * degree + 2];
        double mean = constants[0] = Standardization.Mean(values);
        constants[1] = Math.Sqrt(values.Length);
        double[] current = new double[values.Length];
        Array.Fill(current, 1.0);
        for (int j = 0; j < degree; j++)
        {
            double center = 0;
            for (int row = 0; row < values.Length; row++)
            {
                double p = current[row] / constants[2 * j + 1];
                center += (values[row] - mean) * p * p;
            }

            // With its divisor set to 1, the next polynomial has the divisor as its length.
            (constants[2 * j + 2], constants[2 * j + 3]) = (center, 1);
            for (int row = 0; row < values.Length; row++)
            {
                current[row] = Evaluate(constants, j + 1, values[row]);
            }

            constants[2 * j + 3] = Standardization.Length(current, 0);
        }

        return constants;
    }
}
