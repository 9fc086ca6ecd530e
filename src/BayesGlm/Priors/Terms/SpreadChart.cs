namespace BayesGlm.Priors.Terms;

/// <summary>
/// The log of a spread, less that at the mode, from a parameter that is free to be anything. Near the mode and above it
/// they are the same. Below, where a likelihood levels off, the log has a tail so long that a chain would linger there,
/// so the parameter covers it ever faster, and has a tail like a normal's.
/// </summary>
/// <param name="Log">That log.</param>
/// <param name="Speed">Its slope in the parameter, which is the Jacobian.</param>
/// <param name="OfLogSpeed">The slope of the log of that.</param>
internal readonly record struct SpreadChart(double Log, double Speed, double OfLogSpeed)
{
    private const double Knee = -1;

    [MethodImpl(Lanes.Hot)]
    public static SpreadChart At(double parameter)
    {
        double below = 2 * (Knee - parameter), share = Special.Logistic(below);
        double depth = (Math.Max(below, 0) + Special.Log1p(Math.Exp(-Math.Abs(below)))) / 2;
        double speed = 1 + (2 * depth * share), bend = -2 * share * (share + (2 * depth * (1 - share)));
        return new(parameter - (depth * depth), speed, bend / speed);
    }

    /// <summary>
    /// The slope in the parameter of a density with its Jacobian, from the density's slope in the log.
    /// </summary>
    public double Slope(double ofLog) => (ofLog * Speed) + OfLogSpeed;
}
