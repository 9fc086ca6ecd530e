using BayesGlm.Data;

namespace BayesGlm.Formulas;

/// <summary>Turns the expressions of a formula into computations on the rows of a scope.</summary>
internal static class ExpressionCompiler
{
    private static readonly string[] OtherFunctions = ["I", "log", "pmin", "pmax", "ifelse", "factor", "scale", "poly", "offset", "cbind"];

    public static Predictor CompilePredictor(this Scope scope, Expression expression)
    {
        switch (expression)
        {
            case CallExpression { Function: "poly" } call:
                return new(call.Text, Polynomial.Compile(scope, call), IsFactor: false);
            case CallExpression { Function: "factor" or "as.factor" } call:
                if (call.Single() is NameExpression column)
                {
                    scope.AllowLabels(column.Name);
                }

                return new(call.Text, [scope.Compile(call.Single())], IsFactor: true);
            default:
                Operand operand = scope.Compile(expression);
                return new(expression.Text, [operand], operand.Kind != ValueKind.Number);
        }
    }

    /// <summary>Compiles an expression that arithmetic can use.</summary>
    public static Operand CompileNumber(this Scope scope, Expression expression) => RequireNumber(scope.Compile(expression));

    private static Operand Compile(this Scope scope, Expression expression) => expression switch
    {
        NumberExpression number => Constant(number, number.Value, ValueKind.Number),
        LogicalExpression logical => Constant(logical, logical.Value ? 1 : 0, ValueKind.Logical),
        NameExpression { Name: "pi" } when !scope.Has("pi") => Constant(expression, Math.PI, ValueKind.Number),
        NameExpression name => scope.CompileColumn(name),
        GroupExpression group => scope.Compile(group.Inner),
        PrefixExpression { Symbol: "!" } not => Map(not, scope.CompileNumber(not.Operand), Arithmetic.Not) with { Kind = ValueKind.Logical },
        PrefixExpression sign => Map(sign, scope.CompileNumber(sign.Operand), sign.Symbol == "-" ? x => -x : x => x),
        ChainExpression { First: not StringExpression, Rest: [("==" or "!=", StringExpression level)] } test => scope.CompileLevelTest(test, test.First, level),
        ChainExpression { First: StringExpression level, Rest: [("==" or "!=", Expression other)] } test => scope.CompileLevelTest(test, other, level),
        ChainExpression chain => scope.CompileChain(chain),
        CallExpression call => scope.CompileCall(call),
        _ => throw new GlmException($"The text {expression.Text} can only be compared with a factor, by == or !=. To name a column, use back-quotes."),
    };

    private static Operand CompileColumn(this Scope scope, NameExpression name)
    {
        int slot = scope.SlotOf(name.Name);
        return new(name, InputColumn.KindOf(scope.Columns[slot]), row => row[slot], slot);
    }

    private static Operand CompileLevelTest(this Scope scope, ChainExpression test, Expression column, StringExpression level)
    {
        if (scope.Compile(column) is not { Kind: ValueKind.Level, Slot: int slot })
        {
            throw new GlmException($"'{test.Text}' compares '{column.Text}', which is not a factor column, with text. Remove the quotes.");
        }

        var factor = (FactorVariable)scope.Columns[slot];
        int code = Array.IndexOf(factor.Levels, level.Value);
        if (code < 0 && scope.IsLearning)
        {
            throw new GlmException($"In '{test.Text}', column '{factor.Name}' has no level {level.Text}. {NearestName.Hint(level.Value, factor.Levels, "levels")}");
        }

        bool wanted = test.Rest[0].Symbol == "==";
        return new(test, ValueKind.Logical, row => row[slot] == code == wanted ? 1 : 0);
    }

    private static Operand CompileChain(this Scope scope, ChainExpression chain)
    {
        Computation first = scope.CompileNumber(chain.First).Compute;
        var steps = new (Func<double, double, double> Apply, Computation Operand)[chain.Rest.Length];
        ValueKind kind = ValueKind.Number;
        foreach ((int index, (string symbol, Expression operand)) in chain.Rest.Index())
        {
            (steps[index].Apply, kind) = Arithmetic.Operator(symbol)
                ?? throw new GlmException($"In '{chain.Text}', '{symbol}' joins terms and has no meaning inside a function or a response. Use '*' to multiply and '==' to compare.");
            steps[index].Operand = scope.CompileNumber(operand).Compute;
        }

        return new(chain, kind, row =>
        {
            double value = first(row);
            foreach ((Func<double, double, double> apply, Computation operand) in steps)
            {
                value = apply(value, operand(row));
            }

            return value;
        });
    }

    private static Operand CompileCall(this Scope scope, CallExpression call) => call.Function switch
    {
        "I" => scope.Compile(call.Single()),
        "log" => call.Match(1, "x", "base") is [Expression x, Expression radix]
            ? scope.Combine(call, [x, radix], Math.Log)
            : Map(call, scope.CompileNumber(call.Single()), Math.Log),
        "pmin" => scope.Combine(call, call.Match(2, "x", "y"), Math.Min),
        "pmax" => scope.Combine(call, call.Match(2, "x", "y"), Math.Max),
        "ifelse" => scope.CompileChoice(call),
        "scale" => Standardization.Compile(scope, call),
        "factor" or "as.factor" or "poly" or "offset" or "cbind" => throw new GlmException(
            $"'{call.Text}' cannot stand here: cbind() is the whole response, offset() a term of its own, and factor() and poly() are never inside another function."),
        string name when Arithmetic.Functions.TryGetValue(name, out Func<double, double>? function) => Map(call, scope.CompileNumber(call.Single()), function),
        _ => throw new GlmException(
            $"The function '{call.Function}' in '{call.Text}' is unknown. A formula can use {string.Join(", ", OtherFunctions.Concat(Arithmetic.Functions.Keys))}. "
            + "Compute anything else as a column; if this is a column's name, put it in back-quotes."),
    };

    private static Operand CompileChoice(this Scope scope, CallExpression call)
    {
        Operand[] parts = Array.ConvertAll(call.Match(3, "test", "yes", "no"), argument => scope.CompileNumber(argument!));
        (Computation test, Computation yes, Computation no) = (parts[0].Compute, parts[1].Compute, parts[2].Compute);
        return new(call, parts[1].Kind == parts[2].Kind ? parts[1].Kind : ValueKind.Number, row => test(row) switch
        {
            double.NaN => double.NaN,
            0 => no(row),
            _ => yes(row),
        });
    }

    private static Operand Combine(this Scope scope, CallExpression call, Expression?[] pair, Func<double, double, double> function)
    {
        Computation x = scope.CompileNumber(pair[0]!).Compute, y = scope.CompileNumber(pair[1]!).Compute;
        return new(call, ValueKind.Number, row => function(x(row), y(row)));
    }

    private static Operand Map(Expression source, Operand argument, Func<double, double> function)
    {
        Computation inner = argument.Compute;
        return new(source, ValueKind.Number, argument.Slot is int slot ? row => function(row[slot]) : row => function(inner(row)));
    }

    private static Operand Constant(Expression source, double value, ValueKind kind) => new(source, kind, _ => value);

    private static Operand RequireNumber(Operand operand) => operand.Kind != ValueKind.Level
        ? operand
        : throw new GlmException($"'{operand.Source.Text}' is a factor, so arithmetic cannot use it. Use it as a term, or compare it with a level: {operand.Source.Text} == \"a\".");
}
