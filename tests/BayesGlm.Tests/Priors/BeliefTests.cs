namespace BayesGlm.Tests.Priors;

public sealed class BeliefTests
{
    /// <summary>Every sign case of r + sμ + tμ², on each branch, with two means inside its range.</summary>
    public static TheoryData<double, double, double, double, double> Quadratics => new()
    {
        { 2, 0, 0, 1, 3 },
        { 1, 2, 0, 1, 3 },
        { 5, -1, 0, 1, 3 },
        { 2, 3, -0.5, 1, 3 },
        { 1, 3, 1, 1, 3 },
        { 1, 3, 1, -6, -4 },
        { 2, 4, 2, 1, 3 },
        { 1, 2, 1, -6, -4 },
        { 2, 1, 0.5, 1, 3 },
        { 2, 1, 0.5, -5, -2 },
    };

    [Theory]
    [MemberData(nameof(Quadratics))]
    public void StatedLimitsEncloseTheStatedShareOfTheConjugateDensity(double r, double s, double t, double lower, double upper)
    {
        var family = Family.Quadratic(r, s, t);
        ConjugateDistribution prior = Belief.Between(lower, upper, 0.9).For(family);
        double Mass(double from, double to) => MathNet.Numerics.Integrate.GaussLegendre(
            mean => Math.Exp(prior.Kappa * family.NaturalParameter(mean) - prior.Lambda * family.Cumulant(family.NaturalParameter(mean))) / family.Variance(mean),
            from, to, 64);

        double inside = Mass(lower, upper);

        Close.Relative([lower, upper], [prior.Interval(0.9).Lower, prior.Quantile(0.95)]);
        Close.Relative(0.04 / 0.9, Mass(prior.Quantile(0.01), lower) / inside);
        Close.Relative(0.04 / 0.9, Mass(upper, prior.Quantile(0.99)) / inside);
    }

    [Theory]
    [MemberData(nameof(Quadratics))]
    public void AMeanAndASpreadComeBackFromTheQuantiles(double r, double s, double t, double mean, double otherMean)
    {
        double deviation = (otherMean - mean) / 10;
        ConjugateDistribution prior = Belief.MeanAndStandardDeviation(mean, deviation).For(Family.Quadratic(r, s, t));

        // The trapezoid rule over normal scores.
        var points = Enumerable.Range(-14, 29).Select(i => (
            Weight: MathNet.Numerics.Distributions.Normal.PDF(0, 1, i / 2.0) / 2,
            Value: prior.Quantile(MathNet.Numerics.Distributions.Normal.CDF(0, 1, i / 2.0)))).ToList();

        Close.Relative([mean, deviation], [prior.Mean, prior.StandardDeviation], 1e-13);
        Close.Relative(mean, points.Sum(point => point.Weight * point.Value));
        Close.Relative(deviation, Math.Sqrt(points.Sum(point => point.Weight * Math.Pow(point.Value - mean, 2))), 1e-7);
    }

    [Fact]
    public void LimitsAreMetHoweverNarrowOrWide()
    {
        var random = new Random(1);
        Family[] families = [Family.Normal(), Family.Poisson(), Family.Binomial(), Family.Gamma(), Family.NegativeBinomial(0.3), Family.NegativeBinomial(1e6)];
        for (int trial = 0; trial < 300; trial++)
        {
            Family family = families[trial % families.Length];
            double lower = Math.Exp(24 * random.NextDouble() - 16), upper = lower * Math.Exp(Math.Exp(9.5 * random.NextDouble() - 7));
            (lower, upper) = family.Name == "binomial" ? (lower / (1 + lower), upper / (1 + upper)) : (lower, upper);
            double level = random.GetItems([0.5, 0.9, 0.999], 1)[0];

            Interval found = Belief.Between(lower, upper, level).For(family).Interval(level);

            Close.Relative([lower, upper], [found.Lower, found.Upper], 1e-6);
        }
    }

    [Theory]
    [InlineData(1.01)]
    [InlineData(4)]
    [InlineData(50)]
    public void ARatioIsMetInEveryFamily(double ratio)
    {
        Family[] families = [Family.Normal(), Family.Poisson(), Family.Gamma(), Family.NegativeBinomial(2), Family.Quadratic(1, 0, 1)];
        families.Should().AllSatisfy(family =>
        {
            ConjugateDistribution prior = Belief.MeanAndRatio(3, ratio, 0.9).For(family);

            Close.Relative([3, ratio], [prior.Mean, prior.Quantile(0.95) / prior.Quantile(0.05)]);
        });
    }

    [Fact]
    public void WideLimitsGiveAProperPriorWithNoMean()
    {
        ConjugateDistribution prior = Belief.Between(1, 100, 0.9).For(Family.Gamma());

        prior.IsProper.Should().BeTrue();
        prior.Lambda.Should().BeNegative();
        (prior.Mean, prior.StandardDeviation).Should().Be((double.NaN, double.PositiveInfinity));
    }

    [Fact]
    public void DirichletParametersGiveBetaMarginals()
    {
        ConjugateDistribution second = Belief.FromParameters([2, 1, 3]).ForCategory(1);

        Close.Relative([1, 6, 1 - Math.Pow(0.5, 0.2)], [second.Kappa, second.Lambda, second.Quantile(0.5)]);
        Close.Relative(15, Belief.MeanAndStandardDeviation([0.5, 0.3, 0.2], 2, 0.1).ForCategory(0).Lambda);
    }

    [Fact]
    public void ABeliefThatCannotBeHeldSaysWhy()
    {
        (Func<object> Act, string Reason)[] cases =
        [
            (() => Belief.MeanAndStandardDeviation(0.5, 0.6).For(Family.Binomial()), "standard deviation below 0.5"),
            (() => Belief.Between(0.1, 2, 0.9).For(Family.Binomial()), "upper limit 2"),
            (() => Belief.MeanAndSize(-1, 2).For(Family.Poisson()), "outside the family's range"),
            (() => Belief.MeanAndSize(0, 2).For(Family.Gamma()), "outside the family's range"),
            (() => Belief.MeanAndRatio(1, 60, 0.9).For(Family.Gamma()), "smaller ratio"),
            (() => Belief.MeanAndRatio(0, 2, 0.9).For(Family.Normal()), "Belief.Between"),
            (() => Belief.FromParameters(3, 2).For(Family.Binomial()), "neither a distribution"),
            (() => Belief.MeanAndSize(1, 2).For(Family.Binomial()).Quantile(0.5), "improper"),
            (() => Belief.MeanAndSize(1, 2).For(Family.NegativeBinomial()), "give a size"),
            (() => Belief.MeanAndSize(0.5, 2).ForCategory(0), "a mean for each category"),
            (() => Belief.MeanAndSize([0.5, 0.5], 2).For(Family.Poisson()), "about categories"),
            (() => Belief.MeanAndSize([0.5, 0.5], 2).ForCategory(2), "no category 2"),
            (() => Belief.MeanAndSize([0.5, 0.6], 2), "sum to 1"),
            (() => Belief.MeanAndSize(double.NaN, 2), "finite"),
            (() => Belief.MeanAndSize(1, -2), "negative"),
            (() => Belief.Between(2, 1, 0.9), "above 2"),
            (() => Belief.Between(1, 2, 90), "such as 0.9"),
        ];

        cases.Should().AllSatisfy(item => item.Act.Should().ThrowExactly<GlmException>().Which.Message.Should().Contain(item.Reason));
    }
}
