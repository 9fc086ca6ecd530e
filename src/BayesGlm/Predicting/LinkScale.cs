using BayesGlm.Families;
using BayesGlm.Numerics;

namespace BayesGlm.Predicting;

/// <summary>Makes Wald intervals for linear predictors, and carries them to the means if it is given the way.</summary>
internal sealed class LinkScale(double degreesOfFreedom, MeanFunction? toMean)
{
    /// <summary>A quantile of t costs more than all the rest, and every row asks for the same. Threads swap the pair whole.</summary>
    private Tuple<double, double>? last;

    public Interval Interval(double linear, double error, double level)
    {
        Tuple<double, double> known = last is { } pair && pair.Item1 == level
            ? pair
            : last = new(level, Quantiles.StudentUpper(BayesGlm.Interval.TailOf(level), degreesOfFreedom));
        double low = linear - (known.Item2 * error), high = linear + (known.Item2 * error);
        if (toMean is null)
        {
            return new(low, high);
        }

        Interval range = toMean.PredictorRange;
        if (double.IsNaN(low) || !range.Contains(linear))
        {
            return new(double.NaN, double.NaN);
        }

        double first = low <= range.Lower ? toMean.Limit(-1) : toMean.Mean(low), second = high >= range.Upper ? toMean.Limit(1) : toMean.Mean(high);
        (double lower, double upper) = toMean.IsDecreasing ? (second, first) : (first, second);

        // Limits in the wrong order lie on both sides of the inverse link's pole.
        return toMean.IsDecreasing && lower > upper ? toMean.MeanRange : new(lower, upper);
    }
}
