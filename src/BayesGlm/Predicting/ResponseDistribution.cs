using BayesGlm.Families;
using BayesGlm.Inference;
using BayesGlm.Numerics;
using MathNet.Numerics;

namespace BayesGlm.Predicting;

/// <summary>
/// The distribution of a response about its mean. A precision w divides the variance: an amount then has dispersion φ / w,
/// and a count is w times the response, as a binomial's successes are its trials times its proportion.
/// </summary>
internal sealed class ResponseDistribution
{
    /// <summary>
    /// A response made of n independent parts is normal, after a correction for skewness, to about 1 / n of its tails. The first
    /// number of parts is enough for an interval, and from the second the sums that are exact would stall in rounding.
    /// </summary>
    private const double ManyParts = 1e5, CountlessParts = 1e13;

    private readonly Family family;
    private readonly double dispersion;

    /// <summary>Throws if the fit has no distribution. The message begins with the name of the work that needs one.</summary>
    public ResponseDistribution(FitState fit, string work)
    {
        (family, dispersion) = (fit.Model.Family, fit.Dispersion);
        string? lack = family switch
        {
            { IsMultinomial: true } => "the categories of a multinomial have no order",
            { HasUnitDispersion: true } when fit.Model.Dispersion is not { Kind: DispersionKind.Fixed, Value: 1 } =>
                $"the {family.Name} family has none unless its dispersion is fixed at 1",
            { HasUnitDispersion: true } => null,
            { Kind: FamilyKind.QuasiPoisson or FamilyKind.QuasiBinomial or FamilyKind.Quadratic } or { VarianceFunction.Power: 1 or (> 2 and not 3) } =>
                $"the {family.Name} family gives only a mean and a variance",
            _ => null,
        };
        if (lack is not null)
        {
            throw GlmException.Of($"{work} need a distribution of the response, and {lack}. Use a family that has one, such as the negative binomial for overdispersed counts.");
        }

        if (!(dispersion > 0))
        {
            throw GlmException.Of($"{work} need a distribution of the response, and the fit is exact, with a dispersion of 0. Drop terms, or fix the dispersion.");
        }
    }

    public bool IsCount => family.HasUnitDispersion;

    public bool IsNormal => family.VarianceFunction.Shape == VarianceShape.Normal;

    /// <summary>The standard deviation of the response.</summary>
    public double Spread(double mean, double precision) => Math.Sqrt(dispersion * (IsNormal ? family.Variance(0) : family.Variance(mean)) / precision);

    /// <summary>The probability of at most this count or amount, and of more.</summary>
    public TailAreas AtMost(double value, double mean, double precision) => AtMost(value, mean, precision, CountlessParts, 0);

    /// <summary>The same with bounded work, for tails that need not be known beyond a tolerance.</summary>
    public TailAreas RoughlyAtMost(double value, double mean, double precision, double tolerance) => AtMost(value, mean, precision, ManyParts, tolerance);

    /// <summary>The probability of less than this count or amount, and of at least as much.</summary>
    public TailAreas Below(double value, double mean, double precision) =>
        IsCount ? AtMost(value - 1, mean, precision) : value == 0 && !IsNormal ? new(0, 1) : AtMost(value, mean, precision);

    private static TailAreas Normal(double z) => new(Tails.NormalLower(z), Tails.NormalLower(-z));

    /// <summary>The cube root of Wilson and Hilferty (1931), which makes a slightly skewed variable normal.</summary>
    private static TailAreas NearlyNormal(double z, double skewness) => skewness == 0
        ? Normal(z)
        : Normal((6 / skewness * Special.Expm1(Special.Log1p(Math.Max(skewness * z / 2, -1)) / 3)) + (skewness / 6));

    /// <summary>Φ(a) + exp(2 / φμ) Φ(−b). The second term is the density at a times Mills' ratio at b, which does not overflow.</summary>
    private static TailAreas InverseGaussian(double value, double mean, double dispersion)
    {
        double root = Math.Sqrt(dispersion * value), a = ((value / mean) - 1) / root, b = ((value / mean) + 1) / root, small = 1 / (b * b);
        double extra = b < 35
            ? Math.Exp(2 / (dispersion * mean)) * Tails.NormalLower(-b)
            : Math.Exp(-a * a / 2) / (Constants.Sqrt2Pi * b) * (1 - (small * (1 - (3 * small * (1 - (5 * small * (1 - (7 * small))))))));
        return new(Tails.NormalLower(a) + extra, Math.Max(Tails.NormalLower(-a) - extra, 0));
    }

    /// <summary>A Tweedie amount with a power between 1 and 2 is the sum of a Poisson number of gamma amounts.</summary>
    private static TailAreas CompoundPoisson(double value, double mean, double dispersion, double power, double tolerance)
    {
        double rate = Math.Pow(mean, 2 - power) / (dispersion * (2 - power)), shape = (2 - power) / (power - 1);
        if (value == 0 || rate == 0)
        {
            return TailAreas.FromLogLower(-rate);
        }

        // By Chernoff's bound, a tail is less than exp(−deviance / 2φ).
        double ratio = value / mean, exponent = rate * (1 + (shape * ratio) - ((1 + shape) * Math.Pow(ratio, 2 - power)));
        if (!(Math.Exp(-exponent) > tolerance / 10))
        {
            return TailAreas.FromLower(ratio < 1 ? 0 : 1);
        }

        // The terms change smoothly over this many counts, so one in each stride stands for them all.
        double stride = Math.Max(1, Math.Floor(Math.Sqrt(rate / (1 + shape)) / 4)), x = ratio * rate * shape;
        double lower = Math.Exp(-rate), upper = 0, start = Math.Ceiling(rate);
        Add(start, stride);
        Add(start - stride, -stride);
        return new(lower, upper);

        void Add(double first, double step)
        {
            for (double count = first; count >= 1; count += step)
            {
                double weight = stride * IncompleteIntegrals.LogScaleGammaDensity(rate, count) / count;
                TailAreas areas = IncompleteIntegrals.Gamma(x, count * shape);
                (lower, upper) = (lower + (weight * areas.Lower), upper + (weight * areas.Upper));
                if (!(weight > Math.Max(1e-15 * (step > 0 ? upper : lower), tolerance / 100)))
                {
                    break;
                }
            }
        }
    }

    private TailAreas AtMost(double value, double mean, double precision, double enoughParts, double tolerance)
    {
        double scaled = dispersion / precision, expected = mean * precision, size = (family.Size ?? 0) * precision;
        VarianceFunction variance = family.VarianceFunction;

        // Only the inverse Gaussian keeps a distribution as its mean goes to infinity.
        if (double.IsInfinity(value) || (double.IsInfinity(expected) && variance.Power != 3))
        {
            return TailAreas.FromLower(value >= expected ? 1 : 0);
        }

        if (IsNormal)
        {
            return Normal((value - mean) / Math.Sqrt(scaled));
        }

        if (value < 0 || mean == 0)
        {
            return TailAreas.FromLower(value < 0 ? 0 : 1);
        }

        (double parts, double skew) = variance.Shape switch
        {
            VarianceShape.Binomial => (expected * (1 - mean), 1 - (2 * mean)),
            VarianceShape.Poisson => (expected, 1),
            VarianceShape.Geometric => (1 / ((1 / expected) + (1 / size)), 2 - (1 / (1 + (expected / size)))),
            VarianceShape.Gamma => (1 / scaled, 2),
            _ => (Math.Pow(mean, 2 - variance.Power) / scaled, variance.Power),
        };
        if (parts > enoughParts)
        {
            double excess = IsCount ? ((value + 0.5) / expected) - 1 : (value / mean) - 1;
            return NearlyNormal(excess * Math.Sqrt(parts) / (family.IsBinomial ? 1 - mean : 1), skew / Math.Sqrt(parts));
        }

        return variance.Shape switch
        {
            VarianceShape.Binomial => value >= precision ? new(1, 0) : IncompleteIntegrals.Beta(1 - mean, mean, precision - value, value + 1),
            VarianceShape.Poisson => IncompleteIntegrals.Gamma(expected, value + 1).Mirrored,
            VarianceShape.Geometric => IncompleteIntegrals.Beta(size / (size + expected), expected / (size + expected), size, value + 1),
            VarianceShape.Gamma => IncompleteIntegrals.Gamma(value / mean / scaled, 1 / scaled),
            _ => variance.Power == 3 ? InverseGaussian(value, mean, scaled) : CompoundPoisson(value, mean, scaled, variance.Power, tolerance),
        };
    }
}
