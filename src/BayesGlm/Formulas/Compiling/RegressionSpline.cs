using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Statistics;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas.Compiling;

/// <summary>
/// <c>bs(x, df, knots, degree, intercept, Boundary.knots)</c> and <c>ns</c>, with the columns of R's splines package.
/// The constants are the two boundary knots, then the inner ones.
/// </summary>
internal sealed class RegressionSpline
{
    private const int MaxDegree = 10;
    private const int MaxKnots = 200;

    private readonly CallExpression call;
    private readonly bool isNatural;
    private readonly Expression? knots;
    private readonly Expression? boundary;
    private readonly int degree;
    private readonly bool hasIntercept;

    /// <summary>The number of inner knots that df asks for.</summary>
    private readonly int quantiles;

    public RegressionSpline(CallExpression call)
    {
        this.call = call;
        isNatural = call.Function.EndsWith("ns", StringComparison.Ordinal);
        Expression?[] arguments = isNatural
            ? call.Match(1, "x", "df", "knots", "intercept", "Boundary.knots")
            : call.Match(1, "x", "df", "knots", "degree", "intercept", "Boundary.knots");
        (Argument, knots, boundary) = (arguments[0]!, arguments[2], arguments[^1]);
        degree = !isNatural && arguments[3] is { } given ? call.Whole(given, "the degree", 1, MaxDegree) : 3;
        hasIntercept = call.Switch(arguments[^2], "intercept");

        // As in R, knots take the place of df.
        int least = (isNatural ? 1 : degree) + (hasIntercept ? 1 : 0);
        LeastColumns = knots is null && arguments[1] is { } df ? call.Whole(df, "df", least, least + MaxKnots) : least;
        quantiles = LeastColumns - least;
    }

    public Expression Argument { get; }

    /// <summary>The columns, but for those that listed knots add.</summary>
    public int LeastColumns { get; }

    public TermVariable Compile(Scope scope)
    {
        Operand x = scope.CompileNumber(Argument);
        double[]? inner = knots is null ? null : [.. ConstantList.Numbers(scope, call, knots).Order()];
        double[]? ends = boundary is null ? null : [.. ConstantList.Numbers(scope, call, boundary).Order()];
        if (ends is not (null or [> double.NegativeInfinity, < double.PositiveInfinity]) || inner?.Length > MaxKnots)
        {
            throw GlmException.Of(
                $"In '{call.Text}', Boundary.knots must be two finite numbers, and knots at most {MaxKnots}.");
        }

        double[] all = scope.Constants(call, 2 + (inner?.Length ?? quantiles), x, values => Learn(values, ends, inner));
        RequireOrder(all[0], all[1], all[2..]);
        PiecewisePolynomial[] basis = isNatural
            ? BSplines.Natural(all[0], all[1], all[2..], hasIntercept)
            : BSplines.Of(all[0], all[1], all[2..], degree)[(hasIntercept ? 0 : 1)..];
        Operand[] parts = Array.ConvertAll(basis, curve => new UnaryRule(curve.At, curve.At).Of(call, x));
        return new(call.Text, parts, IsFactor: false)
        {
            Suffixes = parts.Length == 1 ? [""] : [.. parts.Select((_, column) => Invariant($"{column + 1}"))],
        };
    }

    private double[] Learn(FittedValues values, double[]? ends, double[]? inner)
    {
        ConstantList.RequireSome(call, values);
        FittedValues within = ends is null ? values : values.Within(new(ends[0], ends[1]));
        int needed = inner is null ? LeastColumns + (hasIntercept ? 0 : 1) : 0;
        int distinct = (quantiles > 0 ? within : values).CountDistinct(needed);
        if (distinct < needed)
        {
            string where = ends is null || quantiles == 0 ? "" : " between its boundary knots";
            throw GlmException.Of(
                $"'{call.Text}' needs {needed} distinct values{where}, but there are {distinct}.",
                $"Lower df, or use factor({Argument.Text}).");
        }

        ends ??= [values.Least, values.Greatest];
        return [.. ends, .. inner ?? within.Quantiles(ConstantList.Evenly(0, 1, quantiles + 2)[1..^1])];
    }

    /// <summary>A knot on the boundary, or one that is repeated too often, would give a column of zeros.</summary>
    private void RequireOrder(double lower, double upper, double[] inner)
    {
        string remedy = knots is null
            ? "Many rows share that value: lower df, or list the knots."
            : "Move that knot, or give wider Boundary.knots.";
        if (!(lower < upper))
        {
            throw GlmException.Of(
                $"'{call.Text}' has no range between its boundary knots, {lower} and {upper}.",
                $"Give distinct Boundary.knots, or remove the term if '{Argument.Text}' does not vary.");
        }

        foreach ((int place, double knot) in inner.Index())
        {
            if (!(knot > lower && knot < upper))
            {
                throw GlmException.Of(
                    $"'{call.Text}' has a knot at {knot},",
                    $"which is not strictly between its boundary knots, {lower} and {upper}. {remedy}");
            }

            if ((place > degree && knot == inner[place - degree - 1]) || (place > 0 && knot < inner[place - 1]))
            {
                throw GlmException.Of($"'{call.Text}' has the knot {knot} more than {degree + 1} times. {remedy}");
            }
        }
    }
}
