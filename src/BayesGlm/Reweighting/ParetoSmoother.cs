using BayesGlm.Draws;

namespace BayesGlm.Reweighting;

/// <summary>
/// Pareto-smoothed importance sampling (Vehtari, Simpson, Gelman, Yao and Gabry, 2024), with the conventions of R's loo
/// package. It holds work space, and serves one thread.
/// </summary>
/// <param name="draws">The number of draws.</param>
/// <param name="chains">The number of Markov chains, or 0 if the draws are independent.</param>
internal sealed class ParetoSmoother(int draws, int chains)
{
    /// <summary>With fewer, no tail can be told from another.</summary>
    public const int FewestDraws = 100;

    /// <summary>One draw in so many is read to guess where the tail begins.</summary>
    private const int Stride = 16;

    /// <summary>Log ratios that lie this close together differ only by rounding.</summary>
    private const double Level = 1e-12;

    private readonly double[] work = new double[draws], largest = new double[draws];
    private readonly int[] places = new int[draws];

    /// <summary>The greatest Pareto k at which so many draws give a reliable estimate.</summary>
    public static double Threshold(int draws) => Math.Min(1 - (1 / Math.Log10(draws)), 0.7);

    /// <summary>The effective share of the draws for the mean of exp(value).</summary>
    public double RelativeEfficiency(ReadOnlySpan<double> logs)
    {
        if (chains == 0)
        {
            return 1;
        }

        LogSpace.Exponentiate(logs, TensorPrimitives.Max(logs), work);
        return ChainDiagnostics.UnsplitSampleSize(work, chains) is > 0 and var size ? size / draws : 1;
    }

    /// <summary>
    /// The log predictive density of data that are left out, from their log-likelihood in each draw, and its Pareto k.
    /// </summary>
    /// <param name="logLikelihood">In each draw.</param>
    /// <param name="room">Work space of the same length.</param>
    public (double Elpd, double ParetoK) LeaveOut(ReadOnlySpan<double> logLikelihood, Span<double> room)
    {
        TensorPrimitives.Negate(logLikelihood, room);
        double k = Smooth(room, RelativeEfficiency(logLikelihood)), total = LogSpace.Sum(room);
        TensorPrimitives.Add(room, logLikelihood, room);
        return (LogSpace.Sum(room) - total, k);
    }

    /// <summary>
    /// Turns log ratios into log weights, which are not normalised: the largest are replaced by quantiles of the tail
    /// that fits them, and none exceeds the largest ratio. It returns that tail's shape, k: −∞ if the tail is level,
    /// and ∞ if no tail fits, in which cases the ratios stay as they are.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    public double Smooth(Span<double> logRatios, double relativeEfficiency)
    {
        int length = (int)Math.Ceiling(Math.Min(0.2 * draws, 3 * Math.Sqrt(draws / relativeEfficiency)));
        double top = TensorPrimitives.Max(logRatios);
        if (!double.IsFinite(top))
        {
            return double.PositiveInfinity;
        }

        TensorPrimitives.Subtract(logRatios, top, logRatios);
        int first = SortLargest(logRatios, length + 1) - length;
        if (largest[first - 1] > -Level)
        {
            return double.NegativeInfinity;
        }

        double cutoff = Math.Exp(largest[first - 1]);
        Span<double> excesses = work.AsSpan(0, length);
        for (int i = 0; i < length; i++)
        {
            // A difference of exponentials would lose its digits where the ratios hardly vary.
            excesses[i] = -Math.Exp(largest[first + i]) * Special.Expm1(largest[first - 1] - largest[first + i]);
        }

        var tail = GeneralisedPareto.Fit(excesses);
        if (!(double.IsFinite(tail.Shape) && tail.Scale > 0))
        {
            return double.PositiveInfinity;
        }

        for (int i = 0; i < length; i++)
        {
            double smoothed = cutoff + tail.UpperQuantile((length - i - 0.5) / length);
            logRatios[places[first + i]] = Math.Min(Math.Log(smoothed), 0);
        }

        return tail.Shape;
    }

    /// <summary>Sorts at least so many of the largest values, with their places, and returns their number.</summary>
    [MethodImpl(Lanes.Hot)]
    private int SortLargest(ReadOnlySpan<double> values, int wanted)
    {
        Span<double> sample = work.AsSpan(0, draws / Stride);
        for (int i = 0; i < sample.Length; i++)
        {
            sample[i] = values[i * Stride];
        }

        // A margin of two and a half standard errors seldom leaves too few, and then all are sorted.
        sample.Sort();
        double expected = (double)wanted / Stride;
        int rank = (int)(expected + (2.5 * Math.Sqrt(expected))) + 1;
        int found = rank < sample.Length ? Gather(values, sample[^rank]) : 0;
        found = found >= wanted ? found : Gather(values, double.NegativeInfinity);
        Array.Sort(largest, places, 0, found);
        return found;
    }

    [MethodImpl(Lanes.Hot)]
    private int Gather(ReadOnlySpan<double> values, double least)
    {
        int found = 0;
        for (int draw = 0; draw < values.Length; draw++)
        {
            (largest[found], places[found]) = (values[draw], draw);
            found += values[draw] >= least ? 1 : 0;
        }

        return found;
    }
}
