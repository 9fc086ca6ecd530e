namespace BayesGlm.Families.Densities;

/// <summary>
/// x log(x/m) + m − x, for a count x with expected value m. It is second order in log(m/x), and is computed so.
/// </summary>
internal static class Divergence
{
    /// <summary>Beyond this log ratio the count is nothing beside its mean, and the ratio soon overflows.</summary>
    private const double Negligible = 700;

    [MethodImpl(Lanes.Inline)]
    public static T OfCount<T>(T count, T expected, T logRatio)
        where T : struct, ILanes<T> =>
        T.Select((count > 0) & ~(logRatio > Negligible), count * (LaneMath.Expm1(logRatio) - logRatio), expected);

    /// <summary>For a count over some exposure, given the log of its rate.</summary>
    [MethodImpl(Lanes.Kernel)]
    public static T OfExposed<T>(T count, T exposure, T expected, T logRate)
        where T : struct, ILanes<T> => OfCount(count, expected, logRate + LaneMath.Log(exposure / count));

    /// <summary>For a count that shares its trials with others, given the log of its probability.</summary>
    [MethodImpl(Lanes.Kernel)]
    public static T OfShare<T>(T count, T others, T expected, T logProbability)
        where T : struct, ILanes<T> => OfCount(count, expected, logProbability + LaneMath.Log1p(others / count));
}
