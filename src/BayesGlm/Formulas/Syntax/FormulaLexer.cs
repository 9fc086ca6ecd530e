using System.Text;

namespace BayesGlm.Formulas.Syntax;

internal enum TokenKind
{
    Name,
    QuotedName,
    Number,
    String,
    Symbol,
    End,
}

internal readonly record struct Token(TokenKind Kind, string Text, int Position)
{
    public bool Is(string symbol) => Kind == TokenKind.Symbol && Text == symbol;
}

/// <summary>Splits the text of a formula into tokens.</summary>
internal sealed class FormulaLexer(string text)
{
    private const int Context = 30;

    // Longer symbols come before their prefixes.
    private static readonly string[] Symbols =
    [
        "%in%", "%/%", "%%", "**", "||", "==", "!=", "<=", ">=",
        "<", ">", "~", "+", "-", "*", "/", "^", ":", "&", "|", "!", "(", ")", ",", "=",
    ];

    private int position;

    public Token Next()
    {
        Skip(char.IsWhiteSpace);
        int start = position;
        return At(start) switch
        {
            _ when start == text.Length => new(TokenKind.End, "", start),
            '`' => new(TokenKind.QuotedName, ReadQuoted(), start),
            '"' or '\'' => new(TokenKind.String, ReadQuoted(), start),
            char first when char.IsAsciiDigit(first == '.' ? At(start + 1) : first) =>
                new(TokenKind.Number, ReadNumber(), start),
            char first when RText.StartsName(first) => new(TokenKind.Name, ReadName(), start),
            _ => new(TokenKind.Symbol, ReadSymbol(), start),
        };
    }

    /// <summary>A syntax error, shown with the text around it.</summary>
    public GlmException Fault(int at, string cause)
    {
        int from = Math.Max(0, at - Context), to = Math.Min(text.Length, at + Context);
        string excerpt = string.Concat(text[from..to].Select(character => char.IsControl(character) ? ' ' : character));
        excerpt = (from > 0 ? "..." : "") + excerpt + (to < text.Length ? "..." : "");
        return GlmException.Of($"The formula cannot be read at character {at + 1} of \"{excerpt}\": {cause}.");
    }

    private char At(int index) => index < text.Length ? text[index] : '\0';

    private int Skip(Func<char, bool> matches)
    {
        while (position < text.Length && matches(text[position]))
        {
            position++;
        }

        return position;
    }

    private string ReadName()
    {
        int start = position;
        position += text.AsSpan(start).StartsWith(RText.Package, StringComparison.Ordinal) ? RText.Package.Length : 0;
        return text[start..Skip(RText.ContinuesName)];
    }

    private string ReadQuoted()
    {
        int start = position++;
        var content = new StringBuilder();
        for (; At(position) != text[start]; position++)
        {
            if (At(position) == '\\' && At(position + 1) is '\\' or '`' or '"' or '\'')
            {
                position++;
            }

            if (position >= text.Length)
            {
                throw Fault(start, $"the {text[start]} is never closed");
            }

            content.Append(text[position]);
        }

        position++;
        return content.ToString();
    }

    private string ReadNumber()
    {
        int start = position;
        Skip(RText.ContinuesName);
        if (At(position - 1) is 'e' or 'E' && At(position) is '+' or '-')
        {
            position++;
            Skip(RText.ContinuesName);
        }

        string number = text[start..position];
        string digits = number.EndsWith('L') ? number[..^1] : number;
        bool isNumber = double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        return isNumber && double.IsFinite(value)
            ? number
            : throw Fault(start, "this is not a number. "
                + "Put a name that starts with a digit in back-quotes, as in `2nd`");
    }

    private string ReadSymbol()
    {
        const string Unknown = "this character has no meaning in a formula. "
            + "Put a name that holds it in back-quotes, as in `cost ($)`";
        bool IsNext(string candidate) => text.AsSpan(position).StartsWith(candidate, StringComparison.Ordinal);
        string symbol = Array.Find(Symbols, IsNext) ?? throw Fault(position, Unknown);
        position += symbol.Length;
        return symbol == "**" ? "^" : symbol;
    }
}
