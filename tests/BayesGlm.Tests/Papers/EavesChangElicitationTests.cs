namespace BayesGlm.Tests.Papers;

/// <summary>
/// Eaves and Chang (1992), Tables 1 to 3 and section 3. The paper's binomial counts k trials together,
/// so its means are k times ours and its λ is ours over k. Unprinted values are from R, checked there by quadrature.
/// </summary>
public sealed class EavesChangElicitationTests
{
    private static readonly Family[] Families = [Family.Normal(), Family.Poisson(), Family.Quadratic(0, 1, -0.25), Family.Gamma(), Family.NegativeBinomial(4)];

    [Fact]
    public void Table1GivesEachFamilysVarianceNaturalParameterAndCumulant()
    {
        Close.Relative([1, 1.5, 0.9375, 2.25, 2.0625], Families.Select(family => family.Variance(1.5)));
        Close.Relative([1.5, Math.Log(1.5), Math.Log(1.5 / 2.5), -1 / 1.5, Math.Log(1.5 / 5.5)], Families.Select(family => family.NaturalParameter(1.5)));
        Close.Relative([2, Math.Exp(-2), 4 * Math.Log(1 + Math.Exp(-2)), -Math.Log(2), -4 * Math.Log(1 - Math.Exp(-2))], Families.Select(family => family.Cumulant(-2)));
    }

    [Fact]
    public void Table2GivesTheReferencePriorsAndTheMoments()
    {
        ConjugateDistribution[] priors = [.. Families.Select(Belief.MeanAndStandardDeviation(1.5, 0.5).For)];

        Close.Relative([0, 0.5, 0.5, 0, 0.5], Families.Select(family => family.ReferenceKappa));
        Close.Relative([0, 0, 0.25, -1, -0.25], Families.Select(family => family.ReferenceLambda));
        Close.Relative([6, 9, 5.25, 15, 12.75], priors.Select(prior => prior.Kappa));
        Close.Relative([4, 6, 3.5, 10, 8.5], priors.Select(prior => prior.Lambda));
    }

    // From R: qnorm(.95, 1.5, .5), qgamma(.95, 9, 6), 4 qbeta(.95, 5.25, 8.75), 1/qgamma(.05, 11, 15), 51/35 qf(.95, 25.5, 70).
    [Fact]
    public void Table3GivesTheDistributionOfTheMean() =>
        Close.Relative([2.3224268135, 2.4057749525, 2.3649603957, 2.4315095276, 2.4173587989], Families.Select(family => Belief.MeanAndVariance(1.5, 0.25).For(family).Quantile(0.95)));

    [Fact]
    public void TwoPercentilesFixThePriorInEachFamily()
    {
        var belief = Belief.Between(2, 8, 0.9);

        Has(belief.For(Family.Normal()), 1.503079697, 0.3006159393, 2, 8);
        Has(belief.For(Family.Poisson()), 6.047061787, 1.322026458, 2, 8);
        Has(Belief.Between(0.1, 0.6, 0.9).For(Family.Binomial()), 2.732216222, 8.402740972, 0.1, 0.6);
        Has(belief.For(Family.Gamma()), 21.15242334, 5.047061787, 2, 8);
        Has(belief.For(Family.NegativeBinomial(10)), 8.389517699, 1.883418054, 2, 8);
    }

    [Fact]
    public void AMeanAndARatioFixThePrior()
    {
        var trinomial = Belief.MeanAndRatio([0.5, 0.3, 0.2], category: 0, ratio: 9, probability: 0.9);

        Has(Belief.MeanAndRatio(0.3, 13.5, 0.9).For(Family.Binomial()), 2.643361735, 8.811205784, 0.08807015696, 0.5659289623);
        Has(Belief.MeanAndRatio(4, 4, 0.9).For(Family.NegativeBinomial(10)), 8.15299676, 2.03824919, 1.79250523, 7.170020921);
        Has(trinomial.ForCategory(0), 4.939743202, 9.879486405, 0.25, 0.75);
        Close.Relative([2.963845921, 1.975897281], [trinomial.ForCategory(1).Kappa, trinomial.ForCategory(2).Kappa]);
    }

    [Fact]
    public void TheReferenceMultinomialHasThePrintedPercentiles()
    {
        ConjugateDistribution[] priors = [.. Enumerable.Range(2, 3).Select(count => Belief.FromParameters(Enumerable.Repeat(0.5, count)).ForCategory(0))];
        double upper = priors[0].Quantile(0.95);
        double[] points = [priors[0].Quantile(0.05), .. priors.Select(prior => prior.Quantile(0.95)), upper / (1 - upper)];

        Printed.Agrees("0.006 0.994 0.90 0.77 161.4", points);
        Close.Relative([0.006155829702, 0.9938441703, 0.9025, 0.7714801862, 161.4476388], points);

        // Section 1 calls 0.006 the 2.5% point.
        Close.Relative(0.001541333133, priors[0].Quantile(0.025));
    }

    private static void Has(ConjugateDistribution prior, double kappa, double lambda, double lower, double upper) =>
        Close.Relative([kappa, lambda, lower, upper], [prior.Kappa, prior.Lambda, prior.Quantile(0.05), prior.Quantile(0.95)]);
}
