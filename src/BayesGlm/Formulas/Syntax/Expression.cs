namespace BayesGlm.Formulas.Syntax;

/// <summary>A node of a parsed formula.</summary>
/// <param name="Text">The expression as R prints it, which is how coefficients are named.</param>
internal abstract record Expression(string Text)
{
    /// <summary>The names that occur anywhere in the expression, other than those of functions.</summary>
    public IEnumerable<string> Names =>
        this is NameExpression name ? [name.Name] : Children.SelectMany(child => child.Names);

    /// <summary>The expression and all those inside it.</summary>
    public IEnumerable<Expression> Nodes => Children.SelectMany(child => child.Nodes).Prepend(this);

    /// <summary>Whether it can have a value where a column is missing, as <c>is.na</c> and <c>%in%</c> have.</summary>
    public bool SeesMissing => this is CallExpression { Function: "is.na" }
        || (this is ChainExpression chain && Array.Exists(chain.Rest, step => step.Symbol == "%in%"))
        || Children.Any(child => child.SeesMissing);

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

    private IEnumerable<Expression> Children => this switch
    {
        GroupExpression group => [group.Inner],
        PrefixExpression prefix => [prefix.Operand],
        ChainExpression chain => chain.Rest.Select(step => step.Operand).Prepend(chain.First),
        CallExpression call => call.Arguments.Select(argument => argument.Value),
        _ => [],
    };

    public bool Calls(string function) => Nodes.Any(node => (node as CallExpression)?.Function == function);
}

/// <summary>R names an integer, such as 2L, without its L and never in scientific notation.</summary>
internal sealed record NumberExpression(double Value, bool IsInteger = false)
    : Expression(IsInteger ? Value.ToString("F0", CultureInfo.InvariantCulture) : RText.Number(Value));

internal sealed record LogicalExpression(bool Value) : Expression(Value ? "TRUE" : "FALSE");

internal sealed record StringExpression(string Value) : Expression(RText.Quoted(Value, '"'));

internal sealed record NameExpression(string Name) : Expression(RText.Name(Name))
{
    /// <summary>The names that need not be columns.</summary>
    public static string[] Constants { get; } = ["pi", "Inf", "T", "F"];
}

internal sealed record GroupExpression(Expression Inner) : Expression($"({Inner.Text})");

internal sealed record PrefixExpression(string Symbol, Expression Operand) : Expression(Symbol + Operand.Text);

/// <summary>Operators of one precedence, applied from the left. Being flat, a long sum is no deep tree.</summary>
internal sealed record ChainExpression(Expression First, (string Symbol, Expression Operand)[] Rest)
    : Expression(First.Text + string.Concat(Rest.Select(step => RText.Operator(step.Symbol) + step.Operand.Text)));

internal sealed record Argument(string? Name, Expression Value)
{
    public string Text => Name is null ? Value.Text : $"{RText.Name(Name)} = {Value.Text}";
}

internal sealed record CallExpression(string Function, Argument[] Arguments)
    : Expression($"{RText.Function(Function)}({string.Join(", ", Arguments.Select(argument => argument.Text))})")
{
    public bool IsSmooth => Function is "s" or "te";

    /// <summary>Matches arguments to parameters by name, then by position. Only the first few are required.</summary>
    public Expression?[] Match(int required, params string[] parameters) => Match(Arguments, required, parameters);

    /// <summary>Matches some of the arguments.</summary>
    public Expression?[] Match(IEnumerable<Argument> some, int required, params string[] parameters)
    {
        var matched = new Expression?[parameters.Length];
        foreach (Argument argument in some.OrderBy(argument => argument.Name is null))
        {
            int position = argument.Name is null
                ? Array.IndexOf(matched, null)
                : Array.IndexOf(parameters, argument.Name);
            if (position < 0 || matched[position] is not null)
            {
                throw Misused($"an unexpected argument, {argument.Text}");
            }

            matched[position] = argument.Value;
        }

        return matched.Take(required).Contains(null) ? throw Misused("too few arguments") : matched;

        GlmException Misused(string fault) =>
            new($"'{Text}' has {fault}. Write {Function}({string.Join(", ", parameters)}).");
    }

    /// <summary>The value of an optional argument that is TRUE or FALSE.</summary>
    public bool Switch(Expression? argument, string name, bool byDefault = false) => argument is null
        ? byDefault
        : argument.AsSwitch ?? throw new GlmException($"In '{Text}', {name} must be TRUE or FALSE.");

    /// <summary>The value of an argument that is a whole number.</summary>
    public int Whole(Expression argument, string name, int least, int most) =>
        argument.AsNumber is double value && double.IsInteger(value) && value >= least && value <= most
            ? (int)value
            : throw GlmException.Of($"In '{Text}', {name} must be a whole number from {least} to {most}.");

    /// <summary>The argument of a function that takes just one.</summary>
    public Expression Single() => Match(1, "x")[0]!;
}
