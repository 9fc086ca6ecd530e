namespace BayesGlm.Formulas.Syntax;

/// <summary>Parses <c>response ~ terms</c> by precedence climbing, with R's precedences.</summary>
internal sealed class FormulaParser
{
    public const int MaxLength = 200_000;

    /// <summary>
    /// The most parentheses, calls, signs and powers inside one another. It bounds every recursion over the tree.
    /// </summary>
    public const int MaxNesting = 50;

    private readonly FormulaLexer lexer;
    private Token token;
    private int nesting;

    private FormulaParser(string text)
    {
        if (text.Length > MaxLength)
        {
            throw GlmException.Of(
                $"The formula has {text.Length:N0} characters; the limit is {MaxLength:N0}.",
                $"Write '.' for all the other columns.");
        }

        lexer = new FormulaLexer(text);
        token = lexer.Next();
    }

    private enum Precedence
    {
        None,
        Or,
        And,
        Comparison,
        Sum,
        Product,
        Special,
        Interaction,
        Power,
    }

    private Precedence Pending => token.Kind != TokenKind.Symbol ? Precedence.None : token.Text switch
    {
        "|" or "||" => Precedence.Or,
        "&" => Precedence.And,
        "==" or "!=" or "<" or "<=" or ">" or ">=" => Precedence.Comparison,
        "+" or "-" => Precedence.Sum,
        "*" or "/" => Precedence.Product,
        "%in%" or "%%" or "%/%" => Precedence.Special,
        ":" => Precedence.Interaction,
        "^" => Precedence.Power,
        _ => Precedence.None,
    };

    public static Formula Parse(string text)
    {
        var parser = new FormulaParser(text);
        if (parser.token.Is("~") || parser.token.Kind == TokenKind.End)
        {
            throw parser.Unexpected("a response, as in y ~ x");
        }

        Expression response = parser.ReadAbove(Precedence.None);
        parser.Expect("~", "'~' after the response, as in y ~ x");
        Expression terms = parser.ReadAbove(Precedence.None);
        return parser.token.Kind == TokenKind.End
            ? new(text.Trim(), response, terms)
            : throw parser.Unexpected("an operator such as '+'");
    }

    /// <summary>The terms of a formula without a response.</summary>
    public static Expression ParseTerms(string text)
    {
        var parser = new FormulaParser(text);
        parser.Expect("~", "'~' and no response, as in ~ x");
        Expression terms = parser.ReadAbove(Precedence.None);
        return parser.token.Kind == TokenKind.End ? terms : throw parser.Unexpected("an operator such as '+'");
    }

    /// <summary>Reads an expression whose operators all bind more tightly than the floor.</summary>
    private Expression ReadAbove(Precedence floor)
    {
        Expression left = ReadOperand();
        while (Pending > floor)
        {
            Precedence level = Pending;
            var rest = new List<(string, Expression)>();
            while (Pending == level)
            {
                if (level == Precedence.Comparison && rest.Count > 0)
                {
                    throw lexer.Fault(token.Position, "comparisons do not chain. Join them with '&'");
                }

                // A power groups from the right, so its exponent takes in any further power.
                rest.Add((Advance().Text, level == Precedence.Power ? ReadNested(level - 1) : ReadAbove(level)));
            }

            left = new ChainExpression(left, [.. rest]);
        }

        return left;
    }

    private Expression ReadNested(Precedence floor)
    {
        nesting++;
        if (nesting > MaxNesting)
        {
            string cause = Invariant($"it is nested more than {MaxNesting} deep, which is the limit");
            throw lexer.Fault(token.Position, cause);
        }

        Expression inner = ReadAbove(floor);
        nesting--;
        return inner;
    }

    private Expression ReadOperand()
    {
        switch (token.Kind, token.Text)
        {
            case (TokenKind.Number, _):
                string number = Advance().Text;
                double value = double.Parse(number.TrimEnd('L'), CultureInfo.InvariantCulture);
                bool isInteger = number.EndsWith('L') && double.IsInteger(value) && value <= int.MaxValue;
                return new NumberExpression(value, isInteger);
            case (TokenKind.String, _):
                return new StringExpression(Advance().Text);
            case (TokenKind.Name, "TRUE" or "FALSE"):
                return new LogicalExpression(Advance().Text == "TRUE");
            case (TokenKind.Name or TokenKind.QuotedName, _):
                string name = Advance().Text;
                return Accept("(") ? new CallExpression(name, ReadArguments()) : new NameExpression(name);
            case (TokenKind.Symbol, "-" or "+"):
                return new PrefixExpression(Advance().Text, ReadNested(Precedence.Interaction));
            case (TokenKind.Symbol, "!"):
                return new PrefixExpression(Advance().Text, ReadNested(Precedence.And));
            default:
                Expect("(", "a name, a number or '('");
                Expression inner = ReadNested(Precedence.None);
                Expect(")", "')'");
                return new GroupExpression(inner);
        }
    }

    private Argument[] ReadArguments()
    {
        var arguments = new List<Argument>();
        while (!Accept(")"))
        {
            if (arguments.Count > 0)
            {
                Expect(",", "',' or ')'");
            }

            Expression value = ReadNested(Precedence.None);
            arguments.Add(value is NameExpression label && Accept("=")
                ? new(label.Name, ReadNested(Precedence.None))
                : new(null, value));
        }

        return [.. arguments];
    }

    private Token Advance()
    {
        Token current = token;
        token = lexer.Next();
        return current;
    }

    private bool Accept(string symbol)
    {
        bool found = token.Is(symbol);
        if (found)
        {
            Advance();
        }

        return found;
    }

    private void Expect(string symbol, string description)
    {
        if (!Accept(symbol))
        {
            throw Unexpected(description);
        }
    }

    private GlmException Unexpected(string expected) => lexer.Fault(token.Position, token.Kind switch
    {
        TokenKind.End => $"it ends where it needs {expected}",
        TokenKind.Name or TokenKind.Number => $"expected {expected}, but found '{token.Text}'. "
            + "Put a name that holds spaces in back-quotes, as in `body weight`",
        TokenKind.Symbol => $"expected {expected}, but found '{token.Text}'",
        _ => $"expected {expected}",
    });
}
