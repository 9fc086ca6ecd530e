using BayesGlm.Formulas.Syntax;

namespace BayesGlm.Formulas;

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

    /// <summary>Evaluates the formula on data. A dot stands for the columns that are neither in the response nor reserved.</summary>
    public ModelFrame Bind(Dataset data, IReadOnlyCollection<string> reservedColumns, bool[]? weightless = null)
    {
        string[] dotColumns = Terms.Names.Contains(".") ? [.. data.ColumnNames.Except(Response.Names).Except(reservedColumns)] : [];
        return new ModelFrame(this, dotColumns, data, weightless);
    }
}
