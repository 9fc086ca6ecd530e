namespace BayesGlm.Formulas;

/// <summary>A term of a model and the adjacent columns of the design that it owns.</summary>
/// <param name="Name">Its variables joined by colons, as R labels it.</param>
/// <param name="FirstColumn">The index of its first column.</param>
/// <param name="ColumnCount">How many columns it has.</param>
/// <param name="Variables">The text of each variable in it.</param>
internal sealed record EncodedTerm(string Name, int FirstColumn, int ColumnCount, IReadOnlyList<string> Variables)
{
    /// <summary>The predictor that it belongs to: 0 for the mean, and then each part in turn.</summary>
    public int Predictor { get; init; }

    /// <summary>Whether the other term is an interaction that contains this one.</summary>
    public bool IsMarginalTo(EncodedTerm other) =>
        Predictor == other.Predictor
        && Variables.Count < other.Variables.Count
        && Variables.All(other.Variables.Contains);
}
