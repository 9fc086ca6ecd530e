namespace BayesGlm.Priors;

/// <summary>
/// The first pattern to lose all of its weight to a prior that takes weight away, as the dispersion grows. The
/// objective need have no maximum from there on.
/// </summary>
/// <param name="Pattern">How messages name it.</param>
/// <param name="Size">The weight of its data.</param>
/// <param name="Counted">What the prior adds to that at any dispersion.</param>
/// <param name="Density">What the prior adds for each unit of dispersion.</param>
internal sealed record WeightLimit(string Pattern, double Size, double Counted, double Density)
{
    /// <summary>A weight that the prior cancels to within this share has been cancelled but for rounding.</summary>
    private const double Cancelled = 1e-12;

    /// <summary>The dispersion at which no weight is left.</summary>
    public double Dispersion => LimitOf(Size, Counted, Density);

    /// <summary>
    /// From the weights that a prior adds to the data's rows; null if every pattern keeps some at any dispersion.
    /// </summary>
    public static WeightLimit? Of(PriorContext context, Patterns patterns, double[]? counted, double[]? density)
    {
        double[] sizes = patterns.Sum(context.Responses.Weights);
        double[] countedSums = counted is null ? new double[sizes.Length] : patterns.Sum(counted);
        double[] densitySums = density is null ? new double[sizes.Length] : patterns.Sum(density);
        (int first, double least) = (-1, double.PositiveInfinity);
        for (int row = 0; row < context.Design.Rows; row++)
        {
            int pattern = patterns[row];
            double limit = LimitOf(sizes[pattern], countedSums[pattern], densitySums[pattern]);
            (first, least) = limit < least ? (row, limit) : (first, least);
        }

        if (first < 0)
        {
            return null;
        }

        int tightest = patterns[first];
        return new(context.Describe(first), sizes[tightest], countedSums[tightest], densitySums[tightest]);
    }

    public double ShareTakenAt(double dispersion) => -(Counted + (dispersion * Density)) / Size;

    public void Require(double dispersion)
    {
        if (dispersion >= Dispersion)
        {
            throw GlmException.Of(
                $"The pattern of {Pattern} has a total weight of {Size:G6}, and the prior adds omega times lambda,",
                $"{Counted + (dispersion * Density):G6},",
                $"which leaves no positive weight.",
                $"An estimated size or dispersion can run that far, as the prior raises the means.",
                $"Give its value, or use a belief of positive size, Prior.Normal or no prior.");
        }
    }

    private static double LimitOf(double size, double counted, double density)
    {
        double room = (size * (1 - Cancelled)) + counted;
        return room + Math.Max(density, 0) <= 0 ? 0 : density < 0 ? room / -density : double.PositiveInfinity;
    }
}
