namespace BayesGlm.Formulas.Syntax;

/// <summary>A model formula in R's notation, <c>response ~ terms</c>, parsed but not yet tied to any data.</summary>
internal sealed record Formula(string Text, Expression Response, Expression Terms)
{
    /// <summary>The terms of any further predictors, such as that of the zeros, with the name of each.</summary>
    public (string Name, Expression Terms)[] Parts { get; init; } = [];

    /// <summary>The terms of the mean, and then those of each part.</summary>
    public IEnumerable<Expression> AllTerms => Parts.Select(part => part.Terms).Prepend(Terms);
}
