using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Statistics;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas.Compiling;

/// <summary>Reads the arguments that are lists, such as levels, breaks and knots.</summary>
internal static class ConstantList
{
    private const int MostItems = DesignMatrix.MaxColumns;

    /// <summary>The items of a constant, of a range such as 1:3, or of <c>c()</c> of those.</summary>
    public static Expression[] Items(Expression owner, Expression list)
    {
        return Limited(owner, Of(list), "levels");

        IEnumerable<Expression> Of(Expression item) => item switch
        {
            StringExpression or NumberExpression or LogicalExpression => [item],
            { AsSwitch: bool truth } => [new LogicalExpression(truth)],
            { AsNumber: double number } => [new NumberExpression(number)],
            CallExpression { Function: "c" } several => several.Arguments.SelectMany(argument => Of(argument.Value)),
            ChainExpression { First.AsNumber: double from, Rest: [(":", { AsNumber: double to })] } =>
                Steps(from, to, to < from ? -1 : 1).Select(number => new NumberExpression(number)),
            _ => throw GlmException.Of(
                $"In '{owner.Text}', '{item.Text}' is not a list of constants.",
                $"Write one out, as in c(\"lo\", \"hi\") or 1:3."),
        };
    }

    public static string Spell(Expression constant) => constant is StringExpression text ? text.Value : constant.Text;

    /// <summary>
    /// Numbers, which may also be <c>Inf</c>, or come from <c>seq</c>, arithmetic, or <c>quantile</c> of the fitted
    /// data.
    /// </summary>
    public static double[] Numbers(Scope scope, Expression owner, Expression list)
    {
        double[] all = Of(list);
        return Array.Exists(all, double.IsNaN) ? throw NotNumbers(list) : all;

        double[] Of(Expression item) => Limited(owner, Unlimited(item), "numbers");

        double One(Expression item) => Of(item) is [double only] ? only : throw NotNumbers(item);

        IEnumerable<double> Unlimited(Expression item) => item switch
        {
            NameExpression { Name: "Inf" } => [double.PositiveInfinity],
            GroupExpression group => Of(group.Inner),
            PrefixExpression prefix => Of(prefix.Operand).Select(Arithmetic.Prefix(prefix.Symbol).Apply),
            CallExpression { Function: "c" } several => several.Arguments.SelectMany(argument => Of(argument.Value)),
            CallExpression { Function: "seq" } call => Sequence(call),
            CallExpression { Function: "quantile" } call => Quantiles(call),
            ChainExpression { Rest: [(":", Expression last)] } range => Range(One(range.First), One(last)),
            ChainExpression chain => chain.Rest.Aggregate(Of(chain.First), (left, step) =>
                (left, Arithmetic.Operator(step.Symbol), Of(step.Operand)) switch
                {
                    ([double x], { } rule, double[] right) => Array.ConvertAll(right, y => rule.Apply(x, y)),
                    (_, { } rule, [double y]) => Array.ConvertAll(left, x => rule.Apply(x, y)),
                    _ => throw NotNumbers(chain),
                }),
            CallExpression { Arguments: [{ Name: null, Value: CallExpression { Function: "c" } several }] } call =>
                Of(several).Select(x => One(new CallExpression(call.Function, [new(null, new NumberExpression(x))]))),
            not StringExpression when item.Names.All(name => name == "pi" && !scope.Has(name)) =>
                [scope.CompileNumber(item).Compute([])],
            _ => throw NotNumbers(item),
        };

        IEnumerable<double> Sequence(CallExpression call) => call.Match(2, "from", "to", "by", "length.out") switch
        {
            [{ } from, { } to, null, null] => Range(One(from), One(to)),
            [{ } from, { } to, { } by, null] when (One(to) - One(from)) / One(by) >= 0 =>
                Steps(One(from), One(to), One(by)),
            [{ } from, { } to, null, { } count] =>
                Evenly(One(from), One(to), call.Whole(count, "length.out", 2, MostItems)),
            _ => throw NotNumbers(call),
        };

        double[] Quantiles(CallExpression call)
        {
            Expression?[] arguments = call.Match(1, "x", "probs", "na.rm");
            double[] shares = arguments[1] is { } given ? Of(given) : Evenly(0, 1, 5);
            return shares.All(share => share is >= 0 and <= 1)
                ? scope.Constants(call, shares.Length, scope.CompileNumber(arguments[0]!), values =>
                    RequireSome(call, values).Quantiles(shares))
                : throw GlmException.Of($"In '{call.Text}', probs must lie between 0 and 1.");
        }

        GlmException NotNumbers(Expression item) => GlmException.Of(
            $"In '{owner.Text}', '{item.Text}' is not a list of numbers.",
            $"Write one as in c(0, 60, Inf), seq(0, 100, 20) or quantile(x, c(0.25, 0.75)).");
    }

    /// <summary>So many evenly spaced numbers, both ends included.</summary>
    public static double[] Evenly(double from, double to, int count) =>
        [.. Enumerable.Range(0, count - 1).Select(step => from + (step * ((to - from) / (count - 1)))), to];

    /// <summary>The values from which a call is to learn, having checked that there are any.</summary>
    public static FittedValues RequireSome(CallExpression call, FittedValues values) => values.Count > 0
        ? values
        : throw GlmException.Of($"'{call.Text}' has no finite values to work from. Check its column, or remove it.");

    private static IEnumerable<double> Range(double from, double to) => Steps(from, to, to < from ? -1 : 1);

    /// <summary>As in R, a last step that passes the end only by rounding stops at it.</summary>
    private static IEnumerable<double> Steps(double from, double to, double by) => Enumerable.InfiniteSequence(0, 1)
        .TakeWhile(step => step <= ((to - from) / by) + 1e-10)
        .Select(step => by > 0 ? Math.Min(from + (step * by), to) : Math.Max(from + (step * by), to));

    private static T[] Limited<T>(Expression owner, IEnumerable<T> items, string plural) =>
        items.Take(MostItems + 1).ToArray() is { Length: <= MostItems } few ? few : throw GlmException.Of(
            $"{Quoted.Text(owner.Text)} lists more than {MostItems:N0} {plural}, which is the limit. List fewer.");
}
