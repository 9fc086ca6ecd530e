using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Smooths;
using BayesGlm.Formulas.Statistics;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas.Compiling;

/// <summary><c>s(x, bs, k, by, knots)</c> and <c>te(x, z, bs, k, by)</c>: penalised splines, as in mgcv.</summary>
internal sealed class SmoothCall
{
    private const int MostKnots = 200, MostKnotsOfTensor = 30;

    /// <summary>The basis that each call's constants give, since a call is compiled again for every batch.</summary>
    private static readonly ConditionalWeakTable<double[], SmoothBasis> Bases = [];

    private readonly CallExpression call;
    private readonly Expression[] variables;
    private readonly Expression? by, knots;
    private readonly SmoothMargin[] margins;

    public SmoothCall(CallExpression call)
    {
        this.call = call;
        bool isTensor = call.Function == "te";
        variables = [.. call.Arguments.Where(argument => argument.Name is null).Select(argument => argument.Value)];
        if (variables.Length != (isTensor ? 2 : 1))
        {
            throw GlmException.Of(
                $"'{call.Text}' has {variables.Length} variables. Write s(x) for one and te(x, z) for two,",
                $"and name any other argument, as in k = 20.");
        }

        IEnumerable<Argument> named = call.Arguments.Where(argument => argument.Name is not null);
        Expression?[] options = call.Match(named, 0, isTensor ? ["bs", "k", "by"] : ["bs", "k", "by", "knots"]);
        (by, knots) = (options[2], options.ElementAtOrDefault(3));
        margins = [.. variables.Select((variable, m) =>
        {
            bool isCyclic = IsCyclic(ItemOf(options[0], m));
            int least = isCyclic ? 4 : 3, most = isTensor ? MostKnotsOfTensor : MostKnots;
            int count = ItemOf(options[1], m) is { } k ? call.Whole(k, "k", least, most) : isTensor ? 5 : 10;
            return new SmoothMargin(variable.Text, count, isCyclic);
        })];
    }

    public double Columns => SmoothBasis.ColumnsOf(margins, isCentred: true);

    /// <summary>A smooth that a number multiplies keeps its constant, which is that number's own slope.</summary>
    public TermVariable Compile(Scope scope)
    {
        Operand[] arguments = Array.ConvertAll(variables, scope.CompileNumber);
        bool isCentred = by is null || scope.CompilePredictor(by) switch
        {
            { Parts.Length: > 1 } => throw GlmException.Of($"In '{call.Text}', by must be one factor or one number."),
            var multiplier => multiplier.IsFactor,
        };
        int count = SmoothBasis.ConstantsOf(margins, isCentred);
        double[] constants = scope.Constants(call, count, () => Learn(scope, arguments, isCentred));
        string name = $"{call.Function}({string.Join(',', margins.Select(margin => margin.Name))})";
        SmoothBasis basis = Bases.GetValue(constants, _ => new(name, margins, isCentred, constants));

        // The multiplier is another variable of the term, so the columns must not seem to read it.
        CallExpression own = new(call.Function, Array.ConvertAll(variables, variable => new Argument(null, variable)));
        Operand Part(int column)
        {
            Operand Factor(int m) => Spline(own, basis.Splines[m], basis.Pieces(column, m), arguments[m]);
            return arguments.Length == 1 ? Factor(0) : Product(Factor(0), Factor(1), basis.MeanOf(column));
        }

        Operand[] parts = [.. Enumerable.Range(0, basis.Columns).Select(Part)];
        return new(call.Text, parts, IsFactor: false) { Smooth = new(basis, arguments) };
    }

    private static Operand Spline(Expression source, CubicSplines splines, double[] pieces, Operand x)
    {
        return new(source, ValueKind.Number, Compute, Differentiate);

        double Compute(ReadOnlySpan<double> row)
        {
            (int piece, double place) = splines.Locate(x.Compute(row));
            return CubicSplines.At(pieces, piece, place);
        }

        Dual Differentiate(ReadOnlySpan<Dual> row)
        {
            Dual inner = x.Differentiate(row);
            (double value, double slope) = splines.WithSlope(pieces, inner.Value);
            return inner.Chain(value, slope);
        }
    }

    private static Operand Product(Operand first, Operand second, double mean) => first with
    {
        Compute = row => (first.Compute(row) * second.Compute(row)) - mean,
        Differentiate = row => (first.Differentiate(row) * second.Differentiate(row)) - mean,
    };

    /// <summary>Evenly spaced quantiles of the distinct values, of R's type 7.</summary>
    private static double[] Quantiles(ReadOnlySpan<double> distinct, int count)
    {
        double[] quantiles = new double[count];
        for (int k = 0; k < count; k++)
        {
            (long low, long rest) = Math.DivRem((long)k * (distinct.Length - 1), count - 1);
            double below = distinct[(int)low];
            quantiles[k] = rest == 0 ? below : below + ((distinct[(int)low + 1] - below) * rest / (count - 1));
        }

        return quantiles;
    }

    /// <summary>An option that is given once, or in c() for each variable.</summary>
    private Expression? ItemOf(Expression? option, int margin) => option switch
    {
        CallExpression { Function: "c", Arguments: var items } when items.Length == variables.Length =>
            items[margin].Value,
        _ => option,
    };

    private bool IsCyclic(Expression? kind) => kind switch
    {
        null or StringExpression { Value: "cr" } => false,
        StringExpression { Value: "cc" } => true,
        StringExpression { Value: "re" } => throw GlmException.Of(
            $"For '{call.Text}', write a group effect: (1 | {variables[0].Text})."),
        _ => throw GlmException.Of(
            $"In '{call.Text}', bs must be \"cr\" for a cubic regression spline or \"cc\" for a cyclic one."),
    };

    /// <summary>As in mgcv, only the rows that are fitted count.</summary>
    private double[] Learn(Scope scope, Operand[] arguments, bool isCentred)
    {
        FittedValues values = scope.ValuesOf(arguments, ValueRange.Finite, isCounted: true);
        CubicSplines[] splines =
            [.. margins.Select((margin, m) => new CubicSplines(KnotsOf(scope, m, values), margin.IsCyclic))];
        return SmoothBasis.Learn(margins, isCentred, splines, values);
    }

    /// <summary>Two given knots are the ends of a cycle, which join the values.</summary>
    private double[] KnotsOf(Scope scope, int m, FittedValues values)
    {
        SmoothMargin margin = margins[m];
        double[] given = knots is null ? [] : ConstantList.Numbers(scope, call, knots);
        bool areEnds = margin.IsCyclic && given.Length == 2;
        bool rise = given.Zip(given.Skip(1)).All(pair => pair.First < pair.Second) && given.All(double.IsFinite);
        if (knots is not null && !(rise && (areEnds || given.Length == margin.KnotCount)))
        {
            throw GlmException.Of(
                $"In '{call.Text}', knots must be k = {margin.KnotCount} rising numbers, or the two ends of a cycle.");
        }

        if (given.Length == margin.KnotCount)
        {
            return given;
        }

        double[] distinct = areEnds
            ? SortedValues.Distinct([.. given, .. values.Within(new(given[0], given[1])).Distinct(m)])
            : values.Distinct(m);
        return distinct.Length >= margin.KnotCount ? Quantiles(distinct, margin.KnotCount) : throw GlmException.Of(
            $"'{call.Text}' has k = {margin.KnotCount} knots, but '{margin.Name}' has only {distinct.Length} distinct",
            $"values in the rows to be fitted. Lower k, or use the column as it is or as a factor.");
    }
}
