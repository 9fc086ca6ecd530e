using BayesGlm.Tests.Fitting;
using BayesGlm.Tests.Fitting.Maxima;

namespace BayesGlm.Tests.Inference.Comparison;

/// <summary>Profiles over several maxima and along a boundary. The limits are where R's maxima from many starts fall by 3.841 / 2.</summary>
public class HardProfileTests
{
    private const double Cutoff = 3.841458820694124;

    [Theory]
    [InlineData("jeffreys-profile-infinite", "y ~ x", "x", 0.8096795795, 19.94164814)]
    [InlineData("jeffreys-profile-lost", "y ~ x + t", "(Intercept)", 0.3049275074, 7.480300245)]
    [InlineData("jeffreys-profile-short", "y ~ x + t", "t", -1.919771564, 6.62361028)]
    public void A_penalised_profile_keeps_to_the_highest_hill(string data, string formula, string name, double lower, double upper)
    {
        Interval interval = SmallSets.Firth(data, formula).ProfileIntervals(new() { Coefficients = [name] })[name];
        Close.Relative([lower, upper], [interval.Lower, interval.Upper], 1e-6);
    }

    [Fact]
    public void A_profile_on_the_boundary_stops_where_no_valid_means_remain()
    {
        Glm model = Glm.FromFormula("y ~ x + t", SmallSets.Read("risk-difference-profile"), Family.Binomial(Link.Identity));
        Interval interval = model.ProfileIntervals(new() { Coefficients = ["x"] })["x"];
        Close.Relative([0.03256849684, 1 / 2.8], [interval.Lower, interval.Upper], 1e-6);
    }

    /// <summary>In the first four a long stride lands on a lower hill, and in the fifth the trend does. In the last, a second maximum lies within the cutoff, beyond a valley.</summary>
    [Theory]
    [InlineData(128)]
    [InlineData(200)]
    [InlineData(317)]
    [InlineData(326)]
    [InlineData(304)]
    [InlineData(16)]
    public void No_value_at_or_beyond_a_limit_escapes_the_test(int seed)
    {
        var set = new OutlierSet(seed);
        Glm model = set.Model();
        double top = set.Objective(model.Fit().Estimates());
        Interval interval = model.ProfileIntervals(new() { Coefficients = ["x1"] })["x1"];

        // Far out, the best intercept can be large.
        var random = new Random(seed);
        double[] Start() => [.. set.RandomStart().Where((_, j) => j != 1).Select((value, j) => j == 0 ? value * random.Next(1, 50) : value)];
        double Statistic(double slope) => 2 * (top - ManyStarts.Best(others => set.Objective([others[0], slope, .. others[1..]]), Start, starts: 20).Value);
        Math.Min(Statistic(interval.Lower), Statistic(interval.Upper)).Should().BeApproximately(Cutoff, 1e-3);
        (interval.Contains(0) || Statistic(0) > Cutoff).Should().BeTrue();
    }
}
