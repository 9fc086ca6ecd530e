namespace BayesGlm;

/// <summary>
/// The likelihood has no maximum, because some coefficients can fit some rows ever better by growing without end.
/// </summary>
public sealed class SeparationException : GlmException
{
    internal SeparationException(string[] coefficients, string cause, string remedy)
        : base($"The data are separated: {cause}the likelihood keeps rising as {Quoted.List(coefficients)} "
            + $"{(coefficients.Length == 1 ? "goes" : "go")} to infinity. {remedy}") =>
        Coefficients = Array.AsReadOnly(coefficients);

    /// <summary>The names of the coefficients that have no finite estimate.</summary>
    public IReadOnlyList<string> Coefficients { get; }
}

/// <summary>
/// The maximum lies where some means reach an end of their range, so standard errors and tests do not hold.
/// </summary>
public sealed class BoundaryException : GlmException
{
    internal BoundaryException(int[] rows, string message)
        : base(message) => Rows = Array.AsReadOnly(rows);

    /// <summary>The rows of the data, counted from 0, whose means lie on the boundary.</summary>
    public IReadOnlyList<int> Rows { get; }
}
