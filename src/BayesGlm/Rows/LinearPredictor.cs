namespace BayesGlm.Rows;

/// <summary>How a parameter that the engine moves gives the one that is reported.</summary>
internal enum ParameterScale
{
    Plain,
    Log,
}

/// <summary>One of a row's predictors: η = Xγ + offset. Several may share a design, as a multinomial's do.</summary>
/// <param name="Name">The name of its block of parameters.</param>
/// <param name="Design">The matrix X.</param>
/// <param name="Offset">One value for each row; null for zeros.</param>
/// <param name="Scale">The scale of its parameters.</param>
internal sealed record LinearPredictor(
    string Name, WorkingDesign Design, double[]? Offset, ParameterScale Scale = ParameterScale.Plain)
{
    /// <summary>
    /// Whether its columns and those of the predictor before it are parts of one design, so that both their bases are
    /// over all of that design's columns.
    /// </summary>
    public bool IsStacked { get; init; }
}
