namespace BayesGlm.Formulas.Syntax;

/// <summary>A model formula in R's notation, <c>response ~ terms</c>, parsed but not yet tied to any data.</summary>
internal sealed record Formula(string Text, Expression Response, Expression Terms);
