using MathNet.Numerics;

namespace BayesGlm.Families.Densities;

/// <summary>
/// The log probability of a count, as its peak less a fall (Loader, 2000). Neither part cancels, however large the
/// count, and both continue to counts that are not whole.
/// </summary>
internal static class CountDensity
{
    private static readonly double[] SmallPeaks = [0, .. Enumerable.Range(1, 255).Select(count => PeakAbove(count))];

    /// <summary>The log of the Poisson probability of a count at that same mean.</summary>
    [MethodImpl(Lanes.Inline)]
    public static double Peak(double count)
    {
        int whole = double.ConvertToIntegerNative<int>(count);
        return whole == count && (uint)whole < SmallPeaks.Length ? SmallPeaks[whole] : PeakAbove(count);
    }

    /// <summary>The sum of the peaks of many counts. The small whole ones are tallied first.</summary>
    [MethodImpl(Lanes.Kernel)]
    public static double SumOfPeaks(double[] counts)
    {
        Span<int> tally = stackalloc int[SmallPeaks.Length];
        double sum = 0;
        foreach (double count in counts)
        {
            int whole = double.ConvertToIntegerNative<int>(count);
            if (whole == count && (uint)whole < (uint)tally.Length)
            {
                tally[whole]++;
            }
            else
            {
                sum += PeakAbove(count);
            }
        }

        for (int whole = 0; whole < tally.Length; whole++)
        {
            sum += tally[whole] * SmallPeaks[whole];
        }

        return sum;
    }

    /// <summary>The log of the binomial probability of two counts at their own shares.</summary>
    public static double Peak(double count, double others) => Peak(count) + Peak(others) - Peak(count + others);

    /// <summary>How far a Poisson count lies below its peak.</summary>
    public static double Fall(double count, double logMean) =>
        count == 0 ? Math.Exp(logMean) : count * Special.Expm1MinusX(logMean - Math.Log(count));

    /// <summary>How far a binomial count, with the others of its trials, lies below its peak.</summary>
    public static double Fall(double count, double others, double logit)
    {
        double logLikelier = -Special.Log1p(Math.Exp(-Math.Abs(logit)));
        double logShare = logLikelier + Math.Min(logit, 0), logRest = logLikelier - Math.Max(logit, 0);
        return count + others == 0 ? 0
            : count == 0 ? -others * logRest
            : others == 0 ? -count * logShare
            : FallOfShare(count, others, logShare) + FallOfShare(others, count, logRest);
    }

    /// <summary>One outcome's part in the fall of a multinomial.</summary>
    public static double FallOfShare(double count, double others, double logProbability) => count == 0
        ? others * Math.Exp(logProbability)
        : count * Special.Expm1MinusX(logProbability + Special.Log1p(others / count));

    private static double PeakAbove(double count) =>
        -Special.StirlingError(count) - (Math.Log(count) / 2) - Constants.LogSqrt2Pi;
}
