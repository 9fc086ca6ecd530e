namespace BayesGlm.Fitting.Penalised;

/// <summary>
/// Hastens the search for a positive number that a map leaves as it is, by secants in its logarithm. Plain turns can
/// crawl, as when a larger size frees more coefficients, whose closer fit asks for a larger size.
/// </summary>
internal sealed class FixedPoint
{
    /// <summary>The relative change at which a number has settled.</summary>
    private const double Settled = 1e-9;

    /// <summary>A secant is worth at most so many plain turns, and reaches at most so far beyond one.</summary>
    private const double MostTurns = 20, MostReach = 0.5;

    private (double Log, double Change) last = (double.NaN, double.NaN);

    public static bool HasSettled(double value, double image) =>
        image == value || Math.Abs((image / value) - 1) < Settled;

    /// <summary>The value to try after one whose image is known.</summary>
    public double Next(double value, double image)
    {
        (double log, double change) = (Math.Log(value), Math.Log(image / value));
        double slope = (change - last.Change) / (log - last.Log), reach = Math.Max(Math.Abs(change), MostReach);
        last = (log, change);
        return double.IsFinite(slope)
            ? value * Math.Exp(Math.Clamp(change / Math.Max(-slope, 1 / MostTurns), -reach, reach))
            : image;
    }
}
