namespace BayesGlm.Predicting;

/// <summary>Makes Wald intervals for linear predictors, and carries them to the means if it is given the way.</summary>
internal sealed class LinkScale(double degreesOfFreedom, MeanFunction? toMean)
{
    /// <summary>
    /// A quantile of t costs more than all the rest, and every row asks for the same. Threads swap the pair whole.
    /// </summary>
    private Quantile? last;

    public Interval Interval(double linear, double error, double level)
    {
        Quantile? known = last;
        if (known?.Level != level)
        {
            last = known = new(level, Quantiles.StudentUpper(BayesGlm.Interval.TailOf(level), degreesOfFreedom));
        }

        double low = linear - (known.Value * error), high = linear + (known.Value * error);
        if (toMean is null)
        {
            return new(low, high);
        }

        if (double.IsNaN(low) || !toMean.PredictorRange.Contains(linear))
        {
            return new(double.NaN, double.NaN);
        }

        double first = toMean.MeanOrLimit(low), second = toMean.MeanOrLimit(high);
        (double lower, double upper) = toMean.IsDecreasing ? (second, first) : (first, second);

        // Limits in the wrong order lie on both sides of the inverse link's pole.
        return toMean.IsDecreasing && lower > upper ? toMean.MeanRange : new(lower, upper);
    }

    private sealed record Quantile(double Level, double Value);
}
