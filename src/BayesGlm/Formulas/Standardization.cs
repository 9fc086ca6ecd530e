namespace BayesGlm.Formulas;

/// <summary><c>scale(x, center, scale)</c>: subtracts the mean and divides by the standard deviation of the fitted data.</summary>
internal static class Standardization
{
    public static Operand Compile(Scope scope, CallExpression call)
    {
        Expression?[] arguments = call.Match(1, "x", "center", "scale");
        Operand x = scope.CompileNumber(arguments[0]!);
        double? givenCenter = Given(call, arguments[1], whenFalse: 0), givenScale = Given(call, arguments[2], whenFalse: 1);
        double[] constants = scope.Constants(call, 2, x, values =>
        {
            double center = givenCenter ?? Mean(values);
            double scale = givenScale ?? Length(Array.ConvertAll(values, value => value - center)) / Math.Sqrt(Math.Max(1, values.Length - 1));
            return scale != 0 && double.IsFinite(scale)
                ? [center, scale]
                : throw new GlmException($"'{call.Text}' would divide by zero, because '{x.Source.Text}' does not vary. Remove the term.");
        });

        (Computation compute, double center, double scale) = (x.Compute, constants[0], constants[1]);
        return new(call, ValueKind.Number, row => (compute(row) - center) / scale);
    }

    /// <summary>The mean, with a second pass that removes the rounding error of the first.</summary>
    public static double Mean(double[] values)
    {
        double rough = values.Sum(value => value / values.Length);
        return rough + values.Sum(value => (value - rough) / values.Length);
    }

    /// <summary>The Euclidean length, scaled so that the squares neither overflow nor underflow.</summary>
    public static double Length(double[] values)
    {
        double largest = values.Aggregate(0.0, (most, value) => Math.Max(most, Math.Abs(value)));
        return largest == 0 ? 0 : largest * Math.Sqrt(values.Sum(value => value / largest * (value / largest)));
    }

    /// <summary>The value of a switch such as <c>raw = TRUE</c>; null if the expression is not one.</summary>
    public static bool? Switch(Expression? argument) => argument switch
    {
        LogicalExpression logical => logical.Value,
        NameExpression { Name: "T" or "F" } letter => letter.Name == "T",
        _ => null,
    };

    private static double? Given(CallExpression call, Expression? argument, double whenFalse) => argument switch
    {
        null => null,
        NumberExpression number => number.Value,
        PrefixExpression { Symbol: "-", Operand: NumberExpression number } => -number.Value,
        _ when Switch(argument) is bool learn => learn ? null : whenFalse,
        _ => throw new GlmException($"In '{call.Text}', center and scale must each be TRUE, FALSE or a number."),
    };
}
