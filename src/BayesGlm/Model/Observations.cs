namespace BayesGlm.Model;

/// <summary>The rows of a fit: all that the engine needs besides a family.</summary>
/// <param name="Design">The matrix X.</param>
/// <param name="Responses">Each row's totals and weight.</param>
/// <param name="Offset">What is added to Xβ, the log of any exposure included.</param>
internal sealed record Observations(DesignMatrix Design, RowTotals Responses, double[]? Offset)
{
    /// <summary>The matrix Z, a grouping factor at a time.</summary>
    public GroupFactor[] Groups { get; init; } = [];

    public int Rows => Design.Rows;
}
