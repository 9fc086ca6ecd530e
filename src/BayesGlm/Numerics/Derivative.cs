namespace BayesGlm.Numerics;

/// <summary>
/// Slopes of functions of unknown scale, where the fixed steps of Math.NET would cross a pole or drown in rounding.
/// </summary>
internal static class Derivative
{
    private const int MostHalvings = 60;

    /// <summary>A step below this share of x is lost in rounding, and would make a jump look flat.</summary>
    private const double Finest = 1e-11;

    /// <summary>
    /// Estimates this close are exact for any purpose; if none come within <see cref="Usable"/>, there is no slope.
    /// </summary>
    private const double Settled = 1e-10, Usable = 1e-4;

    /// <summary>
    /// How much shorter the step of a second look is. It is irrational, so that no period can divide both steps.
    /// </summary>
    private const double Closer = 300 * Math.PI;

    /// <summary>The slope at x, from steps of at most the given size; NaN at a jump or the domain's edge.</summary>
    public static double At(Func<double, double> function, double x, double step)
    {
        // Estimates from long steps can agree and be wrong: the steps may be whole periods, or reach past all that
        // changes.
        double slope = Extrapolate(function, x, step);
        double near = step / Closer, above = function(x + near), below = function(x - near);
        double nearSlope = (above - below) / (2 * near);
        double rounding = 1e-13 * (Math.Abs(above) + Math.Abs(below)) / near;
        if (double.IsNaN(slope) || Math.Abs(nearSlope - slope) <= rounding + (Usable * Math.Abs(slope)))
        {
            return slope;
        }

        // Short steps that give no slope, or 0, have met the function's own rounding.
        double closer = Extrapolate(function, x, near);
        return Math.Abs(closer) > rounding && Math.Abs(closer - slope) > 0.1 * Math.Abs(closer) ? closer : slope;
    }

    /// <summary>
    /// Richardson's extrapolation of central differences. The step halves until two estimates agree; NaN if none do.
    /// </summary>
    private static double Extrapolate(Func<double, double> function, double x, double step)
    {
        double best = double.NaN, leastGap = Usable, lastDifference = double.NaN, last = double.NaN;
        for (int i = 0; i < MostHalvings && step > Finest * Math.Abs(x); i++, step /= 2)
        {
            double high = x + step, low = x - step, above = function(high), below = function(low);
            double difference = (above - below) / (high - low);
            double estimate = difference + ((difference - lastDifference) / 3);
            double rounding = 1e-15 * (Math.Abs(above) + Math.Abs(below)) / step;
            double change = Math.Abs(estimate - last);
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
