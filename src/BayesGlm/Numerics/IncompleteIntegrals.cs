using MathNet.Numerics;

namespace BayesGlm.Numerics;

/// <summary>The regularised incomplete gamma and beta functions, with both tails accurate for any shapes.</summary>
internal static class IncompleteIntegrals
{
    private const double Precision = 2e-16;

    /// <summary>The series need about √shape terms; above this shape an expansion in 1/shape is as accurate.</summary>
    private const double HugeShape = 1e7;

    /// <summary>The tails of a unit-rate gamma distribution at x.</summary>
    public static TailAreas Gamma(double x, double shape)
    {
        if (double.IsNaN(x) || !(shape > 0 && double.IsFinite(shape)))
        {
            return TailAreas.Undefined;
        }

        if (x <= 0 || double.IsInfinity(x))
        {
            return TailAreas.FromLower(x <= 0 ? 0 : 1);
        }

        if (shape > HugeShape)
        {
            return GammaOfHugeShape(x, shape);
        }

        if (x >= shape + 1)
        {
            double fraction = ContinuedFraction(x - shape + 1, n => (n * (shape - n), x - shape + 1 + 2 * n));
            return TailAreas.FromUpper(LogScaleGammaDensity(x, shape) / fraction);
        }

        if (shape < 1)
        {
            double rest = Series(shape, n => -x / n);
            return TailAreas.FromLogLower(shape * Math.Log(x) - Special.LogGammaRatio(1, shape) + Special.Log1p(rest));
        }

        double sum = 1;
        for (double term = 1, n = 1; term > Precision * sum / n; n++)
        {
            term *= x / (shape + n);
            sum += term;
        }

        return TailAreas.FromLower(LogScaleGammaDensity(x, shape) * sum / shape);
    }

    /// <summary>The tails of a beta distribution at x, where y is 1 − x to full relative accuracy.</summary>
    public static TailAreas Beta(double x, double y, double a, double b)
    {
        if (double.IsNaN(x + y) || !(a > 0 && b > 0 && double.IsFinite(a + b)))
        {
            return TailAreas.Undefined;
        }

        if (x <= 0 || y <= 0)
        {
            return TailAreas.FromLower(x <= 0 ? 0 : 1);
        }

        return (a + 1) * y < (b + 1) * x ? BetaBelowCentre(y, x, b, a).Mirrored : BetaBelowCentre(x, y, a, b);
    }

    /// <summary>xᵃ e⁻ˣ/Γ(a): the density of the log of a gamma variable.</summary>
    public static double LogScaleGammaDensity(double x, double shape) =>
        Math.Sqrt(shape / Math.Tau) * Math.Exp(-Special.StirlingError(shape) - Divergence(shape, x, x - shape));

    /// <summary>xᵃ yᵇ/B(a, b): the density of the logit of a beta variable.</summary>
    public static double LogitScaleBetaDensity(double x, double y, double a, double b)
    {
        double size = a + b, excess = b * x - a * y;
        double stirling = Special.StirlingError(size) - Special.StirlingError(a) - Special.StirlingError(b);
        return Math.Sqrt(a / size * b / Math.Tau)
            * Math.Exp(stirling - Divergence(a, size * x, excess) - Divergence(b, size * y, -excess));
    }

    private static TailAreas BetaBelowCentre(double x, double y, double a, double b)
    {
        if (a < 1)
        {
            // Nearly all the mass may lie below x, so the upper tail has to come from a logarithm.
            double leading = a * Math.Log(x) + Special.LogGammaRatio(b, a) - Special.LogGammaRatio(1, a);
            return TailAreas.FromLogLower(leading + Special.Log1p(Series(a, n => (n - b) * x / n)));
        }

        // DiDonato and Morris (1992): written in ay − bx, the fraction does not cancel when x is near 1.
        double gap = a * y - b * x + 1;
        double fraction = ContinuedFraction(a * gap / (a + 1), n =>
        {
            double odd = a + 2 * n - 1, shared = n * (b - n) * x / odd;
            double numerator = (a + n - 1) / odd * (a + b + n - 1) * x * shared;
            double denominator = n + shared + ((a + n) / (odd + 2) * (gap + (n * (1 + y))));
            return (numerator, denominator);
        });
        return TailAreas.FromLower(LogitScaleBetaDensity(x, y, a, b) / fraction);
    }

    /// <summary>The leading term of Temme's (1979) uniform expansion.</summary>
    private static TailAreas GammaOfHugeShape(double x, double shape)
    {
        double divergence = Divergence(shape, x, x - shape), excess = (x - shape) / shape;
        double eta = Math.CopySign(Math.Sqrt(2 * divergence / shape), excess);
        double first = Math.Abs(eta) < 1e-3 ? -1.0 / 3 + eta * (1.0 / 12 - eta * 2 / 135) : 1 / excess - 1 / eta;
        double correction = (first - 1 / (540 * shape)) * Math.Exp(-divergence) / Math.Sqrt(Math.Tau * shape);
        double normal = SpecialFunctions.Erfc(Math.Sqrt(divergence)) / 2;
        return excess < 0 ? TailAreas.FromLower(normal - correction) : TailAreas.FromUpper(normal + correction);
    }

    /// <summary>a log(a/m) + m − a, given also the excess m − a, without cancellation when m is near a.</summary>
    private static double Divergence(double a, double m, double excess) =>
        Math.Abs(excess) < a / 2 ? a * Special.XMinusLog1p(excess / a) : excess + a * (Math.Log(a) - Math.Log(m));

    /// <summary>Σ tₙ a/(a + n) over n ≥ 1, where tₙ is the product of the first n ratios.</summary>
    private static double Series(double a, Func<double, double> ratio)
    {
        double sum = 0, term = 1;
        for (double n = 1; Math.Abs(term) > Precision * Math.Abs(sum); n++)
        {
            term *= ratio(n);
            sum += term / (a + n);
        }

        return a * sum;
    }

    /// <summary>b₀ + a₁/(b₁ + a₂/(b₂ + …)) by Lentz's method.</summary>
    private static double ContinuedFraction(double first, Func<double, (double Numerator, double Denominator)> term)
    {
        double value = first, forward = first, backward = 0, change = 0;
        for (double n = 1; Math.Abs(change - 1) > 4 * Precision; n++)
        {
            (double numerator, double denominator) = term(n);
            forward = denominator + numerator / forward;
            backward = 1 / (denominator + numerator * backward);
            change = forward * backward;
            value *= change;
        }

        return value;
    }
}
