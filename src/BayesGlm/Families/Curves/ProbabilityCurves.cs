namespace BayesGlm.Families.Curves;

// Each curve gives u, the logit of the link's probability p, which keeps both tails accurate without clamping.
// With density f and q = 1 − p:  u′ = f / (pq)  and  u″ = u′ (f′/f + u′ (p − q)).

/// <summary>The logit of Φ(x).</summary>
internal readonly struct ProbitCurve : ICurveFormula
{
    [MethodImpl(Lanes.Inline)]
    public Jet<T> At<T>(T x)
        where T : struct, ILanes<T>
    {
        T halfSquare = 0.5 * x * x, sign = T.Select(x < 0, -1, 1);
        T scaledTail = 0.5 * LaneMath.Erfcx(T.Abs(x) * Math.Sqrt(0.5));
        T tail = scaledTail * LaneMath.Exp(-halfSquare), body = 1 - tail;
        T slope = 1 / (Math.Sqrt(2 * Math.PI) * scaledTail * body);
        T logit = sign * (LaneMath.Log(body / scaledTail) + halfSquare);
        return new(logit, slope, slope * ((slope * sign * (body - tail)) - x));
    }
}

/// <summary>The logit of the Cauchy distribution function.</summary>
internal readonly struct CauchitCurve : ICurveFormula
{
    [MethodImpl(Lanes.Inline)]
    public Jet<T> At<T>(T x)
        where T : struct, ILanes<T>
    {
        T sign = T.Select(x < 0, -1, 1), kernel = 1 / (1 + (x * x));
        T tail = LaneMath.Atan(1 / T.Abs(x)) * (1 / Math.PI), body = 1 - tail;
        T slope = kernel / (Math.PI * tail * body);
        T logit = sign * LaneMath.Log(body / tail);
        return new(logit, slope, slope * ((slope * sign * (body - tail)) - (2 * x * kernel)));
    }
}

/// <summary>The logit of 1 − exp(−exp x).</summary>
internal readonly struct CLogLogCurve : ICurveFormula
{
    [MethodImpl(Lanes.Inline)]
    public Jet<T> At<T>(T x)
        where T : struct, ILanes<T>
    {
        // Past 300 a success has long stopped counting and a failure costs 1e130; the cap keeps u′² finite.
        T capped = T.Select(x > 300, 300, x), hazard = LaneMath.Exp(T.Select(x < -300, -300, capped));
        T slope = hazard / -LaneMath.Expm1(-hazard);
        return new(hazard + capped - LaneMath.Log(slope), slope, slope * (1 - (slope - hazard)));
    }
}

/// <summary>
/// log(exp x − γ). Where that has no value the probability is 0, for which a huge negative logit stands.
/// </summary>
internal readonly struct WhittemoreCurve(double gamma) : ICurveFormula
{
    [MethodImpl(Lanes.Inline)]
    public Jet<T> At<T>(T x)
        where T : struct, ILanes<T>
    {
        T capped = T.Select(x > 700, 700, x), e = LaneMath.Exp(capped), odds = e - gamma;
        T isZero = odds < double.Epsilon, slope = T.Select(isZero, 0, e / odds);
        T logit = T.Select(isZero, -Curve.InfinityStandIn, LaneMath.Log(odds) + (x - capped));
        return new(logit, slope, slope * (1 - slope));
    }
}

/// <summary>The same with the corner rounded off: with d = exp x − γ, the odds are (d + √(d² + width²)) / 2.</summary>
internal readonly struct RoundedWhittemoreCurve(double gamma, double width) : ICurveFormula
{
    [MethodImpl(Lanes.Inline)]
    public Jet<T> At<T>(T x)
        where T : struct, ILanes<T>
    {
        T capped = T.Select(x > 300, 300, x), e = LaneMath.Exp(capped);
        T d = e - gamma, root = T.Sqrt((d * d) + (width * width));
        T odds = T.Select(d > 0, d + root, width * width / (root - d)) * 0.5, slope = e / root;
        return new(LaneMath.Log(odds) + (x - capped), slope, slope * (1 - (slope * d / root)));
    }
}
