using static BayesGlm.Families.Densities.CountDensity;

namespace BayesGlm.Families;

/// <summary>A Tweedie amount with a power between 1 and 2: the sum of a Poisson number of gamma claims.</summary>
internal sealed class CompoundPoissonLaw(double power) : IResponseLaw
{
    /// <summary>The saddlepoint density errs by about 1 / claims. From here the series does no better.</summary>
    private const double CountlessClaims = 1e12;

    /// <summary>That of one claim.</summary>
    private readonly double shape = (2 - power) / (power - 1);

    public double Draw(RandomStream random, double location, double precision, double size)
    {
        double expected = Math.Exp(LogClaims(location, precision)), claims = random.Poisson(expected);
        return claims == 0 ? 0
            : random.Gamma(Math.Exp(location) * (double.IsInfinity(claims) ? 1 : claims / expected), claims * shape);
    }

    /// <summary>A series in the number of claims, summed from its largest terms (Dunn and Smyth, 2005).</summary>
    public double LogPeak(double response, double precision, double size)
    {
        if (response == 0)
        {
            return 0;
        }

        double logAmount = Math.Log(response), logClaims = LogClaims(logAmount, precision);
        double expected = Math.Exp(logClaims);
        if (!(expected < CountlessClaims))
        {
            return (Math.Log(precision / Math.Tau) - (power * logAmount)) / 2;
        }

        // The terms change smoothly over this many counts, so one in each stride stands for them all.
        double stride = Math.Max(1, Math.Floor(Math.Sqrt(expected / (1 + shape)) / 4));
        double start = Math.Max(1, Math.Floor(expected)), largest = Math.Max(LogTerm(start), LogTerm(start + 1));
        return largest + Math.Log(stride * (Sum(start, -stride) + Sum(start + stride, stride))) - logAmount;

        double LogTerm(double claims) => Peak(claims) + Peak(claims * shape) + Math.Log(claims * shape)
            - ((1 + shape) * CountDensity.Fall(claims, logClaims));

        double Sum(double first, double step)
        {
            double sum = 0;
            for (double claims = first, term = 1; claims >= 1 && term > 1e-17; claims += step)
            {
                term = Math.Exp(LogTerm(claims) - largest);
                sum += term;
            }

            return sum;
        }
    }

    public double Fall(double response, double location, double precision, double size)
    {
        if (response == 0)
        {
            return Math.Exp(LogClaims(location, precision));
        }

        double logAmount = Math.Log(response), logRatio = location - logAmount;
        return Math.Exp(LogClaims(logAmount, precision))
            * (Special.Expm1MinusX((2 - power) * logRatio) + (shape * Special.Expm1MinusX((1 - power) * logRatio)));
    }

    /// <summary>The log of the expected number of claims.</summary>
    private double LogClaims(double logMean, double precision) =>
        ((2 - power) * logMean) + Math.Log(precision / (2 - power));
}
