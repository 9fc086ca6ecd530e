using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Statistics;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas.Compiling;

/// <summary>
/// <c>poly(x, degree, raw)</c>: polynomials that are orthonormal over the fitted data, by the recurrence (Forsythe
/// 1957) p₀ = 1 / b₀, b₍ⱼ₊₁₎ p₍ⱼ₊₁₎ = (x − mean − aⱼ) pⱼ − bⱼ p₍ⱼ₋₁₎. The constants are the mean, b₀, then aⱼ and
/// b₍ⱼ₊₁₎ for each degree.
/// </summary>
internal sealed class Polynomial
{
    private const int MaxDegree = 20;
    private const int MaxVariables = 20;

    private readonly CallExpression call;
    private readonly Expression[] variables;
    private readonly int degree;
    private readonly bool isRaw;

    public Polynomial(CallExpression call)
    {
        this.call = call;

        // Further variables are told from a degree or a switch by naming a column.
        Argument[] further = [.. call.Arguments
            .Where(argument => argument.Name is null)
            .Skip(call.Arguments.Any(argument => argument.Name == "x") ? 0 : 1)
            .Where(argument => argument.Value.Names.Any() && argument.Value.AsSwitch is null)];
        var others = call.Arguments.Except<Argument>(further, ReferenceEqualityComparer.Instance);
        Expression?[] arguments = call.Match(others, 1, "x", "degree", "raw");
        if (further.Length >= MaxVariables)
        {
            throw GlmException.Of(
                $"poly() takes at most {MaxVariables} variables, but is given {further.Length + 1}.",
                $"Give some a poly() of their own.");
        }

        variables = [arguments[0]!, .. further.Select(argument => argument.Value)];
        if (variables.OfType<CallExpression>().FirstOrDefault(inner => inner.Function == "cbind") is { } matrix)
        {
            string columns = string.Join(", ", matrix.Arguments.Select(argument => argument.Value.Text));
            throw GlmException.Of(
                $"In '{call.Text}', poly() takes no matrix. Leave cbind() out: poly({columns}, degree = ...).");
        }

        degree = arguments[1] switch
        {
            null => 1,
            NumberExpression { Value: >= 1 and <= MaxDegree and double value } when double.IsInteger(value) =>
                (int)value,
            _ => throw GlmException.Of($"In '{call.Text}', the degree must be a whole number from 1 to {MaxDegree}."),
        };
        isRaw = call.Switch(arguments[2], "raw");
    }

    /// <summary>It is known from the arguments, before any column is computed.</summary>
    public double Columns => MathNet.Numerics.SpecialFunctions.Binomial(degree + variables.Length, degree) - 1;

    /// <summary>
    /// With several variables, a column is a product of one polynomial of each, of total degree at most the given one.
    /// </summary>
    public TermVariable Compile(Scope scope)
    {
        Operand[][] singles = Array.ConvertAll(variables, variable => OfOneVariable(scope, variable));
        int[][] powers = Powers();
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

    /// <summary>Each column's degree in each variable, in R's order: the first variable's changes fastest.</summary>
    private int[][] Powers()
    {
        int[][] powers = [[]];
        for (int variable = 0; variable < variables.Length; variable++)
        {
            powers = [.. powers.SelectMany(WithOneMoreVariable)];
        }

        return powers[1..];

        IEnumerable<int[]> WithOneMoreVariable(int[] later) =>
            Enumerable.Range(0, degree + 1 - later.Sum()).Select(int[] (own) => [own, .. later]);
    }

    private Operand[] OfOneVariable(Scope scope, Expression variable)
    {
        // Among several, each variable keeps its constants under the name of a call of its own.
        CallExpression own = variables.Length == 1
            ? call
            : new("poly", [new(null, variable), new(null, new NumberExpression(degree))]);
        Operand x = scope.CompileNumber(variable);
        double[] constants = isRaw ? [] : scope.Constants(own, 2 * degree + 2, x, values => Learn(own, values, degree));
        (Computation compute, Differentiation differentiate) = (x.Compute, x.Differentiate);
        return [.. Enumerable.Range(1, degree).Select(power => isRaw ? Raw(power) : Orthonormal(power))];

        Operand Raw(int power) => new(
            own,
            ValueKind.Number,
            row => Math.Pow(compute(row), power),
            row => Dual.Pow(differentiate(row), power));

        Operand Orthonormal(int power) => new(
            own,
            ValueKind.Number,
            row => Evaluate(constants, power, compute(row)),
            row => Evaluate(constants, power, differentiate(row)));
    }

    private static Dual Evaluate(double[] constants, int degree, Dual x)
    {
        Dual previous = 0, current = 1 / constants[1];
        for (int j = 0; j < degree; j++)
        {
            Dual centred = x - constants[0] - constants[2 * j + 2];
            Dual next = ((centred * current) - (constants[2 * j + 1] * previous)) / constants[2 * j + 3];
            (previous, current) = (current, next);
        }

        return current;
    }

    private static double Evaluate(double[] constants, int degree, double x)
    {
        double previous = 0, current = 1 / constants[1];
        for (int j = 0; j < degree; j++)
        {
            double centred = x - constants[0] - constants[2 * j + 2];
            double next = ((centred * current) - (constants[2 * j + 1] * previous)) / constants[2 * j + 3];
            (previous, current) = (current, next);
        }

        return current;
    }

    private static double[] Learn(CallExpression call, FittedValues values, int degree)
    {
        int distinct = values.CountDistinct(degree + 1);
        if (distinct <= degree)
        {
            throw GlmException.Of(
                $"'{call.Text}' needs more than {degree} distinct values, but there are {distinct}. Lower the degree.");
        }

        double[] constants = new double[2 * degree + 2];
        constants[0] = Standardization.Mean(values);
        for (int j = 0; j <= degree; j++)
        {
            // With its divisor set to 1, the next polynomial has the divisor as its length.
            constants[2 * j + 1] = 1;
            double[] step = values.Find(new Step([.. constants], j));
            constants[2 * j + 1] = step[0];
            if (j < degree)
            {
                constants[2 * j + 2] = step[1];
            }
        }

        return constants;
    }

    /// <summary>The length of one polynomial, and the mean of x − mean when its squares are the weights.</summary>
    internal sealed record Step(double[] Constants, int Degree) : Statistic
    {
        public override double[] Of(ValueBatch batch)
        {
            double[] values = batch.Values, current = new double[values.Length];
            for (int row = 0; row < values.Length; row++)
            {
                current[row] = Evaluate(Constants, Degree, values[row]);
            }

            double length = Standardization.Length(current, 0), mean = Constants[0], center = 0;
            for (int row = 0; row < values.Length && length > 0; row++)
            {
                double p = current[row] / length;
                center += (values[row] - mean) * p * p;
            }

            return [length, center];
        }

        public override double[] Merge(double[] earlier, double[] later)
        {
            double length = double.Hypot(earlier[0], later[0]), share = length > 0 ? later[0] / length : 0;
            return [length, earlier[1] + ((later[1] - earlier[1]) * share * share)];
        }
    }
}
