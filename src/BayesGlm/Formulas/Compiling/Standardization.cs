using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Statistics;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas.Compiling;

/// <summary>
/// <c>scale(x, center, scale)</c>: subtracts the mean and divides by the standard deviation of the fitted data.
/// </summary>
internal static class Standardization
{
    public static Operand Compile(Scope scope, CallExpression call)
    {
        Expression?[] arguments = call.Match(1, "x", "center", "scale");
        Operand x = scope.CompileNumber(arguments[0]!);
        double? givenCenter = Given(call, arguments[1], whenFalse: 0);
        double? givenScale = Given(call, arguments[2], whenFalse: 1);
        double[] constants = scope.Constants(call, 2, x, values =>
        {
            double center = givenCenter ?? Mean(values);
            double scale = givenScale
                ?? values.Find(new Deviation(center))[0] / Math.Sqrt(Math.Max(1, values.Count - 1));
            return scale != 0 && double.IsFinite(scale)
                ? [center, scale]
                : throw new GlmException(
                    $"'{call.Text}' would divide by zero, because '{x.Source.Text}' does not vary. Remove the term.");
        });

        (double center, double scale) = (constants[0], constants[1]);
        Computation compute = x.Compute;
        Computation standardize = row => (compute(row) - center) / scale;
        return new(call, ValueKind.Number, standardize, row => (x.Differentiate(row) - center) / scale);
    }

    public static double Mean(FittedValues values) => values.Find(new Average())[0];

    /// <summary>
    /// The Euclidean length of the deviations from a centre, scaled so that the squares neither overflow nor underflow.
    /// </summary>
    public static double Length(ReadOnlySpan<double> values, double center)
    {
        double largest = values.IsEmpty
            ? 0
            : Math.Max(TensorPrimitives.Max(values) - center, center - TensorPrimitives.Min(values));
        double sum = 0;
        foreach (double value in values)
        {
            double deviation = (value - center) / largest;
            sum += deviation * deviation;
        }

        return largest == 0 ? 0 : largest * Math.Sqrt(sum);
    }

    private static double? Given(CallExpression call, Expression? argument, double whenFalse) => argument switch
    {
        null or { AsSwitch: true } => null,
        { AsSwitch: false } => whenFalse,
        { AsNumber: double number } => number,
        _ => throw new GlmException($"In '{call.Text}', center and scale must each be TRUE, FALSE or a number."),
    };

    /// <summary>The mean, and the number of values. A second pass removes the rounding error of the first.</summary>
    internal sealed record Average : Statistic
    {
        public override double[] Of(ValueBatch batch)
        {
            double[] values = batch.Values;
            double mean = 0;
            double share = 1.0 / values.Length;
            for (int pass = 0; pass < 2; pass++)
            {
                double correction = 0;
                foreach (double value in values)
                {
                    correction += (value - mean) * share;
                }

                mean += correction;
            }

            return [mean, values.Length];
        }

        public override double[] Merge(double[] earlier, double[] later)
        {
            double count = earlier[1] + later[1];
            return [earlier[0] + ((later[0] - earlier[0]) * (later[1] / count)), count];
        }
    }

    /// <summary>The <see cref="Length"/> of the deviations from a centre.</summary>
    internal sealed record Deviation(double Center) : Statistic
    {
        public override double[] Of(ValueBatch batch) => [Length(batch.Values, Center)];

        public override double[] Merge(double[] earlier, double[] later) => [double.Hypot(earlier[0], later[0])];
    }
}
