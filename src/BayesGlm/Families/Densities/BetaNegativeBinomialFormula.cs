using BayesGlm.Families.Curves;

namespace BayesGlm.Families.Densities;

/// <summary>
/// A function with its first and second derivatives in u, t and k: the logs of a prior mean, a prior precision and a
/// size.
/// </summary>
internal readonly record struct SizedJet<TLanes>(
    TLanes Value, TLanes U, TLanes T, TLanes K, TLanes UU, TLanes UT, TLanes UK, TLanes TT, TLanes TK, TLanes KK)
    where TLanes : struct, ILanes<TLanes>
{
    /// <summary>Adds f(x), given f with its derivatives at x, and x with its own.</summary>
    [MethodImpl(Lanes.Kernel)]
    public SizedJet<TLanes> Plus(in Jet<TLanes> f, in SizedJet<TLanes> x)
    {
        (TLanes value, TLanes first, TLanes second) = f;
        return new(
            Value + value,
            U + (first * x.U),
            T + (first * x.T),
            K + (first * x.K),
            UU + (first * x.UU) + (second * x.U * x.U),
            UT + (first * x.UT) + (second * x.U * x.T),
            UK + (first * x.UK) + (second * x.U * x.K),
            TT + (first * x.TT) + (second * x.T * x.T),
            TK + (first * x.TK) + (second * x.T * x.K),
            KK + (first * x.KK) + (second * x.K * x.K));
    }
}

/// <summary>
/// A count y of size K, whose mean μ has the conjugate prior with mean M that counts ρ times as much as y does. Then
/// μ / (K + μ) is beta(ρM, ρK + 1). The value is measured from the Poisson likelihood with the count as its own mean.
/// </summary>
/// <remarks>
/// Every term that fades as ρ or K grows is computed as a small number, and not as a difference, so the slopes keep
/// their digits on the way to the negative binomial and to the gamma-Poisson.
/// </remarks>
[SkipLocalsInit]
internal static class BetaNegativeBinomialFormula
{
    [MethodImpl(Lanes.Kernel)]
    public static SizedJet<T> At<T>(T count, T mean, T size, T ratio)
        where T : struct, ILanes<T>
    {
        T own = 1 / (1 + ratio), rest = ratio * own, a = ratio * mean, b = ratio * size;
        SizedJet<T> sum = Divergences(count, mean, size, ratio);
        sum = sum.Plus(Stirling.Rise(a, count), new(0, 1, 1, 0, 0, 0, 0, 0, 0, 0));
        sum = sum.Plus(Stirling.Rise(size, count), new(0, 0, 0, 1, 0, 0, 0, 0, 0, 0));
        sum = PlusStirlingError(sum, 1, 0, b, size, 0);
        sum = PlusStirlingError(sum, -1, 0, b, 0, 0);
        sum = PlusStirlingError(sum, -1, a, b, size, count);
        sum = PlusStirlingError(sum, 1, a, b, 0, 0);

        // The remaining square roots, and the 1 in the beta's second parameter, come to −½ log(1 + z).
        T inverse = 1 / (mean + size), p = mean * inverse, q = size * inverse;
        T z = own * (count - mean) * inverse, w = own * (count + size) * inverse, growth = rest + w;
        var change = new SizedJet<T>(
            z,
            U: -p * w,
            T: -rest * z,
            K: -q * z,
            UU: p * (p - q) * w,
            UT: rest * p * w,
            UK: p * q * (w + z),
            TT: rest * (rest - own) * z,
            TK: rest * q * z,
            KK: q * (q - p) * z);
        T log = LaneMath.Log1pMinusX(z, growth) + z;
        return sum.Plus(new(-0.5 * log, -0.5 / growth, 0.5 / (growth * growth)), change);
    }

    /// <summary>A stand-in for the information in u, from the four sources of a count's relative variance.</summary>
    [MethodImpl(Lanes.Inline)]
    public static T Information<T>(T mean, T size, T ratio)
        where T : struct, ILanes<T> => 1 / (((1 + (1 / ratio)) / mean) + (1 / size) + (1 / ((ratio * size) + 1)));

    /// <summary>
    /// Stirling's leading terms: minus the half deviances of y and, ρ times, of M from the posterior mean. That mean
    /// makes their sum least, so its own change drops out of the slopes.
    /// </summary>
    [MethodImpl(Lanes.Kernel)]
    private static SizedJet<T> Divergences<T>(T count, T mean, T size, T ratio)
        where T : struct, ILanes<T>
    {
        T own = 1 / (1 + ratio), rest = ratio * own, miss = count - mean;
        T posterior = (own * count) + (rest * mean), inverse = 1 / (posterior + size), q = size * inverse;
        (T ofCount, T countSlope, T countBend) = Divergence(count, rest * miss, posterior, size);
        (T ofMean, T meanSlope, T meanBend) = Divergence(mean, -own * miss, posterior, size);

        // The posterior's odds μ / (K + μ) are 1 + e times the prior's.
        T e = q * own * miss / mean, a = ratio * mean, share = rest * mean / posterior;
        T remainder = LaneMath.Log1pMinusX(e, posterior / mean * ((mean + size) * inverse));
        T pull = a * (remainder + e), byPrecision = ratio * ofMean, bySize = countSlope + (ratio * meanSlope);
        return new(
            ofCount + byPrecision,
            U: pull,
            T: byPrecision,
            K: bySize,
            UU: pull - (share * q * (count + (miss * posterior / (mean + size)))),
            UT: a * (remainder + (e * own * count / posterior)),
            UK: rest * miss * q * (mean / (mean + size)),
            TT: byPrecision + (rest * rest * own * q * miss * miss / posterior),
            TK: ratio * meanSlope,
            KK: bySize + countBend + (ratio * meanBend));
    }

    /// <summary>Minus the half deviance of y from a mean that it passes by the miss, with K∂ and K²∂² in K.</summary>
    [MethodImpl(Lanes.Kernel)]
    private static Jet<T> Divergence<T>(T y, T miss, T mean, T size)
        where T : struct, ILanes<T>
    {
        T inverse = 1 / (size + mean), sum = size + y, pull = size * inverse * miss;
        T ofSize = size * LaneMath.Log1pMinusX(miss * inverse, sum * inverse);
        T ofPositive = y * LaneMath.Log1pMinusX(-pull / y, mean / y * (sum * inverse));
        return new(ofSize + T.Select(T.Equal(y, 0), pull, ofPositive), ofSize, pull / sum * pull);
    }

    /// <summary>Adds or takes away the error of Stirling's formula at a sum of ρM, ρK, K and y, or of some.</summary>
    [MethodImpl(Lanes.Kernel)]
    private static SizedJet<T> PlusStirlingError<T>(in SizedJet<T> sum, double sign, T a, T b, T size, T count)
        where T : struct, ILanes<T>
    {
        T x = a + b + size + count, inverse = 1 / x;
        T u = a * inverse, t = (a + b) * inverse, k = (b + size) * inverse;
        Jet<T> error = Stirling.Error(x);
        return sum.Plus(
            new(sign * error.Value, sign * error.Slope, sign * error.SecondDerivative),
            new(1, u, t, k, UU: u, UT: u, UK: 0, TT: t, TK: b * inverse, KK: k));
    }
}
