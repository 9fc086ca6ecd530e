namespace BayesGlm.Numerics;

/// <summary>
/// Elementary functions of every lane, without branches and good to a few units in the last place. The polynomials are
/// Chebyshev fits, made by <c>lane_math.py</c> among the test fixtures.
/// </summary>
internal static partial class LaneMath
{
    // ln 2 in two parts; the first has so few bits that its product with any exponent is exact.
    private const double Ln2High = 0.6931471803691238;
    private const double Ln2Low = 1.9082149292705877e-10;

    private const double Log2E = 1.4426950408889634;

    /// <summary>e^x: 0 on underflow and infinity on overflow.</summary>
    [MethodImpl(Lanes.Inline)]
    public static T Exp<T>(T x)
        where T : struct, ILanes<T>
    {
        T r = ReduceForExp(x, out T exponent);
        return T.ScaleByPowerOfTwo(T.MultiplyAdd(T.MultiplyAdd(ExpSeries(r), r, 1), r, 1), exponent);
    }

    /// <summary>e^−|x|, which cannot overflow and so takes a third less time.</summary>
    [MethodImpl(Lanes.Inline)]
    public static T ExpOfMinusAbs<T>(T x)
        where T : struct, ILanes<T>
    {
        // The power of two is 2¹⁰⁰ too large until the end, which keeps it a normal number.
        const double Biased = Lanes.Rounder + 1023 + 100, TwoToTheMinus100 = 7.888609052210118e-31;
        T bounded = T.Max(-746, x | -0.0), biased = T.MultiplyAdd(bounded, Log2E, Biased);
        T r = LessMultipleOfLn2(bounded, biased - Biased), power = T.ShiftIntoExponent(biased);
        return T.MultiplyAdd(T.MultiplyAdd(ExpSeries(r), r * r, r), power, power) * TwoToTheMinus100;
    }

    /// <summary>e^x − 1, accurate near 0.</summary>
    [MethodImpl(Lanes.Inline)]
    public static T Expm1<T>(T x)
        where T : struct, ILanes<T>
    {
        T r = ReduceForExp(x, out T exponent);

        // 2^n (e^r − 1) + (2^n − 1), halved because 2^n may overflow where the result does not.
        T half = T.ScaleByPowerOfTwo(0.5, exponent);
        return T.MultiplyAdd(half, T.MultiplyAdd(ExpSeries(r), r * r, r), half - 0.5) * 2;
    }

    /// <summary>e^x − 1 − x, accurate near 0, where it is about x²/2.</summary>
    [MethodImpl(Lanes.Inline)]
    public static T Expm1MinusX<T>(T x)
        where T : struct, ILanes<T>
    {
        T r = ReduceForExp(x, out T exponent), remainder = ExpSeries(r) * r * r;
        return T.Select(T.Equal(exponent, 0), remainder, T.ScaleByPowerOfTwo(remainder + r + 1, exponent) - 1 - x);
    }

    /// <summary>The scaled complementary error function, exp(x²) erfc(x), for x ≥ 0.</summary>
    [MethodImpl(Lanes.Inline)]
    public static T Erfcx<T>(T x)
        where T : struct, ILanes<T>
    {
        // (x + 4) erfcx(x) is smooth and bounded in u = (x − 4) / (x + 4), which runs from −1 to 1.
        T reciprocal = 1 / (x + 4);
        T u = T.MultiplyAdd(reciprocal, -8, 1);
        T sum = T.MultiplyAdd(1.252169228211782e-09, u, 2.6471770049944693e-10);
        sum = T.Horner(sum, u, -1.5522062791612513e-08, 8.276487613621898e-10, 1.231160742255897e-07);
        sum = T.Horner(sum, u, -7.597760874906101e-08, -8.444415138513227e-07, 1.42495728038385e-06);
        sum = T.Horner(sum, u, 4.693043799316667e-06, -1.8861481777975764e-05, -3.634558037436345e-06);
        sum = T.Horner(sum, u, 0.00017681308475719695, -0.0004550528495048933, -0.0002809589371945609);
        sum = T.Horner(sum, u, 0.0061120556821152045, -0.026370053328949945, 0.07638151490700863);
        sum = T.Horner(sum, u, -0.17401093724091568, 0.33085158787810337, -0.5408538313131965);
        sum = T.Horner(sum, u, 0.7732087022652361, -0.9765487290808824, 1.095995661000491);
        return sum * reciprocal;
    }

    /// <summary>The angle whose tangent is x.</summary>
    [MethodImpl(Lanes.Inline)]
    public static T Atan<T>(T x)
        where T : struct, ILanes<T>
    {
        // Subtracting 0, π/4 or π/2 from the angle leaves a tangent t with |t| ≤ tan(π/8).
        T size = T.Abs(x);
        T pastFirst = size > 0.41421356237309503;
        T pastSecond = size > 2.414213562373095;
        T t = T.Select(pastSecond, -1, size - (pastFirst & 1)) / T.Select(pastSecond, size, (pastFirst & size) + 1);
        T z = t * t;
        T sum = T.MultiplyAdd(-0.01917627151752634, z, 0.0392311556198723);
        sum = T.Horner(sum, z, -0.050854323376990765, 0.05858145587628202, -0.06664511064599371);
        sum = T.Horner(sum, z, 0.07692183163650894, -0.09090904576954117, 0.11111111015227572);
        sum = T.Horner(sum, z, -0.14285714284666184, 0.19999999999995519, -0.3333333333333333);
        T subtracted = (pastFirst & (Math.PI / 4)) + (pastSecond & (Math.PI / 4));
        return (subtracted + T.MultiplyAdd(sum * z, t, t)) | (x & -0.0);
    }

    /// <summary>The r of x = exponent × ln 2 + r, with |r| ≤ ln 2 / 2.</summary>
    [MethodImpl(Lanes.Inline)]
    private static T ReduceForExp<T>(T x, out T exponent)
        where T : struct, ILanes<T>
    {
        // Beyond these bounds the result is 0 or infinite anyway.
        T bounded = T.Max(-746, T.Min(710, x));
        exponent = T.MultiplyAdd(bounded, Log2E, Lanes.Rounder) - Lanes.Rounder;
        return LessMultipleOfLn2(bounded, exponent);
    }

    [MethodImpl(Lanes.Inline)]
    private static T LessMultipleOfLn2<T>(T x, T times)
        where T : struct, ILanes<T> => T.MultiplyAdd(times, -Ln2Low, T.MultiplyAdd(times, -Ln2High, x));

    /// <summary>(e^r − 1 − r) / r² for |r| ≤ ln 2 / 2.</summary>
    [MethodImpl(Lanes.Inline)]
    private static T ExpSeries<T>(T r)
        where T : struct, ILanes<T>
    {
        // The even and the odd powers make two short chains, which the processor overlaps.
        T z = r * r;
        T even = T.MultiplyAdd(2.7620085455018414e-07, z, 2.4801521302241082e-05);
        T odd = T.MultiplyAdd(2.510038319586702e-08, z, 2.7557268464831627e-06);
        even = T.Horner(even, z, 0.001388888891720967, 0.041666666666624136, 0.5000000000000001);
        odd = T.Horner(odd, z, 0.00019841269863050506, 0.008333333333330063, 0.16666666666666669);
        return T.MultiplyAdd(odd, r, even);
    }
}
