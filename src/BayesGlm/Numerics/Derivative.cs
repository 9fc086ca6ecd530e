namespace BayesGlm.Numerics;

/// <summary>Slopes of functions whose scale is unknown, where the fixed steps of Math.NET would cross a pole or drown in rounding.</summary>
internal static class Derivative
{
    private const int MostHalvings = 60;

    /// <summary>A step below this share of x is lost in rounding, and would make a jump look flat.</summary>
    private const double Finest = 1e-11;

    /// <summary>Two estimates this close are exact for any purpose, and two that never get as close as <see cref="Usable"/> show there is no slope.</summary>
    private const double Settled = 1e-10, Usable = 1e-4;

    /// <summary>
    /// The slope at x, by Richardson's extrapolation of central differences. The step halves until two estimates agree; where
    /// none do, as at a jump or at the edge of the domain, the slope is NaN.
    /// </summary>
    public static double At(Func<double, double> function, double x, double step)
    {
        double best = double.NaN, leastGap = Usable, lastDifference = double.NaN, last = double.NaN;
        for (int i = 0; i < MostHalvings && step > Finest * Math.Abs(x); i++, step /= 2)
        {
            double high = x + step, low = x - step, above = function(high), below = function(low);
            double difference = (above - below) / (high - low), estimate = difference + ((difference - lastDifference) / 3);
            double rounding = 1e-15 * (Math.Abs(above) + Math.Abs(below)) / step, change = Math.Abs(estimate - last);
            if (double.IsFinite(change) && change <= Math.Max(rounding, Settled * Math.Abs(estimate)))
            {
                return estimate;
            }

            if (change / Math.Abs(estimate) < leastGap)
            {
                (best, leastGap) = (estimate, change / Math.Abs(estimate));
            }
            else if (leastGap < Usable && change > 10 * leastGap * Math.Abs(best))
            {
                // Rounding inside the function has taken over.
                break;
            }

            (lastDifference, last) = (difference, estimate);
        }

        return best;
    }
}
