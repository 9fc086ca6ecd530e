using BayesGlm.Priors.Beliefs;

namespace BayesGlm;

/// <summary>
/// What is believed of a mean, for one trial or one unit of exposure, before the data are seen.
/// A family turns it into its conjugate prior exp(κθ − λb(θ)), which <see cref="For"/> shows.
/// </summary>
/// <remarks>
/// A belief stated by a size, or by κ and λ, counts in units of data weight. One stated by a spread is a density,
/// so it weighs more as the dispersion grows.
/// </remarks>
public sealed partial class Belief
{
    private readonly FormattableString description;
    private readonly Statement statement;

    /// <summary>A mean that the belief allows, which picks the branch of a variance that has two.</summary>
    private readonly double typicalMean;

    private Belief(FormattableString description, double typicalMean, bool isDensity, Statement statement)
    {
        this.description = description;
        this.typicalMean = typicalMean;
        IsDensity = isDensity;
        this.statement = statement;
    }

    internal bool IsDensity { get; }

    /// <summary>Equal for equal statements whose κ and λ take a search; null where there is a closed form.</summary>
    internal object? SearchKey => statement.TakesSearch ? statement : null;

    /// <summary>The conjugate prior with these parameters.</summary>
    /// <param name="kappa">κ, a prior total. For a binomial it counts successes.</param>
    /// <param name="lambda">λ, a prior weight. For a binomial it counts trials.</param>
    public static Belief FromParameters(double kappa, double lambda) => new(
        $"kappa {Finite(kappa, "kappa"):G6}, lambda {Finite(lambda, "lambda"):G6}",
        typicalMean: lambda > 0 ? kappa / lambda : double.NaN,
        isDensity: false,
        new Statement.OfParameters(kappa, lambda));

    /// <summary>A mean, worth so many observations.</summary>
    /// <param name="mean">
    /// The prior mean. It may lie at an end of the family's range. Under a power of μ above 2 it is where the density
    /// of θ peaks, and the prior's mean is lower.
    /// </param>
    /// <param name="size">The number of trials or observations that the belief is worth; 0 for no belief.</param>
    public static Belief MeanAndSize(double mean, double size) => Finite(size, "size") >= 0
        ? new($"mean {Finite(mean, "mean"):G6}, size {size:G6}", mean, isDensity: false,
            new Statement.OfSize(mean, size))
        : throw GlmException.Of($"The size of a belief cannot be negative, but it is {size}.");

    /// <summary>A mean, uncertain by a standard deviation.</summary>
    /// <param name="mean">The prior mean.</param>
    /// <param name="standardDeviation">The prior standard deviation of the mean, not of an observation.</param>
    public static Belief MeanAndStandardDeviation(double mean, double standardDeviation) => new(
        $"mean {Finite(mean, "mean"):G6}, standard deviation {Above(0, standardDeviation, "standard deviation"):G6}",
        typicalMean: mean,
        isDensity: true,
        new Statement.OfDeviation(mean, standardDeviation));

    /// <summary>A mean, uncertain by a variance.</summary>
    /// <param name="mean">The prior mean.</param>
    /// <param name="variance">The prior variance of the mean, not of an observation.</param>
    public static Belief MeanAndVariance(double mean, double variance) =>
        new($"mean {Finite(mean, "mean"):G6}, variance {Above(0, variance, "variance"):G6}", mean, isDensity: true,
            new Statement.OfDeviation(mean, Math.Sqrt(variance)));

    /// <summary>
    /// The mean lies between two limits with some probability, and is as likely to be below them as above.
    /// </summary>
    /// <param name="lower">The lower limit.</param>
    /// <param name="upper">The upper limit.</param>
    /// <param name="probability">The probability between them: 0.9 makes them the 5th and 95th percentiles.</param>
    public static Belief Between(double lower, double upper, double probability)
    {
        double tail = TailOf(probability);
        FormattableString limits =
            $"between {Finite(lower, "lower limit"):G6} and {Above(lower, upper, "upper limit"):G6}";
        return new($"{limits} with probability {probability:G6}", lower, isDensity: true,
            new Statement.OfLimits(lower, upper, tail));
    }

    /// <summary>A mean, and how many times the upper limit of a central interval exceeds the lower.</summary>
    /// <param name="mean">The prior mean.</param>
    /// <param name="ratio">The upper limit over the lower. For a probability it is the ratio of their odds.</param>
    /// <param name="probability">The probability of the interval.</param>
    public static Belief MeanAndRatio(double mean, double ratio, double probability)
    {
        double tail = TailOf(probability);
        FormattableString limits = $"mean {Finite(mean, "mean"):G6}, limits in the ratio {Above(1, ratio, "ratio"):G6}";
        return new($"{limits} with probability {probability:G6}", mean, isDensity: true,
            new Statement.OfRatio(mean, ratio, tail));
    }

    /// <summary>The distribution of the mean that this belief implies in a family.</summary>
    /// <param name="family">Any family but the multinomial.</param>
    /// <exception cref="GlmException">The family cannot hold the belief.</exception>
    public ConjugateDistribution For(Family family)
    {
        ArgumentNullException.ThrowIfNull(family);
        if (family.Definition.HasCategories)
        {
            throw new GlmException("A multinomial has several means. Read the distribution of each with ForCategory.");
        }

        family = family.OnBranchOf(typicalMean);
        return new(new(family.VarianceFunction), Parameters(family));
    }

    /// <summary>The belief as it was stated.</summary>
    public override string ToString() => Invariant(description);

    /// <summary>Solves for κ and λ; those of the stated category, if the belief is about several.</summary>
    internal ConjugateParameters Parameters(Family family)
    {
        RequireKindOf(family);
        var form = new ConjugateForm(family.VarianceFunction);
        try
        {
            return statement.Solve(form);
        }
        catch (GlmException fault)
        {
            throw new GlmException($"The {family.Name} family cannot hold the belief ({this}). {fault.Message}");
        }
    }

    private static double Finite(double value, string name) =>
        double.IsFinite(value)
            ? value
            : throw GlmException.Of($"The {name} of a belief must be a finite number, but it is {value}.");

    private static double Above(double bound, double value, string name) =>
        Finite(value, name) > bound
            ? value
            : throw GlmException.Of($"The {name} of a belief must be above {bound}, but it is {value}.");

    private static double TailOf(double probability) => probability is > 0 and < 1
        ? Interval.TailOf(probability)
        : throw GlmException.Of(
            $"The probability of a belief must lie between 0 and 1, such as 0.9, but it is {probability}.");
}
