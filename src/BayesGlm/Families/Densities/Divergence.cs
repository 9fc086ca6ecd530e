namespace BayesGlm.Families.Densities;

/// <summary>
/// x log(x/m) + m − x, for a count x with expected value m. It is second order in log(m/x), and is computed so.
/// </summary>
internal static class Divergence
{
    [MethodImpl(Lanes.Inline)]
    public static T OfCount<T>(T count, T expected, T logRatio)
        where T : struct, ILanes<T> => T.Select(count > 0, count * (LaneMath.Expm1(logRatio) - logRatio), expected);

    /// <summary>For a count that shares its trials with others, given the log of its probability.</summary>
    [MethodImpl(Lanes.Kernel)]
    public static T OfShare<T>(T count, T others, T expected, T logProbability)
        where T : struct, ILanes<T> => OfCount(count, expected, logProbability + LaneMath.Log1p(others / count));
}
