using System.Globalization;

namespace BayesGlm.Formulas.Syntax;

/// <summary>A node of a parsed formula.</summary>
internal abstract class Expression(string text)
{
    /// <summary>The expression as R prints it, which is how coefficients are named.</summary>
    public string Text { get; } = text;

    /// <summary>The names that occur anywhere in the expression, other than those of functions.</summary>
    public IEnumerable<string> Names => this is NameExpression name ? [name.Name] : Children.SelectMany(child => child.Names);

    /// <summary>The value of a switch such as <c>raw = TRUE</c>; null if the expression is not one.</summary>
    public bool? AsSwitch => this switch
    {
        LogicalExpression logical => logical.Value,
        NameExpression { Name: "T" or "F" } letter => letter.Name == "T",
        _ => null,
    };

    /// <summary>The value of a number with or without a minus sign; null if the expression is not one.</summary>
    public double? AsNumber => this switch
    {
        NumberExpression number => number.Value,
        PrefixExpression { Symbol: "-", Operand: NumberExpression number } => -number.Value,
        _ => null,
    };

    /// <summary>The name of a column, without back-quotes, or else the text.</summary>
    public string Label => (this as NameExpression)?.Name ?? Text;

    protected virtual IEnumerable<Expression> Children => [];
}

/// <summary>R names an integer, such as 2L, without its L and never in scientific notation.</summary>
internal sealed class NumberExpression(double value, bool isInteger = false)
    : Expression(isInteger ? value.ToString("F0", CultureInfo.InvariantCulture) : RText.Number(value))
{
    public double Value { get; } = value;
}

internal sealed class LogicalExpression(bool value) : Expression(value ? "TRUE" : "FALSE")
{
    public bool Value { get; } = value;
}

internal sealed class StringExpression(string value) : Expression(RText.Quoted(value, '"'))
{
    public string Value { get; } = value;
}

internal sealed class NameExpression(string name) : Expression(RText.Name(name))
{
    public string Name { get; } = name;
}

internal sealed class GroupExpression(Expression inner) : Expression($"({inner.Text})")
{
    public Expression Inner { get; } = inner;

    protected override IEnumerable<Expression> Children => [Inner];
}

internal sealed class PrefixExpression(string symbol, Expression operand) : Expression(symbol + operand.Text)
{
    public string Symbol { get; } = symbol;

    public Expression Operand { get; } = operand;

    protected override IEnumerable<Expression> Children => [Operand];
}

/// <summary>Operators of one precedence, applied from the left. It is flat so that a long sum is not a deep tree.</summary>
internal sealed class ChainExpression(Expression first, (string Symbol, Expression Operand)[] rest)
    : Expression(first.Text + string.Concat(rest.Select(step => RText.Operator(step.Symbol) + step.Operand.Text)))
{
    public Expression First { get; } = first;

    public (string Symbol, Expression Operand)[] Rest { get; } = rest;

    protected override IEnumerable<Expression> Children => Rest.Select(step => step.Operand).Prepend(First);
}

internal sealed record Argument(string? Name, Expression Value)
{
    public string Text => Name is null ? Value.Text : $"{RText.Name(Name)} = {Value.Text}";
}

internal sealed class CallExpression(string function, Argument[] arguments)
    : Expression($"{RText.Name(function)}({string.Join(", ", arguments.Select(argument => argument.Text))})")
{
    public string Function { get; } = function;

    public Argument[] Arguments { get; } = arguments;

    protected override IEnumerable<Expression> Children => Arguments.Select(argument => argument.Value);

    /// <summary>Matches arguments to parameters by name, then by position. Only the first few are required.</summary>
    public Expression?[] Match(int required, params string[] parameters) => Match(Arguments, required, parameters);

    /// <summary>Matches some of the arguments.</summary>
    public Expression?[] Match(IEnumerable<Argument> some, int required, params string[] parameters)
    {
        var matched = new Expression?[parameters.Length];
        foreach (Argument argument in some.OrderBy(argument => argument.Name is null))
        {
            int position = argument.Name is null ? Array.IndexOf(matched, null) : Array.IndexOf(parameters, argument.Name);
            if (position < 0 || matched[position] is not null)
            {
                throw Misused($"an unexpected argument, {argument.Text}");
            }

            matched[position] = argument.Value;
        }

        return matched.Take(required).Contains(null) ? throw Misused("too few arguments") : matched;

        GlmException Misused(string fault) => new($"'{Text}' has {fault}. Write {Function}({string.Join(", ", parameters)}).");
    }

    /// <summary>The argument of a function that takes just one.</summary>
    public Expression Single() => Match(1, "x")[0]!;
}
