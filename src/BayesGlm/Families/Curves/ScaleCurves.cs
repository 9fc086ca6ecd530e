namespace BayesGlm.Families.Curves;

/// <summary>(x − origin) / unit.</summary>
internal readonly struct AffineCurve(double origin, double unit) : ICurveFormula
{
    [MethodImpl(Lanes.Inline)]
    public Jet<T> At<T>(T x)
        where T : struct, ILanes<T>
    {
        return new((x - origin) / unit, 1 / unit, 0);
    }
}

/// <summary>exp x.</summary>
internal readonly struct ExpCurve : ICurveFormula
{
    [MethodImpl(Lanes.Inline)]
    public Jet<T> At<T>(T x)
        where T : struct, ILanes<T>
    {
        T e = LaneMath.Exp(x);
        return new(e, e, e);
    }
}

/// <summary>log(x) / power: the log of the mean whose power is x.</summary>
internal readonly struct LogCurve(double power) : ICurveFormula
{
    [MethodImpl(Lanes.Inline)]
    public Jet<T> At<T>(T x)
        where T : struct, ILanes<T>
    {
        T reciprocal = 1 / x, slope = reciprocal * (1 / power);
        return new(LaneMath.Log(x) * (1 / power), slope, -slope * reciprocal);
    }
}

/// <summary>1 / x.</summary>
internal readonly struct ReciprocalCurve : ICurveFormula
{
    [MethodImpl(Lanes.Inline)]
    public Jet<T> At<T>(T x)
        where T : struct, ILanes<T>
    {
        T reciprocal = 1 / x, square = reciprocal * reciprocal;
        return new(reciprocal, -square, 2 * square * reciprocal);
    }
}

/// <summary>The logit of a probability.</summary>
internal readonly struct LogitCurve : ICurveFormula
{
    [MethodImpl(Lanes.Inline)]
    public Jet<T> At<T>(T x)
        where T : struct, ILanes<T>
    {
        T rest = 1 - x, slope = 1 / (x * rest);
        return new(LaneMath.Log(x / rest), slope, slope * slope * (x - rest));
    }
}

/// <summary>The logit of a probability that is given by its log.</summary>
internal readonly struct LogitOfLogCurve : ICurveFormula
{
    [MethodImpl(Lanes.Inline)]
    public Jet<T> At<T>(T x)
        where T : struct, ILanes<T>
    {
        T rest = -LaneMath.Expm1(x), slope = 1 / rest;
        return new(x - LaneMath.Log(rest), slope, slope * (slope - 1));
    }
}

/// <summary>The probability whose logit is x.</summary>
internal readonly struct LogisticCurve : ICurveFormula
{
    [MethodImpl(Lanes.Inline)]
    public Jet<T> At<T>(T x)
        where T : struct, ILanes<T>
    {
        var split = new Logistic<T>(x);
        T slope = split.Variance;
        return new(split.P, slope, slope * (split.Q - split.P));
    }
}

/// <summary>The log of the probability whose logit is x.</summary>
internal readonly struct LogLogisticCurve : ICurveFormula
{
    [MethodImpl(Lanes.Inline)]
    public Jet<T> At<T>(T x)
        where T : struct, ILanes<T>
    {
        var split = new Logistic<T>(x);
        return new(split.LogP, split.Q, -split.Variance);
    }
}

/// <summary>tan x, on the branch through 0. It is rare enough to go lane by lane.</summary>
internal readonly struct TanCurve : ICurveFormula
{
    public Jet<T> At<T>(T x)
        where T : struct, ILanes<T>
    {
        Span<double> lanes = stackalloc double[T.Count];
        x.Store(lanes, 0);
        foreach (ref double lane in lanes)
        {
            lane = Math.Abs(lane) < Math.PI / 2 ? Math.Tan(lane) : double.NaN;
        }

        T tangent = T.Load(lanes, 0), slope = 1 + (tangent * tangent);
        return new(tangent, slope, 2 * tangent * slope);
    }
}
