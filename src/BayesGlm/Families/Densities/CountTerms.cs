namespace BayesGlm.Families.Densities;

/// <summary>
/// A Poisson or negative binomial count, in the logs of its mean and its size, as other families use it.
/// </summary>
/// <param name="isPoisson">Whether the size is infinite.</param>
[SkipLocalsInit]
internal readonly struct CountTerms(bool isPoisson)
{
    /// <summary>Beyond this log size, either way, the distribution is its limit to every digit.</summary>
    public const double FarSize = 60;

    /// <summary>The square of a mean with this log does not overflow.</summary>
    private const double FarMean = 300;

    /// <summary>What the values leave out: the log of the Poisson probability of a count at that same mean.</summary>
    [MethodImpl(Lanes.Inline)]
    public static T Peak<T>(T y)
        where T : struct, ILanes<T>
    {
        T positive = T.Select(y > 0, y, 1);
        return T.Select(y > 0, -Stirling.Error(positive).Value - (0.5 * LaneMath.Log(Math.Tau * positive)), 0);
    }

    /// <summary>
    /// The likelihood levels off in the log size, so what stands in for its curvature keeps a step in it below 1.
    /// </summary>
    [MethodImpl(Lanes.Inline)]
    public static T StandIn<T>(T score, T curvature)
        where T : struct, ILanes<T> => T.Max(T.Abs(score), T.Abs(curvature));

    [MethodImpl(Lanes.Inline)]
    public static T Mean<T>(T u)
        where T : struct, ILanes<T> => LaneMath.Exp(T.Min(u, FarMean));

    [MethodImpl(Lanes.Inline)]
    public static T Size<T>(T logSize)
        where T : struct, ILanes<T> => LaneMath.Exp(T.Max(T.Min(logSize, FarSize), -FarSize));

    [MethodImpl(Lanes.Kernel)]
    public MarginalJet<T> At<T>(T y, T u, T logSize)
        where T : struct, ILanes<T>
    {
        T mean = Mean(u);
        return isPoisson
            ? new(-Divergence.OfCount(y, mean, u - LaneMath.Log(y)), y - mean, 0, mean, 0, 0, mean)
            : NegativeBinomialFormula.Of(y, mean, Size(logSize));
    }

    /// <summary>The same for a count of 0, which needs no gamma functions.</summary>
    [MethodImpl(Lanes.Kernel)]
    public MarginalJet<T> AtZero<T>(T u, T logSize)
        where T : struct, ILanes<T>
    {
        T mean = Mean(u);
        return isPoisson
            ? new(-mean, -mean, 0, mean, 0, 0, mean)
            : default(NegativeBinomialFormula).At(T.Min(u, FarMean), Size(logSize), 0, 1);
    }

    /// <summary>The mean square of a count over its mean.</summary>
    [MethodImpl(Lanes.Inline)]
    public T SquareOverMean<T>(T u, T logSize)
        where T : struct, ILanes<T> => 1 + (Mean(u) * (isPoisson ? 1 : 1 + (1 / Size(logSize))));
}
