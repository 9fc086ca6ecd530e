using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Families;

public class FamilyTests
{
    [Theory]
    [InlineData(1, 0, 0, -2)]
    [InlineData(3, 0, 0, 1.5)]
    [InlineData(0, 1, 0, 2)]
    [InlineData(2, 3, 0, 1)]
    [InlineData(2, -0.5, 0, -1)]
    [InlineData(0, 1, -1, 0.3)]
    [InlineData(3, 2, -1, 2)]
    [InlineData(0, 0, 1, 2)]
    [InlineData(1, 2, 1, -3)]
    [InlineData(0, 1, 0.5, 1)]
    [InlineData(0, 1, 0.5, -4)]
    [InlineData(2, 1, 0.5, -2)]
    public void A_quadratic_family_keeps_the_laws_of_an_exponential_one(double r, double s, double t, double mean)
    {
        Family family = Family.Quadratic(r, s, t);
        double variance = r + (s * mean) + (t * mean * mean), theta = family.NaturalParameter(mean);
        Close.Relative(variance, family.Variance(mean), 1e-14);
        Close.Relative(1 / variance, Differences.Slope(family.NaturalParameter, mean), 1e-8);
        Close.Relative(mean, Differences.Slope(at => family.Cumulant(at), theta), 1e-8);
        Close.Relative(variance, Differences.SecondDerivative(at => family.Cumulant(at), theta), 1e-6);

        // Jeffreys' prior for θ is the root of the variance, whose log has the slope κ − λμ.
        double slope = variance * Differences.Slope(at => Math.Log(family.Variance(at)) / 2, mean);
        Close.Absolute(slope, family.ReferenceKappa - (family.ReferenceLambda * mean), 1e-8);
    }

    [Fact]
    public void The_canonical_link_does_not_depend_on_the_chosen_one()
    {
        Family[] families =
        [
            Family.Normal(Link.Log), Family.Poisson(Link.Sqrt), Family.Binomial(Link.Probit), Family.Gamma(Link.Log),
            Family.InverseGaussian(Link.Log), Family.Multinomial(), Family.NegativeBinomial(2), Family.Quadratic(1, 0, 1, Link.Identity),
        ];

        // The gamma's natural parameter is −1/μ and the inverse Gaussian's −1/(2μ²), which R's default links are not.
        families.Select(family => family.CanonicalLink).Should().Equal(
            Link.Identity, Link.Log, Link.Logit, Link.Canonical, Link.Canonical, Link.Logit, Link.Canonical, Link.Canonical);
    }

    [Fact]
    public void The_default_links_are_those_of_R()
    {
        Family[] families = [Family.Normal(), Family.Poisson(), Family.Binomial(), Family.Gamma(), Family.InverseGaussian(), Family.NegativeBinomial(), Family.Quadratic(1, 1, 1)];
        families.Select(family => family.Link)
            .Should().Equal(Link.Identity, Link.Log, Link.Logit, Link.Inverse, Link.InverseSquare, Link.Log, Link.Canonical);
        Family.Poisson(Link.Canonical).Link.Should().Be(Link.Log);
    }

    [Fact]
    public void The_multinomial_cumulant_is_the_log_of_the_summed_odds() =>
        Close.Relative(Math.Log(1 + Math.Exp(0.5) + Math.Exp(-1)), Family.Multinomial().Cumulant(0.5, -1), 1e-14);

    [Fact]
    public void A_family_that_cannot_exist_is_refused()
    {
        Refused(() => Family.Quadratic(-1, 0, -1), "not a positive number");
        Refused(() => Family.NegativeBinomial(0), "above 0");
        Refused(() => Family.Tweedie(0.5), "at least 1");
        Refused(() => Family.Multinomial(Link.Probit), "only the logit");
        Refused(() => Family.Tweedie(1.5).ReferenceKappa, "Prior.Jeffreys");
    }
}
