namespace BayesGlm.Families.Curves;

/// <summary>The probability P of a logit, its complement Q and their logs, each accurate in both tails.</summary>
internal readonly struct Logistic<T>
    where T : struct, ILanes<T>
{
    public readonly T P;
    public readonly T Q;
    public readonly T LogP;
    public readonly T LogQ;

    /// <summary>PQ, and minus the log of the greater of them. Neither waits to learn which that is.</summary>
    public readonly T Variance, LogSum;

    [MethodImpl(Lanes.Inline)]
    public Logistic(T logit)
        : this(logit, LesserOdds(logit))
    {
    }

    /// <summary>Given also the <see cref="LesserOdds"/>.</summary>
    [MethodImpl(Lanes.Inline)]
    public Logistic(T logit, T odds)
    {
        LogSum = LaneMath.Log1pOfUnit(odds);
        T greater = 1 / (1 + odds), lesser = odds * greater, isNegative = logit < 0;
        P = T.Select(isNegative, lesser, greater);
        Q = T.Select(isNegative, greater, lesser);
        Variance = lesser * greater;
        LogP = T.Min(logit, 0) - LogSum;
        LogQ = -(T.Max(logit, 0) + LogSum);
    }

    [MethodImpl(Lanes.Inline)]
    public static T LesserOdds(T logit) => LaneMath.ExpOfMinusAbs(logit);
}
