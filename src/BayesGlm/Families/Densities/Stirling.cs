using BayesGlm.Families.Curves;

namespace BayesGlm.Families.Densities;

/// <summary>
/// What remains of log Γ once x log x − x is taken out, with derivatives in log x. The part taken out is what cancels
/// when counts or precisions are large, so the callers gather it into divergences by hand.
/// </summary>
[SkipLocalsInit]
internal static class Stirling
{
    /// <summary>
    /// From here up the asymptotic series is exact to rounding. Smaller arguments are moved up by as much.
    /// </summary>
    private const double Shift = 10;

    /// <summary>
    /// g(x + step) − g(x), where g(x) = log Γ(x) − x log x + x. It keeps its relative accuracy as x grows without end.
    /// </summary>
    [MethodImpl(Lanes.Kernel)]
    public static Jet<T> Rise<T>(T x, T step)
        where T : struct, ILanes<T>
    {
        T end = x + step, kept = x / end, added = step / end;
        Jet<T> low = Error(x), high = Error(end);
        T errorSlope = (kept * high.Slope) - low.Slope;
        return new(
            high.Value - low.Value - (0.5 * LaneMath.Log1p(step / x)),
            errorSlope + (0.5 * added),
            errorSlope + ((kept * kept * high.SecondDerivative) - low.SecondDerivative) - (0.5 * added * kept));
    }

    /// <summary>δ(x) and xδ′(x) for a single x.</summary>
    [MethodImpl(Lanes.Kernel)]
    public static (double Value, double Slope) Error(double x)
    {
        Jet<Lanes128> error = Error<Lanes128>(x);
        return (Lanes128.Sum(error.Value) / Lanes128.Count, Lanes128.Sum(error.Slope) / Lanes128.Count);
    }

    /// <summary>δ(x), xδ′(x) and x²δ″(x), where δ is log Γ less Stirling's approximation.</summary>
    [MethodImpl(Lanes.Inline)]
    public static Jet<T> Error<T>(T x)
        where T : struct, ILanes<T>
    {
        T isSmall = x < Shift, inverse = 1 / (x + (isSmall & Shift)), z = inverse * inverse;
        T value = T.Horner(1.0 / 156, z, -691.0 / 360360, 1.0 / 1188, -1.0 / 1680);
        value = T.Horner(value, z, 1.0 / 1260, -1.0 / 360, 1.0 / 12);
        T slope = T.Horner(-1.0 / 12, z, 691.0 / 32760, -1.0 / 132, 1.0 / 240);
        slope = T.Horner(slope, z, -1.0 / 252, 1.0 / 120, -1.0 / 12);
        T secondDerivative = T.Horner(7.0 / 6, z, -691.0 / 2730, 5.0 / 66, -1.0 / 30);
        secondDerivative = T.Horner(secondDerivative, z, 1.0 / 42, -1.0 / 30, 1.0 / 6);
        var series = new Jet<T>(value * inverse, slope * inverse, secondDerivative * inverse);
        return T.Any(isSmall) ? MovedBack(x, inverse, series, isSmall) : series;
    }

    /// <summary>From the error at X = x + Shift, by Γ(X) = Γ(x) x Q(x) with Q(x) = (x + 1) … (X − 1).</summary>
    /// <remarks>
    /// Through Q″ the second derivative would lose three digits to cancellation. It is summed from positive terms
    /// instead, by δ″(y) = δ″(y + 1) + 1 / (2y²(y + 1)²). Both are symmetric about x + 5, which leaves short
    /// polynomials in t = xX: Q = (x + 5) P(t), and the ten terms come to N(t) / (2t²Q²).
    /// </remarks>
    [MethodImpl(Lanes.Kernel)]
    private static Jet<T> MovedBack<T>(T x, T inverse, in Jet<T> far, T isSmall)
        where T : struct, ILanes<T>
    {
        T t = x * (x + Shift), middle = x + 5;
        T p = T.Horner(t + 70, t, 1773, 19080, 72576), slopeOfP = T.Horner(4, t, 210, 3546, 19080);
        T n = T.Horner(T.Horner(10, t, 1980, 173580, 8857024), t, 290476890, 6367093812, 93619955520);
        n = T.Horner(n, t, 894885283584, 5080203878400, 13168189440000);
        T q = middle * p, perQ = 1 / q, slopeOfLogQ = T.MultiplyAdd(2 * middle * middle, slopeOfP, p) * perQ;
        T cube = inverse * inverse * inverse, share = x * inverse, growth = -LaneMath.Log(share);
        T value = far.Value + ((x + 0.5) * growth) - Shift - LaneMath.Log(q * (cube * cube * cube));
        T firstDerivative = (share * (far.Slope - 0.5)) + (x * (growth - slopeOfLogQ)) - 0.5;
        T root = inverse * perQ, secondDerivative = (share * share * far.SecondDerivative) + (0.5 * n * root * root);
        return new(
            T.Select(isSmall, value, far.Value),
            T.Select(isSmall, firstDerivative, far.Slope),
            T.Select(isSmall, secondDerivative, far.SecondDerivative));
    }
}
