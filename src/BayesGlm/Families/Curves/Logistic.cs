namespace BayesGlm.Families.Curves;

/// <summary>The probability P of a logit, its complement Q and their logs, each accurate in both tails.</summary>
internal readonly struct Logistic<T>
    where T : struct, ILanes<T>
{
    public readonly T P;
    public readonly T Q;
    public readonly T LogP;
    public readonly T LogQ;

    [MethodImpl(Lanes.Inline)]
    public Logistic(T logit)
        : this(logit, LesserOdds(logit))
    {
    }

    /// <summary>Given also the <see cref="LesserOdds"/>.</summary>
    [MethodImpl(Lanes.Inline)]
    public Logistic(T logit, T odds)
    {
        T greater = 1 / (1 + odds), lesser = odds * greater;
        T logSum = LaneMath.Log1pOfUnit(odds), isNegative = logit < 0;
        P = T.Select(isNegative, lesser, greater);
        Q = T.Select(isNegative, greater, lesser);
        LogP = T.Min(logit, 0) - logSum;
        LogQ = -(T.Max(logit, 0) + logSum);
    }

    [MethodImpl(Lanes.Inline)]
    public static T LesserOdds(T logit) => LaneMath.Exp(-T.Abs(logit));
}
