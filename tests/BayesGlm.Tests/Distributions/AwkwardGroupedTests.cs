using System.Globalization;
using FluentAssertions.Execution;

namespace BayesGlm.Tests.Distributions;

/// <summary>
/// Judges seeded awkward models with groups and parts beside glmmTMB and clmm. If BAYESGLM_AWKWARD_GROUPED_PARTS names
/// a file, the models are written there for awkward-grouped.R.
/// </summary>
public class AwkwardGroupedTests
{
    private const int Shares = 4;

    private static readonly FitOptions Full = new() { Restricted = false, AllowLimitingFit = true };

    private static readonly Lazy<double[]> Peers = new(() =>
    {
        double[] peers = [.. File.ReadLines(Repository.TestFile("Distributions/Fixtures/awkward-grouped.txt")).Select(line => double.Parse(line, CultureInfo.InvariantCulture))];
        if (Environment.GetEnvironmentVariable("BAYESGLM_AWKWARD_GROUPED_PARTS") is { } path)
        {
            File.WriteAllLines(path, peers.Select((_, seed) => AwkwardGroupedModel.Of(seed).ToJson()));
        }

        return peers;
    });

    public static TheoryData<int> EachShare => [.. Enumerable.Range(0, Shares)];

    [Theory]
    [MemberData(nameof(EachShare))]
    public void A_fit_is_no_lower_than_its_peer_unless_it_passed_over_a_limit_and_says_so(int share)
    {
        foreach ((int seed, double peer) in Peers.Value.Index().Where(each => each.Index % Shares == share && !double.IsNaN(each.Item)))
        {
            using var scope = new AssertionScope($"model {seed}");

            GlmFit fit = AwkwardGroupedModel.Of(seed).Model.Fit(Full);

            if (!fit.Warnings.Any(warning => warning.StartsWith("This is a local maximum", StringComparison.Ordinal)))
            {
                fit.LogLikelihood.Should().BeGreaterThan(peer - 1e-4);
            }

            fit.Coefficients.Where(each => double.IsFinite(each.Estimate)).Should().OnlyContain(each => Math.Abs(each.Estimate) < 15 && each.StandardError < 100);
        }
    }

    [Fact]
    public void Groups_of_zeros_may_be_explained_by_a_wide_spread_and_no_inflation()
    {
        GlmFit fit = AwkwardGroupedModel.Of(226).Model.Fit();

        Close.Absolute(Peers.Value[226], fit.LogLikelihood!.Value, 1e-4);
        fit.Coefficients["zero:(Intercept)"].Estimate.Should().Be(double.NegativeInfinity);
        fit.Warnings.Should().ContainMatch("*second maximum*");
    }

    [Fact]
    public void A_pole_of_the_approximation_is_no_estimate()
    {
        Fits.Refused(() => AwkwardGroupedModel.Of(184).Model.Fit(), "Laplace's approximation", "explained in two ways");
        AwkwardGroupedModel.Of(2).Model.Fit().Warnings.Should().ContainMatch("*Laplace's approximation rises higher, and then fails*");
    }

    [Fact]
    public void Quadrature_has_no_such_pole() =>
        AwkwardGroupedModel.Of(2).Model.Fit(new() { QuadraturePoints = 25, AllowLimitingFit = true }).Warnings.Should().NotContainMatch("*Laplace*");

    [Fact]
    public void A_spread_that_the_effects_take_to_0_is_warned_of() =>
        AwkwardGroupedModel.Of(371).Model.Fit(Full).Warnings.Should().ContainMatch("The dispersion is as good as 0 in some rows*");

    [Fact]
    public void A_size_on_a_plateau_beside_a_smooth_has_an_error() =>
        (AwkwardGroupedModel.Of(33) with { Formula = "y ~ s(x, k = 5)" }).Model.Fit().Coefficients["size:(Intercept)"].StandardError.Should().BeInRange(0.1, 100);
}
