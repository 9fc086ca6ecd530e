using System.Collections.Concurrent;

namespace BayesGlm.Priors.Beliefs;

/// <summary>
/// Finds κ and λ under a power variance: the stated spread fixes the shape, and the stated mean or limit the scale.
/// </summary>
internal static class PowerElicitation
{
    private const int MostRemembered = 10_000;

    /// <summary>
    /// A shape takes milliseconds to find, and the beliefs at a data set's rows mostly differ only in scale.
    /// </summary>
    private static readonly ConcurrentDictionary<(double Power, double Spread, double? Tail), Found> Remembered = [];

    public static ConjugateParameters FromStandardDeviation(double power, double mean, double deviation)
    {
        if (power is > 2 and <= 3)
        {
            throw new GlmException("Under this variance every conjugate prior has an infinite standard deviation. "
                + "State limits with Belief.Between or Belief.MeanAndRatio, or a size with Belief.MeanAndSize.");
        }

        double variation = deviation / mean;
        Found found = Remember((power, variation, null), () =>
        {
            double widest = Math.Exp(PowerConjugate.OfConcentration(power, 0).LogVariation);
            return variation < widest
                ? new(Search(power, shape => shape.LogVariation, Math.Log(variation), variation))
                : throw GlmException.Of(
                    $"Under this variance the standard deviation must be below {widest:G6} times the mean.",
                    $"State a smaller one.");
        });
        return WithMean(found, mean);
    }

    public static ConjugateParameters FromLimits(double power, double lower, double upper, double tail)
    {
        double logRatio = upper < 2 * lower
            ? Special.Log1p((upper - lower) / lower)
            : Math.Log(upper) - Math.Log(lower);
        Found found = WithLogRatio(power, logRatio, tail);
        return found.Shape.Scaled(Math.Log(lower) - found.LogLowerLimit) ?? throw Elicitation.OutOfReach();
    }

    public static ConjugateParameters FromRatio(double power, double mean, double ratio, double tail) =>
        WithMean(WithLogRatio(power, Math.Log(ratio), tail), mean);

    private static ConjugateParameters WithMean(Found found, double mean) =>
        found.Shape.Scaled(Math.Log(mean) - found.LogExpectation) ?? throw Elicitation.OutOfReach();

    private static Found WithLogRatio(double power, double logRatio, double tail) =>
        Remember((power, logRatio, tail), () => SearchLogRatio(power, logRatio, tail));

    private static Found SearchLogRatio(double power, double logRatio, double tail)
    {
        double LogRatio(PowerConjugate shape) =>
            shape.LogQuantile(TailAreas.FromUpper(tail)) - shape.LogQuantile(TailAreas.FromLower(tail));

        double widest = LogRatio(PowerConjugate.OfConcentration(power, 0));
        if (logRatio >= widest)
        {
            throw Elicitation.TooWide(widest);
        }

        double deviation = logRatio / (2 * Quantiles.NormalUpper(tail));
        PowerConjugate shape = Search(power, shape => Math.Log(LogRatio(shape)), Math.Log(logRatio), deviation);
        return new(shape) { LogLowerLimit = shape.LogQuantile(TailAreas.FromLower(tail)) };
    }

    /// <summary>
    /// The shape at which the log of a spread has a value. The search starts from a normal log μ of some deviation.
    /// </summary>
    private static PowerConjugate Search(
        double power, Func<PowerConjugate, double> logSpread, double wanted, double deviation)
    {
        PowerConjugate At(double logConcentration) => PowerConjugate.OfConcentration(power, Math.Exp(logConcentration));

        PowerConjugate shape = At(RisingRoot.Find(log => wanted - logSpread(At(log)), -2 * Math.Log(deviation), 1));
        return Math.Abs(logSpread(shape) - wanted) < Elicitation.Accuracy ? shape : throw Elicitation.OutOfReach();
    }

    private static Found Remember((double Power, double Spread, double? Tail) key, Func<Found> find)
    {
        if (Remembered.TryGetValue(key, out Found? known))
        {
            return known;
        }

        if (Remembered.Count >= MostRemembered)
        {
            Remembered.Clear();
        }

        return Remembered[key] = find();
    }

    /// <summary>A shape, with the places in it that a scale is measured from.</summary>
    private sealed record Found(PowerConjugate Shape)
    {
        public double LogExpectation { get; } = Shape.LogExpectation;

        public double LogLowerLimit { get; init; }
    }
}
