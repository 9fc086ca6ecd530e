namespace BayesGlm.Formulas.Syntax;

/// <summary>A model formula in R's notation, parsed but not yet tied to any data.</summary>
internal sealed class Formula
{
    private Formula(string text)
    {
        Text = text.Trim();
        (Response, Terms) = FormulaParser.Parse(text);
    }

    /// <summary>The formula as it was written.</summary>
    public string Text { get; }

    /// <summary>What stands to the left of the tilde.</summary>
    public Expression Response { get; }

    /// <summary>What stands to the right of the tilde.</summary>
    public Expression Terms { get; }

    public static Formula Parse(string text) => new(text);
}
