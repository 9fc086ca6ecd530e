using static BayesGlm.Tests.Sources.Streams;

namespace BayesGlm.Tests.Sources;

/// <summary>A fit to a source is the fit in memory.</summary>
public class StreamedFitTests
{
    private static readonly Dictionary<string, (string Response, Family Family)> Families = new()
    {
        ["normal"] = ("level", Family.Normal()),
        ["normal, log"] = ("level", Family.Normal(Link.Log)),
        ["logistic"] = ("yes", Family.Binomial()),
        ["cauchit"] = ("yes", Family.Binomial(Link.Cauchit)),
        ["trials"] = ("cbind(successes, failures)", Family.Binomial(Link.Probit)),
        ["Poisson"] = ("count", Family.Poisson()),
        ["negative binomial"] = ("count", Family.NegativeBinomial()),
        ["gamma"] = ("amount", Family.Gamma()),
        ["gamma, log"] = ("amount", Family.Gamma(Link.Log)),
        ["inverse Gaussian"] = ("amount", Family.InverseGaussian(Link.Log)),
        ["Tweedie at a power"] = ("loss", Family.Tweedie(1.4)),
        ["Tweedie"] = ("loss", Family.Tweedie()),
        ["multinomial"] = ("choice", Family.Multinomial()),
        ["ordinal"] = ("rating", Family.Ordinal()),
        ["beta"] = ("share", Family.Beta()),
        ["zero-inflated"] = ("inflated", Family.ZeroInflated(Family.NegativeBinomial(), "~ x")),
        ["hurdle"] = ("inflated", Family.Hurdle(Family.Poisson(), "~ z + f")),
    };

    public static TheoryData<string> Names => [.. Families.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Every_family(string name)
    {
        (string response, Family family) = Families[name];

        FitBothWays($"{response} ~ x + z + f", family).DroppedRows.Should().HaveCount(16);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Every_family_under_a_weak_prior_with_frequencies(string name)
    {
        (string response, Family family) = Families[name];
        ModelOptions options = new() { Weights = Weights.Frequency("w") };

        FitBothWays($"{response} ~ x + z + f", family, options, Prior.WeaklyInformative);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(13)]
    [InlineData(5_000)]
    public void Whatever_the_batch_size(int batchRows) => FitBothWays(
        "count ~ scale(x) * f + poly(z, 3)",
        Family.Poisson(),
        new() { Exposure = "years", Weights = Weights.Precision("w") },
        data: MadeUp.Where(row => row.Index % 4 == 3),
        batchRows: batchRows);

    [Fact]
    public void A_dispersion_formula() => FitBothWays(
        "level ~ x + f", Family.Normal(), new() { DispersionFormula = "~ z", Weights = Weights.Precision("years") });

    [Theory]
    [InlineData("yes")]
    [InlineData("count")]
    [InlineData("choice")]
    [InlineData("amount")]
    public void Jeffreys_prior(string response) => FitBothWays(
        $"{response} ~ x + z + f", Families.Values.Last(each => each.Response == response).Family, prior: Prior.Jeffreys);

    [Fact]
    public void Normal_and_t_priors()
    {
        FitBothWays("level ~ x + z + f", Family.Normal(), prior: Prior.Normal(0, 0.2).For("(Intercept)", 0, 100));
        FitBothWays("yes ~ x + f", Family.Binomial(), prior: Prior.StudentT(3, 0, 1));
    }

    [Theory]
    [InlineData("logistic", "")]
    [InlineData("negative binomial", "")]
    [InlineData("gamma, log", "")]
    [InlineData("Poisson", " + offset(log(1 + h))")]
    [InlineData("logistic", " + (1 | g)")]
    public void The_reference_prior_on_merged_rows(string name, string more)
    {
        (string response, Family family) = Families[name];

        FitBothWays($"{response} ~ f + h{more}", family, prior: Prior.Reference);
    }

    [Theory]
    [InlineData("level ~ x + (1 | g)", "normal")]
    [InlineData("level ~ x + z + (1 + x | g) + (1 | h)", "normal")]
    [InlineData("yes ~ x + (1 | h/g)", "logistic")]
    [InlineData("count ~ x + (0 + z | g) + offset(log(years))", "negative binomial")]
    [InlineData("amount ~ x + (x || g)", "gamma, log")]
    [InlineData("rating ~ x + (1 | g)", "ordinal")]
    [InlineData("inflated ~ x + (1 | g)", "zero-inflated")]
    [InlineData("level ~ s(z) + f", "normal")]
    [InlineData("count ~ s(z, k = 4) + x", "Poisson")]
    [InlineData("yes ~ te(x, z, k = 3)", "logistic")]
    [InlineData("share ~ s(z)", "beta")]
    [InlineData("count ~ s(z) + x + (1 | g)", "Poisson")]
    public void Groups_and_smooths(string formula, string name) => FitBothWays(formula, Families[name].Family);

    [Fact]
    public void Groups_with_frequencies_a_prior_and_quadrature() => FitBothWays(
        "yes ~ x + (1 | g)",
        Family.Binomial(),
        new() { Weights = Weights.Frequency("w") },
        Prior.Normal(0, 1),
        fitting: new() { QuadraturePoints = 7 });
}
