namespace BayesGlm.Families;

/// <summary>What <see cref="ResponseLaw"/> does for a multinomial, from the log odds of its categories.</summary>
internal static class MultinomialLaw
{
    /// <summary>Draws at every place, given the trials of each or one number for all.</summary>
    public static void Draw(double[][] linear, ReadOnlySpan<double> trials, RandomStream random)
    {
        for (int i = 0; i < linear[0].Length; i++)
        {
            Draw(linear, i, trials[trials.Length == 1 ? 0 : i], random);
        }
    }

    /// <summary>Each category takes a binomial share of the trials that the earlier ones have left.</summary>
    private static void Draw(double[][] linear, int draw, double trials, RandomStream random)
    {
        Span<double> odds = stackalloc double[linear.Length], later = stackalloc double[linear.Length];
        BelowLargest(linear, draw, odds);
        double sum = 0;
        for (int h = odds.Length - 1; h >= 0; h--)
        {
            (odds[h], later[h]) = (Math.Exp(odds[h]), sum);
            sum += odds[h];
        }

        double left = double.IsNaN(sum) ? sum : trials;
        for (int h = 0; h < odds.Length; h++)
        {
            linear[h][draw] = left == 0 || later[h] == 0 ? left : random.Binomial(left, odds[h] / later[h]);
            left -= linear[h][draw];
        }
    }

    public static void LogDensities(ReadOnlySpan<double> counts, double[][] linear, Span<double> destination)
    {
        double trials = Vectors.Sum(counts), peak = -CountDensity.Peak(trials);
        foreach (double count in counts)
        {
            peak += CountDensity.Peak(count);
        }

        Span<double> logOdds = stackalloc double[linear.Length];
        for (int draw = 0; draw < linear[0].Length; draw++)
        {
            BelowLargest(linear, draw, logOdds);
            double sum = 0, fall = 0;
            foreach (double each in logOdds)
            {
                sum += Math.Exp(each);
            }

            double logSum = Math.Log(sum);
            for (int h = 0; h < counts.Length; h++)
            {
                fall += CountDensity.FallOfShare(counts[h], trials - counts[h], logOdds[h] - logSum);
            }

            destination[draw] = peak - fall;
        }
    }

    /// <summary>One draw's log odds against its likeliest category. An infinite one takes all.</summary>
    private static void BelowLargest(double[][] linear, int draw, Span<double> logOdds)
    {
        double largest = double.NegativeInfinity;
        foreach (double[] category in linear)
        {
            largest = Math.Max(largest, category[draw]);
        }

        for (int h = 0; h < logOdds.Length; h++)
        {
            logOdds[h] = linear[h][draw] == largest ? 0 : linear[h][draw] - largest;
        }
    }
}
