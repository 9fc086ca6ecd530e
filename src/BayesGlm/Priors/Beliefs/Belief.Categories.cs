namespace BayesGlm;

// A belief about a multinomial is a belief about one category, which fixes λ, and the means that share λ out.
public sealed partial class Belief
{
    /// <summary>The mean probability of each category; null for a belief about one mean.</summary>
    internal double[]? Probabilities { get; private init; }

    /// <summary>For a multinomial: the Dirichlet distribution with these parameters.</summary>
    /// <param name="kappas">A prior count for each category, in the model's order. λ is their sum.</param>
    public static Belief FromParameters(IEnumerable<double> kappas)
    {
        ArgumentNullException.ThrowIfNull(kappas);
        double[] counts = [.. kappas];
        double lambda = counts.Sum();
        return counts.All(count => count >= 0) && lambda > 0
            ? MeanAndSize(counts.Select(count => count / lambda), Finite(lambda, "lambda"))
            : throw GlmException.Of(
                $"The prior counts of a belief must be at least 0 and not all 0, but they are {Listed(counts)}.");
    }

    /// <summary>For a multinomial: mean probabilities, worth so many trials.</summary>
    /// <param name="means">The prior mean of each category's probability, in the model's order. They sum to 1.</param>
    /// <param name="size">The number of trials that the belief is worth.</param>
    public static Belief MeanAndSize(IEnumerable<double> means, double size) =>
        Shared(means, 0, mean => MeanAndSize(mean, size));

    /// <summary>For a multinomial: mean probabilities, and the standard deviation of one of them.</summary>
    /// <param name="means">The prior mean of each category's probability, in the model's order. They sum to 1.</param>
    /// <param name="category">The position, from 0, of the category whose spread is stated.</param>
    /// <param name="standardDeviation">The prior standard deviation of its probability.</param>
    public static Belief MeanAndStandardDeviation(IEnumerable<double> means, int category, double standardDeviation) =>
        Shared(means, category, mean => MeanAndStandardDeviation(mean, standardDeviation));

    /// <summary>
    /// For a multinomial: mean probabilities, and the odds ratio between the limits of a central interval for one.
    /// </summary>
    /// <param name="means">The prior mean of each category's probability, in the model's order. They sum to 1.</param>
    /// <param name="category">The position, from 0, of the category whose spread is stated.</param>
    /// <param name="ratio">Its odds at the upper limit over its odds at the lower.</param>
    /// <param name="probability">The probability of the interval.</param>
    public static Belief MeanAndRatio(IEnumerable<double> means, int category, double ratio, double probability) =>
        Shared(means, category, mean => MeanAndRatio(mean, ratio, probability));

    /// <summary>The beta distribution of one category's probability, under a belief about a multinomial.</summary>
    /// <param name="category">The position of the category, from 0.</param>
    /// <exception cref="GlmException">
    /// The belief is about one mean, has no such category, or cannot be held.
    /// </exception>
    public ConjugateDistribution ForCategory(int category)
    {
        var family = Family.Multinomial();
        double lambda = Parameters(family).Lambda;
        double own = MeanOf(Probabilities!, category), rest = RestOf(Probabilities!, category);
        return new(new(family.VarianceFunction), new(own * lambda, lambda, rest * lambda));
    }

    private static Belief Shared(IEnumerable<double> means, int category, Func<double, Belief> aboutOne)
    {
        ArgumentNullException.ThrowIfNull(means);
        double[] stated = [.. means];
        double sum = stated.Sum();
        if (stated.Length < 2 || !stated.All(mean => mean >= 0) || Math.Abs(sum - 1) > 1e-6)
        {
            throw GlmException.Of(
                $"The means of a belief about categories must be two or more probabilities that sum to 1,",
                $"but they are {Listed(stated)}.");
        }

        double[] probabilities = Array.ConvertAll(stated, mean => mean / sum);
        Belief one = aboutOne(MeanOf(probabilities, category));

        // The other categories together have the same λ, and keep the digits that a probability near 1 has lost.
        double rest = RestOf(probabilities, category);
        Belief solved = rest is > 0 and < 1e-6 ? aboutOne(rest) : one;
        FormattableString stating = $"means {Listed(probabilities)}; category {category} has {one}";
        return new(stating, one.typicalMean, one.IsDensity, solved.statement) { Probabilities = probabilities };
    }

    private static double MeanOf(double[] probabilities, int category) => (uint)category < (uint)probabilities.Length
        ? probabilities[category]
        : throw GlmException.Of(
            $"The belief has {probabilities.Length} categories, counted from 0, so there is no category {category}.");

    private static double RestOf(double[] probabilities, int category) =>
        probabilities.Where((_, other) => other != category).Sum();

    private static string Listed(double[] values) =>
        string.Join(", ", values.Select(value => TextTable.Number(value, 6)));

    private void RequireKindOf(Family family)
    {
        if (family.Definition.HasCategories && Probabilities is null)
        {
            throw GlmException.Of(
                $"A multinomial needs a mean for each category, but the belief ({this}) has one.",
                $"Use, for example, Belief.MeanAndSize([0.5, 0.3, 0.2], 4).");
        }

        if (Probabilities is not null && !family.Definition.HasCategories)
        {
            throw GlmException.Of(
                $"The belief ({this}) is about categories, but the {family.Name} family has one mean.",
                $"State that mean alone.");
        }

        if (family.Definition.Categories > 0 && Probabilities?.Length != family.Definition.Categories)
        {
            throw GlmException.Of(
                $"The belief ({this}) has {Probabilities?.Length} categories,",
                $"but the response has {family.Definition.Categories}.",
                $"Give a mean for each.");
        }
    }
}
