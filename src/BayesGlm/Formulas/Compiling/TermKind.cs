using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas.Compiling;

/// <summary>
/// A function that a formula knows. <see cref="All"/> lists them, and nothing else needs to be told of a new one.
/// </summary>
internal sealed record TermKind(string Name, string? Synonym = null)
{
    public static IReadOnlyList<TermKind> All { get; } =
    [
        new("I") { Value = (scope, call) => scope.Compile(call.Single()) },
        new("log") { Value = ExpressionCompiler.CompileLog },
        Binary("pmin", new(Math.Min, (x, y) => -Dual.Max(-x, -y))),
        Binary("pmax", new(Math.Max, Dual.Max)),
        new("ifelse")
        {
            Value = ExpressionCompiler.CompileChoice,
            SmoothIn = call => call.Match(3, "test", "yes", "no")[1..]!,
        },
        new("factor", Synonym: "as.factor") { Variable = FactorCall.Compile },
        new("relevel") { Variable = FactorCall.Compile },
        new("scale") { Value = Standardization.Compile },
        new("poly", Synonym: "polym")
        {
            Variable = (scope, call) => new Polynomial(call).Compile(scope),
            Columns = call => new Polynomial(call).Columns,
        },

        Spline("ns"),
        Spline("bs"),
        Penalised("s"),
        Penalised("te"),
        Step("cut", Bands.Compile),
        Step("lump", Lump.Compile),
        Step("interaction", Interaction.Compile),
        Step("is.na", ExpressionCompiler.CompileIsMissing),
        Step("round", Rounding.Compile),
        // These two are taken apart before anything is compiled, by TermExpander and CompiledResponse.
        new("offset"),
        new("cbind"),

        Smooth("exp", Math.Exp, Math.Exp),
        Smooth("sqrt", Math.Sqrt, x => 0.5 / Math.Sqrt(x)),
        Smooth("log2", Math.Log2, x => Math.Log2(Math.E) / x),
        Smooth("log10", Math.Log10, x => Math.Log10(Math.E) / x),
        Smooth("log1p", Special.Log1p, x => 1 / (1 + x)),
        Unary("abs", new(Math.Abs, Dual.Abs)),
        Unary("floor", new(Math.Floor, Dual.Floor)) with { SmoothIn = _ => [] },
        Unary("ceiling", new(Math.Ceiling, x => -Dual.Floor(-x))) with { SmoothIn = _ => [] },
        Smooth("sin", Math.Sin, Math.Cos),
        Smooth("cos", Math.Cos, x => -Math.Sin(x)),
        Unary("as.numeric", Arithmetic.Prefix("+")),
    ];

    /// <summary>Compiles a call that gives one value for each row, and so may stand inside any expression.</summary>
    public Func<Scope, CallExpression, Operand>? Value { get; private init; }

    /// <summary>Compiles a call that gives a factor or several columns, and so is a whole variable.</summary>
    public Func<Scope, CallExpression, TermVariable>? Variable { get; private init; }

    /// <summary>The arguments that can give a call a slope. With the others it moves only in jumps.</summary>
    public Func<CallExpression, IEnumerable<Expression>> SmoothIn { get; private init; } =
        call => call.Arguments.Select(argument => argument.Value);

    /// <summary>Whether a reader of version 1 of the saved format does not know it.</summary>
    public bool IsBeyondVersion1 { get; private init; }

    private Func<CallExpression, double>? Columns { get; init; }

    /// <summary>Null for a function that is unknown.</summary>
    public static TermKind? Of(CallExpression call) =>
        All.FirstOrDefault(kind => kind.Name == call.Function || kind.Synonym == call.Function);

    /// <summary>The columns that a variable of a formula has at least, as far as its text tells.</summary>
    public static double LeastColumns(Expression variable) =>
        variable is CallExpression call ? Of(call)?.Columns?.Invoke(call) ?? 1 : 1;

    /// <summary>Why a call cannot give a value.</summary>
    public static GlmException Refusal(CallExpression call)
    {
        if (Of(call) is null)
        {
            return GlmException.Of(
                $"The function '{call.Function}' in '{call.Text}' is unknown.",
                $"A formula can use {string.Join(", ", All.Select(kind => kind.Name))}.",
                $"Compute anything else as a column; if this is a column's name, put it in back-quotes.");
        }

        string[] whole = [.. All.Where(kind => kind.Variable is not null).Select(kind => kind.Name + "()")];
        return GlmException.Of(
            $"'{call.Text}' cannot stand here: cbind() is the whole response, offset() a term of its own,",
            $"and {string.Join(", ", whole[..^1])} and {whole[^1]} are never inside another function.");
    }

    private static TermKind Spline(string name) => new(name, RText.Package + name)
    {
        Variable = (scope, call) => new RegressionSpline(call).Compile(scope),
        Columns = call => new RegressionSpline(call).LeastColumns,
        SmoothIn = call => [new RegressionSpline(call).Argument],
        IsBeyondVersion1 = true,
    };

    private static TermKind Penalised(string name) => new(name)
    {
        Variable = (scope, call) => new SmoothCall(call).Compile(scope),
        Columns = call => new SmoothCall(call).Columns,
        IsBeyondVersion1 = true,
    };

    private static TermKind Step(string name, Func<Scope, CallExpression, Operand> compile) =>
        new(name) { Value = compile, SmoothIn = _ => [], IsBeyondVersion1 = true };

    private static TermKind Smooth(string name, Func<double, double> function, Func<double, double> derivative) =>
        Unary(name, new(function, x => x.Chain(function(x.Value), derivative(x.Value))));

    private static TermKind Unary(string name, UnaryRule rule) =>
        new(name) { Value = (scope, call) => rule.Of(call, scope.CompileNumber(call.Single())) };

    private static TermKind Binary(string name, BinaryRule rule) => new(name)
    {
        Value = (scope, call) =>
        {
            Expression?[] pair = call.Match(2, "x", "y");
            return rule.Of(call, scope.CompileNumber(pair[0]!), scope.CompileNumber(pair[1]!));
        },
    };
}
