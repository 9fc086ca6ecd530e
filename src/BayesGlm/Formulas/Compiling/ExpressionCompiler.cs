using BayesGlm.Formulas.Evaluation;
using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas.Compiling;

/// <summary>Turns the expressions of a formula into computations on the rows of a scope.</summary>
internal static class ExpressionCompiler
{
    public static TermVariable CompilePredictor(this Scope scope, Expression expression)
    {
        if (expression is CallExpression call && TermKind.Of(call)?.Variable is { } compile)
        {
            return compile(scope, call);
        }

        Operand operand = scope.Compile(expression);
        return new(expression.Text, [operand], IsFactor: operand.Kind != ValueKind.Number);
    }

    /// <summary>Compiles an expression that arithmetic can use.</summary>
    public static Operand CompileNumber(this Scope scope, Expression expression) =>
        RequireNumber(scope.Compile(expression));

    public static Operand Compile(this Scope scope, Expression expression) => expression switch
    {
        NumberExpression number => Constant(number, number.Value, ValueKind.Number),
        LogicalExpression logical => Constant(logical, logical.Value ? 1 : 0, ValueKind.Logical),
        NameExpression { Name: "pi" } when !scope.Has("pi") => Constant(expression, Math.PI, ValueKind.Number),
        NameExpression name => scope.CompileColumn(name),
        GroupExpression group => scope.Compile(group.Inner),
        PrefixExpression prefix => Arithmetic.Prefix(prefix.Symbol).Of(prefix, scope.CompileNumber(prefix.Operand)),
        ChainExpression { First: not StringExpression, Rest: [("==" or "!=", StringExpression level)] } test =>
            Membership.CompileEquality(scope, test, test.First, level),
        ChainExpression { First: StringExpression level, Rest: [("==" or "!=", Expression other)] } test =>
            Membership.CompileEquality(scope, test, other, level),
        ChainExpression { Rest: [.., ("%in%", _)] } test => Membership.Compile(scope, test),
        ChainExpression chain => scope.CompileChain(chain),
        CallExpression call => TermKind.Of(call)?.Value?.Invoke(scope, call) ?? throw TermKind.Refusal(call),
        _ => throw GlmException.Of(
            $"The text {expression.Text} can only be compared with a factor, by == or !=, or be chosen by ifelse().",
            $"To name a column, use back-quotes."),
    };

    private static Operand CompileColumn(this Scope scope, NameExpression name)
    {
        int slot = scope.SlotOf(name.Name);
        return new(name, InputColumn.KindOf(scope.Columns[slot]), row => row[slot], row => row[slot], slot)
        {
            Levels = (scope.Columns[slot] as FactorVariable)?.Levels,
        };
    }

    private static Operand CompileChain(this Scope scope, ChainExpression chain)
    {
        Operand first = scope.CompileNumber(chain.First);
        var steps = Array.ConvertAll(
            chain.Rest, step => (Rule: RuleOf(step.Symbol), Operand: scope.CompileNumber(step.Operand)));
        Computation start = first.Compute;
        var plain = Array.ConvertAll(steps, step => (step.Rule.Apply, step.Operand.Compute));
        return new(chain, steps[^1].Rule.Kind, Compute, Differentiate);

        BinaryRule RuleOf(string symbol) => Arithmetic.Operator(symbol) ?? throw GlmException.Of(
            $"In '{chain.Text}', '{symbol}' joins terms and has no meaning inside a function or a response.",
            $"Use '*' to multiply and '==' to compare.");

        double Compute(ReadOnlySpan<double> row)
        {
            double value = start(row);
            foreach ((Func<double, double, double> apply, Computation operand) in plain)
            {
                value = apply(value, operand(row));
            }

            return value;
        }

        Dual Differentiate(ReadOnlySpan<Dual> row)
        {
            Dual value = first.Differentiate(row);
            foreach ((BinaryRule rule, Operand operand) in steps)
            {
                value = rule.Differentiate(value, operand.Differentiate(row));
            }

            return value;
        }
    }

    public static Operand CompileLog(Scope scope, CallExpression call) =>
        call.Match(1, "x", "base") is [Expression x, Expression radix]
            ? Arithmetic.LogToBase.Of(call, scope.CompileNumber(x), scope.CompileNumber(radix))
            : Arithmetic.Log.Of(call, scope.CompileNumber(call.Single()));

    public static Operand CompileChoice(Scope scope, CallExpression call)
    {
        Expression?[] arguments = call.Match(3, "test", "yes", "no");
        Operand[] parts = [scope.CompileNumber(arguments[0]!), .. Branches(scope, call, arguments[1..]!)];
        (Computation test, Computation yes, Computation no) = (parts[0].Compute, parts[1].Compute, parts[2].Compute);
        ValueKind kind = parts[1].Kind == parts[2].Kind ? parts[1].Kind : ValueKind.Number;
        return new(call, kind, Compute, Differentiate) { Levels = kind == ValueKind.Level ? parts[1].Levels : null };

        double Compute(ReadOnlySpan<double> row) => test(row) switch
        {
            double.NaN => double.NaN,
            0 => no(row),
            _ => yes(row),
        };

        Dual Differentiate(ReadOnlySpan<Dual> row) => parts[0].Differentiate(row).Truth switch
        {
            double.NaN => double.NaN,
            0 => parts[2].Differentiate(row),
            _ => parts[1].Differentiate(row),
        };
    }

    public static Operand CompileIsMissing(Scope scope, CallExpression call) =>
        UnaryRule.Step(x => double.IsNaN(x) ? 1 : 0, ValueKind.Logical).Of(call, scope.Compile(call.Single()));

    public static Operand Constant(Expression source, double value, ValueKind kind) =>
        new(source, kind, _ => value, _ => value);

    /// <summary>Two numbers, or two factors that are given the same levels. Text is a factor of one level.</summary>
    private static Operand[] Branches(Scope scope, CallExpression call, Expression[] choices)
    {
        Operand[] branches = Array.ConvertAll(choices, choice => choice is StringExpression text
            ? Constant(text, 0, ValueKind.Level) with { Levels = [text.Value] }
            : scope.Compile(choice));
        int factors = branches.Count(branch => branch.Kind == ValueKind.Level);
        if (factors == 1)
        {
            throw GlmException.Of(
                $"'{call.Text}' chooses between text and a number. Make both text, or both numbers.",
                $"To name a column, use back-quotes.");
        }

        string[] levels = [.. branches.SelectMany(each => each.Levels ?? []).Distinct().Order(StringComparer.Ordinal)];
        return factors == 0 ? branches : Array.ConvertAll(branches, branch => branch.Recoded(call, levels));
    }

    private static Operand RequireNumber(Operand operand) => operand.Kind != ValueKind.Level
        ? operand
        : throw GlmException.Of(
            $"'{operand.Source.Text}' is a factor, so arithmetic cannot use it.",
            $"Use it as a term, or compare it with a level: {operand.Source.Text} == \"a\".");
}
