namespace BayesGlm.Reweighting;

/// <summary>The distribution of what exceeds a high threshold. It has no moment of order 1/shape or above.</summary>
internal readonly record struct GeneralisedPareto(double Shape, double Scale)
{
    /// <summary>The shape is drawn towards ½ as if by so many more values (Vehtari and others, 2024).</summary>
    private const double PriorSize = 10;

    /// <summary>
    /// The estimate of Zhang and Stephens (2009): the mean of θ = shape / scale over a grid of its prior's quantiles,
    /// weighted by the profile likelihood. The shape is NaN if a quarter of the excesses are 0.
    /// </summary>
    /// <param name="excesses">In ascending order.</param>
    [MethodImpl(Lanes.Hot)]
    public static GeneralisedPareto Fit(ReadOnlySpan<double> excesses)
    {
        int count = excesses.Length, points = 30 + (int)Math.Sqrt(count);
        double quartile = excesses[((count + 2) / 4) - 1];
        Span<double> grid = stackalloc double[points], profile = stackalloc double[points];
        for (int j = 0; j < points; j++)
        {
            grid[j] = ((Math.Sqrt(points / (j + 0.5)) - 1) / (3 * quartile)) - (1 / excesses[^1]);

            // Given θ, the best shape is the mean of log(1 + θx). At θ = 0 the distribution is an exponential.
            double best = LogSpace.SumOfLog1p(excesses, grid[j]) / count;
            double rate = grid[j] == 0 ? count / Vectors.Sum(excesses) : grid[j] / best;
            profile[j] = count * (Math.Log(rate) - best - 1);
        }

        double total = LogSpace.Exponentiate(profile, TensorPrimitives.Max(profile), profile);
        double theta = Vectors.Dot(grid, profile) / total, shape = LogSpace.SumOfLog1p(excesses, theta) / count;
        return new(((count * shape) + (PriorSize / 2)) / (count + PriorSize), shape / theta);
    }

    /// <summary>The excess that is surpassed with this probability.</summary>
    public double UpperQuantile(double probability) =>
        Scale * (Shape == 0 ? -Math.Log(probability) : Special.Expm1(-Shape * Math.Log(probability)) / Shape);
}
