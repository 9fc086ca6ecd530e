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
            scope.CompileLevelTest(test, test.First, level),
        ChainExpression { First: StringExpression level, Rest: [("==" or "!=", Expression other)] } test =>
            scope.CompileLevelTest(test, other, level),
        ChainExpression chain => scope.CompileChain(chain),
        CallExpression call => TermKind.Of(call)?.Value?.Invoke(scope, call) ?? throw TermKind.Refusal(call),
        _ => throw GlmException.Of(
            $"The text {expression.Text} can only be compared with a factor, by == or !=.",
            $"To name a column, use back-quotes."),
    };

    private static Operand CompileColumn(this Scope scope, NameExpression name)
    {
        int slot = scope.SlotOf(name.Name);
        return new(name, InputColumn.KindOf(scope.Columns[slot]), row => row[slot], row => row[slot], slot);
    }

    private static Operand CompileLevelTest(
        this Scope scope, ChainExpression test, Expression column, StringExpression level)
    {
        if (scope.Compile(column) is not { Kind: ValueKind.Level, Slot: int slot })
        {
            throw new GlmException(
                $"'{test.Text}' compares '{column.Text}', which is not a factor column, with text. Remove the quotes.");
        }

        var factor = (FactorVariable)scope.Columns[slot];
        int code = Array.IndexOf(factor.Levels, level.Value);
        if (code < 0 && scope.IsLearning)
        {
            throw GlmException.Of(
                $"In '{test.Text}', column '{factor.Name}' has no level {level.Text}.",
                $"{NearestName.Hint(level.Value, factor.Levels, "levels")}");
        }

        (double ifSame, double ifOther) = test.Rest[0].Symbol == "==" ? (1, 0) : (0, 1);
        double Test(double found) => found == code ? ifSame : ifOther;
        return new(test, ValueKind.Logical, row => Test(row[slot]), row => Test(row[slot].Value));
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
        if (arguments[1] is StringExpression || arguments[2] is StringExpression)
        {
            throw GlmException.Of(
                $"'{call.Text}' chooses text, but ifelse() can only choose numbers.",
                $"Compute it as a column, or choose numbers and name them,",
                $"as in factor(ifelse({arguments[0]!.Text}, 2, 1), labels = c(\"no\", \"yes\")).",
                $"To name a column, use back-quotes.");
        }

        Operand[] parts = Array.ConvertAll(arguments, argument => scope.CompileNumber(argument!));
        (Computation test, Computation yes, Computation no) = (parts[0].Compute, parts[1].Compute, parts[2].Compute);
        return new(call, parts[1].Kind == parts[2].Kind ? parts[1].Kind : ValueKind.Number, Compute, Differentiate);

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

    private static Operand Constant(Expression source, double value, ValueKind kind) =>
        new(source, kind, _ => value, _ => value);

    private static Operand RequireNumber(Operand operand) => operand.Kind != ValueKind.Level
        ? operand
        : throw GlmException.Of(
            $"'{operand.Source.Text}' is a factor, so arithmetic cannot use it.",
            $"Use it as a term, or compare it with a level: {operand.Source.Text} == \"a\".");
}
