using MathNet.Numerics;

namespace BayesGlm.Numerics;

/// <summary>Scalar functions that .NET and Math.NET lack, or compute with too few digits.</summary>
internal static class Special
{
    private const double HalfLogTwoPi = 0.91893853320467274178;

    /// <summary>From here up, the asymptotic series below are exact to rounding.</summary>
    private const double AsymptoticFrom = 12;

    /// <summary>The Bernoulli numbers B₂, B₄, … B₁₆.</summary>
    private static ReadOnlySpan<double> Bernoulli =>
        [1.0 / 6, -1.0 / 30, 1.0 / 42, -1.0 / 30, 5.0 / 66, -691.0 / 2730, 7.0 / 6, -3617.0 / 510];

    /// <summary>log(1 + x), accurate near zero.</summary>
    public static double Log1p(double x)
    {
        // The quotient undoes the rounding of 1 + x (Goldberg, 1991).
        double sum = 1 + x;
        return sum == 1 || double.IsPositiveInfinity(x) ? x : Math.Log(sum) * (x / (sum - 1));
    }

    /// <summary>exp(x) − 1, accurate near zero.</summary>
    public static double Expm1(double x)
    {
        double power = Math.Exp(x);
        if (Math.Abs(x) > 1)
        {
            return power - 1;
        }

        return power == 1 ? x : (power - 1) * (x / Math.Log(power));
    }

    /// <summary>exp(x) − 1 − x, accurate near zero, where it is about x²/2.</summary>
    public static double Expm1MinusX(double x)
    {
        if (!(Math.Abs(x) < 0.05))
        {
            return double.IsPositiveInfinity(x) ? x : Math.Exp(x) - 1 - x;
        }

        double series = 1.0 / 120 + x * (1.0 / 720 + x * (1.0 / 5040 + x * (1.0 / 40320 + x * (1.0 / 362880))));
        return x * x * (0.5 + x * (1.0 / 6 + x * (1.0 / 24 + x * series)));
    }

    /// <summary>x − log(1 + x), accurate near zero, where it is about x²/2.</summary>
    public static double XMinusLog1p(double x)
    {
        if (!(Math.Abs(x) < 0.5))
        {
            return double.IsPositiveInfinity(x) ? x : x - Log1p(x);
        }

        // log(1 + x) = 2 (r + r³/3 + r⁵/5 + …) with r = x/(2 + x), and x − 2r = rx.
        double r = x / (2 + x), series = 0;
        for (int odd = 37; odd >= 3; odd -= 2)
        {
            series = (series + 1.0 / odd) * r * r;
        }

        return r * (x - 2 * series);
    }

    /// <summary>1/(1 + exp(−x)), accurate for very negative x.</summary>
    public static double Logistic(double x) => x < 0 ? Math.Exp(x) / (1 + Math.Exp(x)) : 1 / (1 + Math.Exp(-x));

    /// <summary>log Γ(x) less Stirling's approximation (x − ½) log x − x + ½ log 2π, for positive x.</summary>
    public static double StirlingError(double x)
    {
        if (x < AsymptoticFrom)
        {
            return SpecialFunctions.GammaLn(x) - (x - 0.5) * Math.Log(x) + x - HalfLogTwoPi;
        }

        double series = 0;
        for (int k = Bernoulli.Length; k >= 1; k--)
        {
            series = series / (x * x) + StirlingCoefficient(k);
        }

        return series / x;
    }

    /// <summary>log Γ(x + step) − log Γ(x), for positive x, accurate however small the step is beside x.</summary>
    public static double LogGammaRatio(double x, double step)
    {
        if (!(x > 0))
        {
            return double.NaN;
        }

        double ratio = 0;
        for (; x < AsymptoticFrom; x++)
        {
            ratio -= Log1p(step / x);
        }

        // Stirling's series at both arguments, differenced term by term.
        double growth = Log1p(step / x), power = 1 / x;
        for (int k = 1; k <= Bernoulli.Length; k++, power /= x * x)
        {
            ratio += StirlingCoefficient(k) * power * Expm1((1 - 2 * k) * growth);
        }

        return ratio + (x - 0.5) * growth + step * (Math.Log(x + step) - 1);
    }

    private static double StirlingCoefficient(int k) => Bernoulli[k - 1] / (2 * k * (2 * k - 1));
}
