using System.Globalization;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Priors;

/// <summary>Every belief for which a conjugate prior exists gets it: rare or near-certain, tiny or huge, narrow or wide.</summary>
public sealed class ExtremeBeliefTests
{
    private const double Z90 = 1.6448536269514722;

    public static TheoryData<string> Cases => [.. File.ReadLines(Repository.TestFile("Priors/Fixtures/beliefs.csv")).Skip(1)];

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_parameters_are_those_that_R_finds(string line)
    {
        string[] cells = line.Split(',');
        double[] numbers = [.. cells[2..].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
        Family family = cells[0] switch
        {
            "normal" => Family.Normal(),
            "Poisson" => Family.Poisson(),
            "binomial" => Family.Binomial(),
            "gamma" => Family.Gamma(),
            "negative binomial" => Family.NegativeBinomial(2),
            var power => Family.Tweedie(double.Parse(power, CultureInfo.InvariantCulture)),
        };
        Belief belief = cells[1] switch
        {
            "ratio" => Belief.MeanAndRatio(numbers[0], numbers[1], numbers[2]),
            "between" => Belief.Between(numbers[0], numbers[1], numbers[2]),
            _ => Belief.MeanAndStandardDeviation(numbers[0], numbers[1]),
        };

        ConjugateDistribution prior = belief.For(family);
        Close.Relative(numbers[3..], [prior.Kappa, prior.Lambda], 1e-7);
    }

    [Theory]
    [InlineData(1e-250)]
    [InlineData(1e-20)]
    public void A_rare_rate_has_the_Poissons_kappa_in_every_family_of_counts(double mean)
    {
        Family[] families = [Family.Poisson(), Family.Binomial(), Family.NegativeBinomial(0.5)];
        families.Should().AllSatisfy(family => Close.Relative(6.047061787, Belief.MeanAndRatio(mean, 4, 0.9).For(family).Kappa));
        Close.Relative(6.047061787, Belief.MeanAndRatio([0.7, mean, 0.3], 1, 4, 0.9).ForCategory(1).Kappa);

        // The odds of the near-certain category are those of the other two together, turned over.
        Belief nearCertain = Belief.MeanAndRatio([mean / 2, 1, mean / 2], 1, 4, 0.9);
        Close.Relative(6.047061787 / 2, nearCertain.ForCategory(0).Kappa);
        Close.Relative(mean / Math.Sqrt(6.047061787), nearCertain.ForCategory(1).StandardDeviation);
    }

    [Theory]
    [InlineData(1e-5)]
    [InlineData(1e-9)]
    [InlineData(1e-14)]
    public void A_very_narrow_belief_is_nearly_normal(double width)
    {
        Family[] families = [Family.Poisson(), Family.Gamma(), Family.NegativeBinomial(3), Family.Quadratic(1, 0, 1), Family.Tweedie(1.5), Family.Tweedie(4)];
        double ratio = 1 + width, deviation = 2 * (ratio - 1) / (2 * Z90);
        Belief[] beliefs = [Belief.MeanAndRatio(2, ratio, 0.9), Belief.Between(2, 2 * ratio, 0.9), Belief.MeanAndStandardDeviation(2, deviation)];
        foreach (Family family in families)
        {
            foreach (ConjugateDistribution prior in beliefs.Select(belief => belief.For(family)))
            {
                Close.Relative([family.Variance(2) / (deviation * deviation), deviation], [prior.Lambda, prior.StandardDeviation], 1e-8 + (10 * width));
                Close.Relative(2, prior.Quantile(0.5), 1e-13 + width);
            }
        }
    }

    /// <summary>Far out, a gamma or beta tail is a power of the mean, and its limits underflow long before their ratio overflows.</summary>
    [Fact]
    public void A_ratio_is_met_though_its_limits_underflow()
    {
        double shape = Math.Log(3) / Math.Log(1e300);
        Close.Relative(shape, Belief.MeanAndRatio(2, 1e300, 0.5).For(Family.Poisson()).Kappa);
        Close.Relative(shape, Belief.MeanAndRatio(1e-6, 1e300, 0.5).For(Family.Binomial()).Kappa);
        Close.Relative(shape, Belief.MeanAndRatio(1 - Math.ScaleB(1, -20), 1e300, 0.5).For(Family.Binomial()).Lambda * Math.ScaleB(1, -20));

        Interval limits = Belief.Between(1e-200, 1e100, 0.5).For(Family.Poisson()).Interval(0.5);
        Close.Relative([1e-200, 1e100], [limits.Lower, limits.Upper], 1e-6);
    }

    [Theory]
    [InlineData(1e-200)]
    [InlineData(1e200)]
    public void A_spread_is_met_though_its_square_is_out_of_range(double mean)
    {
        ConjugateDistribution prior = Belief.MeanAndStandardDeviation(mean, mean / 3).For(Family.Gamma());
        Close.Relative([10, mean / 3], [prior.Lambda, prior.StandardDeviation]);
    }

    /// <summary>Under 1 + (μ − 100)² the ratio of the limits rises as the size falls, and then falls again.</summary>
    [Fact]
    public void A_ratio_that_few_sizes_reach_is_found()
    {
        var family = Family.Quadratic(10_001, -200, 1);
        Interval known = Belief.MeanAndSize(1000, 0.5).For(family).Interval(0.9);
        Interval found = Belief.MeanAndRatio(1000, known.Upper / known.Lower, 0.9).For(family).Interval(0.9);
        Close.Relative(known.Upper / known.Lower, found.Upper / found.Lower);
        Refused(() => Belief.MeanAndRatio(1000, 60, 0.9).For(family), "smaller ratio");
    }

    /// <summary>With κ = 0, the mean under 1 + μ² is Student's t on λ + 1 degrees of freedom, over their root.</summary>
    [Theory]
    [InlineData(0.1)]
    [InlineData(1)]
    [InlineData(5000)]
    public void Quadrature_gives_Students_quantiles_far_into_the_tails(double freedom)
    {
        ConjugateDistribution prior = Belief.FromParameters(0, freedom - 1).For(Family.Quadratic(1, 0, 1));
        double[] probabilities = [1e-9, 0.01, 0.4, 0.75];
        Close.Relative(probabilities.Select(p => BayesGlm.Numerics.Quantiles.Student(p, freedom) / Math.Sqrt(freedom)), probabilities.Select(prior.Quantile));
    }

    [Fact]
    public void What_does_not_exist_or_cannot_be_held_is_refused_with_its_reason()
    {
        Refused(() => Belief.MeanAndRatio(1, 60, 0.9).For(Family.Gamma()), "below 58.404", "Belief.Between");
        Refused(() => Belief.MeanAndVariance(0.3, 0.21).For(Family.Binomial()), "standard deviation below 0.458258");
        Refused(() => Belief.MeanAndStandardDeviation(1, 1e-200).For(Family.Normal()), "too large or too small", "change the units");
        Refused(() => Belief.Between(1e200, 2e200, 0.9).For(Family.Tweedie(4)), "too large or too small");
    }
}
