namespace BayesGlm.Families;

/// <summary>
/// The distribution of a response about its mean. Its precision is its weight over the dispersion. A count is that
/// precision times the response, as a binomial's successes are its trials times its proportion.
/// </summary>
internal interface IDistribution
{
    /// <summary>How many independent parts the response is made of, and the skewness of one.</summary>
    (double Parts, double Skew) Summands(double mean, double precision);

    /// <summary>
    /// The probability of at most this count or amount, and of more. Neither need be known beyond the tolerance.
    /// </summary>
    TailAreas AtMost(double value, double mean, double precision, double tolerance);
}

/// <summary>A family's distribution at a fit's dispersion, with the limiting cases that all families share.</summary>
internal sealed class ResponseDistribution
{
    public const string Remedy = "Use a family that has one, such as the negative binomial for overdispersed counts.";

    /// <summary>
    /// A response made of n independent parts is normal, after a correction for skewness, to about 1 / n of its tails.
    /// The first number of parts is enough for an interval, and from the second the sums that are exact would stall in
    /// rounding.
    /// </summary>
    private const double ManyParts = 1e5, CountlessParts = 1e13;

    private readonly FamilyDefinition family;
    private readonly IDistribution exact;
    private readonly double dispersion;

    /// <summary>Throws if the fit has no distribution. The message begins by naming the work that needs one.</summary>
    public ResponseDistribution(FamilyDefinition family, double dispersion, bool isEstimated, string work)
    {
        this.family = family;
        this.dispersion = dispersion;
        exact = family.Distribution ?? throw Lacking(work, family.WhyNoDistribution, Remedy);
        if (family.HasUnitDispersion && (isEstimated || dispersion != 1))
        {
            throw Lacking(work, NeedsUnitDispersion(family), Remedy);
        }

        if (!(dispersion > 0))
        {
            throw OfExactFit(work);
        }
    }

    public bool IsCount => family.IsForCounts;

    public bool IsNormal => family.Variance.Shape == VarianceShape.Normal;

    public static GlmException Lacking(string work, string cause, string remedy) =>
        new($"{work} need a distribution of the response, and {cause}. {remedy}");

    public static GlmException OfExactFit(string work) =>
        Lacking(work, "the fit is exact, with a dispersion of 0", "Drop terms, or fix the dispersion.");

    public static string NeedsUnitDispersion(FamilyDefinition family) =>
        $"the {family.Name} family has none unless its dispersion is fixed at 1";

    public static TailAreas Normal(double z) => new(Tails.NormalLower(z), Tails.NormalLower(-z));

    /// <summary>The standard deviation of the response.</summary>
    public double Spread(double mean, double weight) =>
        Math.Sqrt(dispersion * family.Variance.At(IsNormal ? 0 : mean) / weight);

    /// <summary>The probability of at most this count or amount, and of more.</summary>
    public TailAreas AtMost(double value, double mean, double weight) => AtMost(value, mean, weight, CountlessParts, 0);

    /// <summary>The same with bounded work, for tails that need not be known beyond a tolerance.</summary>
    public TailAreas RoughlyAtMost(double value, double mean, double weight, double tolerance) =>
        AtMost(value, mean, weight, ManyParts, tolerance);

    /// <summary>The probability of less than this count or amount, and of at least as much.</summary>
    public TailAreas Below(double value, double mean, double weight) =>
        value == 0 && !IsNormal ? new(0, 1) : AtMost(IsCount ? value - 1 : value, mean, weight);

    /// <summary>The cube root of Wilson and Hilferty (1931), which makes a slightly skewed variable normal.</summary>
    private static TailAreas NearlyNormal(double z, double skewness) => skewness == 0
        ? Normal(z)
        : Normal((6 / skewness * Special.Expm1(Special.Log1p(Math.Max(skewness * z / 2, -1)) / 3)) + (skewness / 6));

    private TailAreas AtMost(double value, double mean, double weight, double enoughParts, double tolerance)
    {
        // Only a variance that outgrows μ² keeps a distribution as its mean goes to infinity.
        double precision = weight / dispersion, expected = mean * weight;
        if (double.IsInfinity(value) || (double.IsInfinity(expected) && !(family.Variance.Power > 2)))
        {
            return TailAreas.FromLower(value >= expected ? 1 : 0);
        }

        if (!IsNormal && (value < 0 || mean == 0))
        {
            return TailAreas.FromLower(value < 0 ? 0 : 1);
        }

        (double parts, double skew) = exact.Summands(mean, precision);
        if (!(parts > enoughParts))
        {
            return exact.AtMost(value, mean, precision, tolerance);
        }

        double excess = IsCount ? ((value + 0.5) / expected) - 1 : (value / mean) - 1;
        return NearlyNormal(excess * Math.Sqrt(parts) / (family.HasTrials ? 1 - mean : 1), skew / Math.Sqrt(parts));
    }
}
