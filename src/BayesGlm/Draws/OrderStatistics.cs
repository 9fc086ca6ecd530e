namespace BayesGlm.Draws;

/// <summary>
/// Quantiles and intervals of sorted draws. Draws may be infinite; a NaN, which sorts first, makes the answer NaN.
/// </summary>
internal static class OrderStatistics
{
    public static double[] Sorted(ReadOnlySpan<double> draws)
    {
        double[] sorted = draws.ToArray();
        Array.Sort(sorted);
        return sorted;
    }

    /// <summary>Interpolates linearly between draws, as R's default (type 7) does.</summary>
    public static double Quantile(ReadOnlySpan<double> sorted, double probability)
    {
        if (double.IsNaN(sorted[0]))
        {
            return double.NaN;
        }

        double position = probability * (sorted.Length - 1);
        int below = (int)position;
        double fraction = position - below;
        return fraction == 0 || sorted[below] == sorted[below + 1]
            ? sorted[below]
            : (1 - fraction) * sorted[below] + fraction * sorted[below + 1];
    }

    public static Interval Central(ReadOnlySpan<double> sorted, double level)
    {
        double tail = Interval.TailOf(level);
        return new(Quantile(sorted, tail), Quantile(sorted, 1 - tail));
    }

    /// <summary>The shortest interval between two draws that spans a share of them, as coda's HPDinterval.</summary>
    public static Interval Shortest(ReadOnlySpan<double> sorted, double level)
    {
        _ = Interval.TailOf(level);
        if (double.IsNaN(sorted[0]))
        {
            return new(double.NaN, double.NaN);
        }

        int span = Math.Min(Math.Max((int)Math.Round(level * sorted.Length), 1), sorted.Length - 1);
        int best = -1;
        double leastWidth = double.PositiveInfinity;
        for (int first = 0; first + span < sorted.Length; first++)
        {
            double width = sorted[first + span] == sorted[first] ? 0 : sorted[first + span] - sorted[first];
            if (width < leastWidth)
            {
                (best, leastWidth) = (first, width);
            }
        }

        // Where every candidate is infinitely long, none is shortest.
        return best < 0 ? Central(sorted, level) : new(sorted[best], sorted[best + span]);
    }
}
