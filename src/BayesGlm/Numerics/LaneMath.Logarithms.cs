namespace BayesGlm.Numerics;

// All rest on log(1 + f) = 2 atanh(s), where s = f / (2 + f). With z = s² that is 2s + s z P(z), and 2s = f − s f.
internal static partial class LaneMath
{
    private const double TwoToThe52 = 4503599627370496;
    private const double LeastNormal = 2.2250738585072014e-308;
    private const double SignificandBits = LeastNormal - double.Epsilon;

    /// <summary>The natural logarithm: −∞ at 0 and NaN below.</summary>
    [MethodImpl(Lanes.Inline)]
    public static T Log<T>(T x)
        where T : struct, ILanes<T>
    {
        T subnormal = x < LeastNormal;
        T normal = x * T.Select(subnormal, TwoToThe52, 1);
        T exponent = NearestExponent(normal);
        T f = T.ScaleByPowerOfTwo(normal, -exponent) - 1;
        return WithLogLimits(x, JoinLog(exponent - (subnormal & 52), f));
    }

    /// <summary>log(1 + x), accurate near 0.</summary>
    [MethodImpl(Lanes.Inline)]
    public static T Log1p<T>(T x)
        where T : struct, ILanes<T>
    {
        // 1 + x = 2^exponent (1 + f), and this f is free of the rounding of 1 + x.
        T exponent = NearestExponent(x + 1);
        T scale = T.ScaleByPowerOfTwo(1, -exponent);
        T f = T.MultiplyAdd(x, scale, scale - 1);
        return WithLogLimits(x + 1, JoinLog(exponent, f));
    }

    /// <summary>log(1 + x) for x in [0, 1], where no reduction and no special case is needed.</summary>
    [MethodImpl(Lanes.Inline)]
    public static T Log1pOfUnit<T>(T x)
        where T : struct, ILanes<T>
    {
        T s = x / (x + 2);
        T z = s * s, w = z * z;
        T even = T.MultiplyAdd(0.08800738486144674, w, 0.13314144209654935);
        T odd = T.MultiplyAdd(0.1616404561194353, w, 0.12001072809590713);
        even = T.Horner(even, w, 0.18181789436132859, 0.2857142856710876, 0.6666666666666666);
        odd = T.Horner(odd, w, 0.15385570064958623, 0.22222222717427864, 0.40000000000014585);
        return T.MultiplyAdd(T.MultiplyAdd(T.MultiplyAdd(odd, z, even), z, -x), s, x);
    }

    /// <summary>
    /// log(1 + x) − x without cancellation. 1 + x, a positive normal number, keeps the digits that x lacks near −1.
    /// </summary>
    [MethodImpl(Lanes.Inline)]
    public static T Log1pMinusX<T>(T x, T onePlusX)
        where T : struct, ILanes<T>
    {
        T exponent = NearestExponent(onePlusX);
        T f = T.Select(T.Equal(exponent, 0), x, T.ScaleByPowerOfTwo(onePlusX, -exponent) - 1);
        T leading = T.MultiplyAdd(exponent, Ln2High, -x) + f;
        return WithLogLimits(onePlusX, leading + T.MultiplyAdd(exponent, Ln2Low, LogRemainder(f)));
    }

    /// <summary>The whole number nearest log₂ x, for a positive normal x.</summary>
    [MethodImpl(Lanes.Inline)]
    private static T NearestExponent<T>(T x)
        where T : struct, ILanes<T>
    {
        T significand = (x & SignificandBits) | 1;
        T floor = (T.ShiftOutOfExponent(x) | TwoToThe52) - (TwoToThe52 + 1023);
        return floor + ((significand > 1.4142135623730951) & 1);
    }

    /// <summary>log(2^exponent (1 + f)).</summary>
    [MethodImpl(Lanes.Inline)]
    private static T JoinLog<T>(T exponent, T f)
        where T : struct, ILanes<T> =>
        T.MultiplyAdd(exponent, Ln2High, T.MultiplyAdd(exponent, Ln2Low, LogRemainder(f)) + f);

    /// <summary>log(1 + f) − f for 1 + f between √½ and √2.</summary>
    [MethodImpl(Lanes.Inline)]
    private static T LogRemainder<T>(T f)
        where T : struct, ILanes<T>
    {
        T s = f / (f + 2);
        T z = s * s;
        T sum = T.Horner(0.14616576421644387, z, 0.15331711346672997, 0.18182889433757515, 0.22222211130560726);
        sum = T.Horner(sum, z, 0.28571428626001427, 0.3999999999989945, 0.666666666666667);
        return T.MultiplyAdd(sum, z, -f) * s;
    }

    /// <summary>The value where the argument is positive and finite; elsewhere the argument's logarithm.</summary>
    [MethodImpl(Lanes.Inline)]
    private static T WithLogLimits<T>(T argument, T value)
        where T : struct, ILanes<T>
    {
        // A mask's bits are those of a NaN.
        T limit = T.Select(T.Equal(argument, 0), double.NegativeInfinity, argument | (argument < 0));
        return T.Select((argument > 0) & (argument < double.PositiveInfinity), value, limit);
    }
}
