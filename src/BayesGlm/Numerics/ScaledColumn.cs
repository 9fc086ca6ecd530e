namespace BayesGlm.Numerics;

/// <summary>
/// A column that stays in the data's own array: (Values − Centre) × Scale, or all ones if there are no values.
/// </summary>
internal record ScaledColumn(double[]? Values, double Centre, double Scale)
{
    private static readonly double[] BlockOfOnes = [.. Enumerable.Repeat(1.0, TileKernels.MostRows)];

    public static ScaledColumn Ones { get; } = new(null, 0, 1);

    /// <summary>
    /// Whether a product can be scaled as a whole, and not value by value, with no fear of overflow or underflow.
    /// </summary>
    public bool HasModerateScale => Scale is > 1e-30 and < 1e30;

    /// <summary>Whether a product can be centred as a whole, at the cost of next to no digits.</summary>
    public bool IsNearOrigin => Math.Abs(Centre * Scale) < 0.125;

    /// <summary>A block's values, not yet centred or scaled.</summary>
    [MethodImpl(Lanes.Inline)]
    public ReadOnlySpan<double> Rows(int start, int count) =>
        Values is null ? BlockOfOnes.AsSpan(0, count) : Values.AsSpan(start, count);
}
