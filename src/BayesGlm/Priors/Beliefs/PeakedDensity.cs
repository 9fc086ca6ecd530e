using MathNet.Numerics.Integration;

namespace BayesGlm.Priors.Beliefs;

/// <summary>A distribution on the whole line with one peak, at 0, whose integrals have no closed form.</summary>
/// <param name="logDensity">
/// The log of the density over that at the peak. It must keep its digits however narrow the peak is.
/// </param>
/// <param name="spread">Roughly the width of the peak.</param>
internal sealed class PeakedDensity(Func<double, double> logDensity, double spread)
{
    /// <summary>
    /// A panel's integral must agree to this share with the sum over its halves, which is then far more exact.
    /// </summary>
    private const double Agreement = 1e-9;

    /// <summary>
    /// The log of the integrand may fall by this across a panel, so that no cliff can hide beyond the last node.
    /// </summary>
    private const double MostFall = 20;

    /// <summary>The logs of the shares that are lost in a sum, and that no probability can hold.</summary>
    private const double Negligible = -40, Underflow = -800;

    private const int MostPanels = 10_000;

    private static readonly GaussLegendreRule Rule = new(0, 1, 12);

    private readonly double logWhole = LogIntegral(logDensity, 0, spread);

    public TailAreas Areas(double point) =>
        point < 0 ? TailAreas.FromLogLower(LogArea(point, -1)) : TailAreas.FromLogLower(LogArea(point, 1)).Mirrored;

    public double Quantile(TailAreas areas)
    {
        int side = areas.Lower < areas.Upper ? -1 : 1;
        double tail = Math.Min(areas.Lower, areas.Upper);
        if (tail == 0)
        {
            return side * double.PositiveInfinity;
        }

        double start = side * spread * Quantiles.NormalUpper(tail);
        return RisingRoot.Find(point => side * (Math.Log(tail) - LogSmallerArea(point)), start, spread / 2);

        // Integrals always run away from the peak, so on its far side the wanted area is the complement.
        double LogSmallerArea(double point) =>
            side * point >= 0 ? LogArea(point, side) : Math.Log(-Special.Expm1(LogArea(point, -side)));
    }

    /// <summary>
    /// The log of the expectation of a function, given by its log, that is smooth on each side of a point.
    /// </summary>
    public double LogExpectation(Func<double, double> logFunction, double split = 0) =>
        LogIntegral(point => logDensity(point) + logFunction(point), split, spread) - logWhole;

    public static double LogOfSum(double left, double right) =>
        double.IsInfinity(left)
            ? Math.Max(left, right)
            : Math.Max(left, right) + Special.Log1p(Math.Exp(-Math.Abs(left - right)));

    private double LogArea(double from, int direction) =>
        logDensity(from) is < Underflow and var negligible
            ? negligible
            : LogTail(logDensity, from, direction, spread) - logWhole;

    private static double LogIntegral(Func<double, double> logIntegrand, double split, double spread) =>
        LogOfSum(LogTail(logIntegrand, split, -1, spread), LogTail(logIntegrand, split, 1, spread));

    /// <summary>
    /// The log of the integral from a point to infinity. Panels double while they can, so a slow tail takes few.
    /// </summary>
    private static double LogTail(Func<double, double> logIntegrand, double from, int direction, double spread)
    {
        double width = Math.Min(2 * spread, 1), leastWidth = width / 4096;
        double atStart = logIntegrand(from), logTotal = double.NegativeInfinity;
        for (int panel = 0; panel < MostPanels; panel++)
        {
            double to = from + (direction * width), atEnd = logIntegrand(to);
            double level = Math.Max(Math.Max(atStart, atEnd), logTotal - Math.Log(width));
            bool isSmooth = atEnd > atStart - MostFall;
            double area = 0;
            if (isSmooth || width <= leastWidth)
            {
                double middle = (from + to) / 2;
                area = (MeanOver(logIntegrand, from, middle, level) + MeanOver(logIntegrand, middle, to, level)) / 2;
                isSmooth = Math.Abs(MeanOver(logIntegrand, from, to, level) - area) <= Agreement;
            }

            if (!isSmooth && width > leastWidth)
            {
                width /= 2;
                continue;
            }

            logTotal = LogOfSum(logTotal, level + Math.Log(area * width));
            if (!(atEnd + Math.Log(width) > logTotal + Negligible))
            {
                return logTotal;
            }

            (from, atStart, width) = (to, atEnd, 2 * width);
        }

        return double.NaN;
    }

    /// <summary>The mean of the integrand over a panel, in units whose log is the level.</summary>
    private static double MeanOver(Func<double, double> logIntegrand, double from, double to, double level)
    {
        double mean = 0;
        for (int node = 0; node < Rule.Order; node++)
        {
            double x = from + (Rule.GetAbscissa(node) * (to - from));
            mean += Rule.GetWeight(node) * Math.Exp(logIntegrand(x) - level);
        }

        return mean;
    }
}
