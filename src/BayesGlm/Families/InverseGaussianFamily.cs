using MathNet.Numerics;

namespace BayesGlm.Families;

internal sealed class InverseGaussianFamily()
    : AmountFamily("inverse Gaussian", VarianceFunction.OfPower(3), Link.InverseSquare, power: 3)
{
    public override (double Parts, double Skew) Summands(double mean, double precision) => (precision / mean, 3);

    /// <summary>
    /// Φ(a) + exp(2 / φμ) Φ(−b). That term is the density at a times Mills' ratio at b, which does not overflow.
    /// </summary>
    public override TailAreas AtMost(double value, double mean, double precision, double tolerance)
    {
        double root = Math.Sqrt(value / precision), ratio = value / mean;
        double a = (ratio - 1) / root, b = (ratio + 1) / root, small = 1 / (b * b);
        double series = 1 - (small * (1 - (3 * small * (1 - (5 * small * (1 - (7 * small)))))));
        double extra = b < 35
            ? Math.Exp(2 * precision / mean) * Tails.NormalLower(-b)
            : Math.Exp(-a * a / 2) / (Constants.Sqrt2Pi * b) * series;
        return new(Tails.NormalLower(a) + extra, Math.Max(Tails.NormalLower(-a) - extra, 0));
    }

    /// <summary>
    /// One of the two amounts whose scaled deviance is a χ² draw (Michael, Schucany and Haas, 1976). Written so, the
    /// smaller does not cancel, and has a limit at an infinite mean.
    /// </summary>
    public override double Draw(RandomStream random, double location, double precision, double size)
    {
        double z = random.Normal(), half = z * z / (2 * precision), mean = Math.Exp(location);
        double smaller = 1 / ((1 / mean) + half + (Math.Sqrt(half) * Math.Sqrt(half + (2 / mean))));
        return random.Uniform() * (mean + smaller) > mean ? mean * (mean / smaller) : smaller;
    }

    public override double Fall(double response, double location, double precision, double size)
    {
        double excess = Special.Expm1(Math.Log(response) - location);
        return precision * excess * excess / (2 * response);
    }
}
