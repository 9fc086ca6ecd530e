namespace BayesGlm.Formulas;

/// <summary>
/// <c>poly(x, degree, raw)</c>: polynomials that are orthonormal over the fitted data, by the recurrence (Forsythe 1957)
/// p₀ = 1 / b₀, b₍ⱼ₊₁₎ p₍ⱼ₊₁₎ = (x − mean − aⱼ) pⱼ − bⱼ p₍ⱼ₋₁₎. The constants are the mean, b₀, then aⱼ and b₍ⱼ₊₁₎ for each degree.
/// </summary>
internal static class Polynomial
{
    public const int MaxDegree = 20;

    public static Operand[] Compile(Scope scope, CallExpression call)
    {
        Expression?[] arguments = call.Match(1, "x", "degree", "raw");
        Operand x = scope.CompileNumber(arguments[0]!);
        int degree = arguments[1] switch
        {
            null => 1,
            NumberExpression { Value: >= 1 and <= MaxDegree and double value } when double.IsInteger(value) => (int)value,
            _ => throw GlmException.Of($"In '{call.Text}', the degree must be a whole number from 1 to {MaxDegree}. For several variables, give each its own poly()."),
        };
        bool isRaw = arguments[2] is not null
            && (Standardization.Switch(arguments[2]) ?? throw new GlmException($"In '{call.Text}', raw must be TRUE or FALSE."));

        double[] constants = isRaw ? [] : scope.Constants(call, 2 * degree + 2, x, values => Learn(call, values, degree));
        Computation compute = x.Compute;
        return [.. Enumerable.Range(1, degree).Select(power => new Operand(
            call, ValueKind.Number, isRaw ? row => Math.Pow(compute(row), power) : row => Evaluate(constants, power, compute(row))))];
    }

    private static double Evaluate(double[] constants, int degree, double x)
    {
        double previous = 0, current = 1 / constants[1];
        for (int j = 0; j < degree; j++)
        {
            (previous, current) = (current, ((x - constants[0] - constants[2 * j + 2]) * current - constants[2 * j + 1] * previous) / constants[2 * j + 3]);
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
