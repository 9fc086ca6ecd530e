using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace BayesGlm.Draws;

/// <summary>
/// The R-hat and effective sample sizes of Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021), with the conventions
/// of R's posterior package. Draws are given chain after chain. The answer is NaN for draws that are constant, not
/// finite or too few.
/// </summary>
internal static class ChainDiagnostics
{
    private const int ShortestChain = 6;

    /// <summary>
    /// The worse of the split R-hats of the normal scores of the draws and of their distances from the median.
    /// </summary>
    public static double RHat(double[] draws, int chains, double median) => CanDiagnose(draws, chains)
        ? Math.Max(
            SplitRHat(NormalScores(Halves.Of(draws, chains))),
            SplitRHat(NormalScores(Halves.Of(Array.ConvertAll(draws, draw => Math.Abs(draw - median)), chains))))
        : double.NaN;

    public static double BulkSampleSize(double[] draws, int chains) =>
        CanDiagnose(draws, chains) ? SampleSize(NormalScores(Halves.Of(draws, chains))) : double.NaN;

    public static double MeanSampleSize(double[] draws, int chains) =>
        CanDiagnose(draws, chains) ? SampleSize(Halves.Of(draws, chains)) : double.NaN;

    /// <summary>That of the mean with the chains left whole, as R's loo has it. The draws are overwritten.</summary>
    public static double UnsplitSampleSize(double[] draws, int chains) =>
        CanDiagnose(draws, chains) ? SampleSize(new(draws, draws.Length / chains)) : double.NaN;

    public static double QuantileSampleSize(double[] draws, int chains, double quantile) =>
        CanDiagnose(draws, chains)
            ? MeanSampleSize(Array.ConvertAll(draws, draw => draw <= quantile ? 1.0 : 0), chains)
            : double.NaN;

    /// <summary>The autocovariance of a series with mean 0, with the length as divisor.</summary>
    public static double Autocovariance(ReadOnlySpan<double> centred, int lag) =>
        Vectors.Dot(centred[lag..], centred[..^lag]) / centred.Length;

    public static bool Varies(ReadOnlySpan<double> draws) =>
        TensorPrimitives.Max(draws) - TensorPrimitives.Min(draws) is > 0 and < double.PositiveInfinity;

    private static bool CanDiagnose(double[] draws, int chains) =>
        draws.Length / chains >= ShortestChain && Varies(draws);

    private static double SplitRHat(Halves halves)
    {
        (double within, double pooled) = halves.Centre();
        return Math.Sqrt(pooled / within);
    }

    /// <summary>
    /// Sums the autocorrelations in pairs, while the pairs are positive, and never lets them rise (Geyer, 1992).
    /// </summary>
    private static double SampleSize(Halves halves)
    {
        (double within, double pooled) = halves.Centre();
        double Correlation(int lag) => 1 - (within - halves.MeanAutocovariance(lag)) / pooled;

        double even = 1, pair = even + Correlation(1), ceiling = pair, sum = 0;
        int lag = 0;
        while (lag < halves.Length - 5 && pair > 0)
        {
            ceiling = Math.Min(ceiling, pair);
            sum += ceiling;
            lag += 2;
            even = Correlation(lag);
            pair = even + Correlation(lag + 1);
        }

        double time = lag == 0 ? 2 : 2 * sum - 1 + (pair >= 0 || even > 0 ? even : 0);
        int count = halves.Values.Length;
        return pooled > 0 ? count / Math.Max(time, 1 / Math.Log10(count)) : double.NaN;
    }

    /// <summary>Replaces each value by Blom's normal score of its rank. Ties share their mean rank.</summary>
    private static Halves NormalScores(Halves halves)
    {
        double[] sorted = [.. halves.Values];
        int[] origins = [.. Enumerable.Range(0, sorted.Length)];
        Array.Sort(sorted, origins);
        for (int first = 0, end = 0; first < sorted.Length; first = end)
        {
            while (end < sorted.Length && sorted[end] == sorted[first])
            {
                end++;
            }

            double rank = (first + 1.0 + end) / 2;
            double score = Normal.InvCDF(0, 1, (rank - 0.375) / (sorted.Length + 0.25));
            foreach (int origin in origins.AsSpan(first..end))
            {
                halves.Values[origin] = score;
            }
        }

        return halves;
    }

    /// <summary>
    /// A copy of the chains, each cut in two so that a drift shows as disagreement. An odd middle draw is left out.
    /// </summary>
    private readonly record struct Halves(double[] Values, int Length)
    {
        private int Count => Values.Length / Length;

        private Span<double> this[int half] => Values.AsSpan(half * Length, Length);

        public static Halves Of(double[] draws, int chains)
        {
            int whole = draws.Length / chains, length = whole / 2;
            var halves = new Halves(new double[2 * chains * length], length);
            for (int chain = 0; chain < chains; chain++)
            {
                draws.AsSpan(chain * whole, length).CopyTo(halves[2 * chain]);
                draws.AsSpan((chain + 1) * whole - length, length).CopyTo(halves[2 * chain + 1]);
            }

            return halves;
        }

        /// <summary>
        /// Subtracts each half's mean. The pooled variance adds that between the halves to that within them.
        /// </summary>
        public (double Within, double Pooled) Centre()
        {
            var means = new double[Count];
            for (int half = 0; half < Count; half++)
            {
                means[half] = Vectors.Sum(this[half]) / Length;
                TensorPrimitives.Subtract(this[half], means[half], this[half]);
            }

            double meanSquare = MeanAutocovariance(0), between = Count > 1 ? ArrayStatistics.Variance(means) : 0;
            return (meanSquare * Length / (Length - 1), meanSquare + between);
        }

        public double MeanAutocovariance(int lag)
        {
            double sum = 0;
            for (int half = 0; half < Count; half++)
            {
                sum += Autocovariance(this[half], lag);
            }

            return sum / Count;
        }
    }
}
