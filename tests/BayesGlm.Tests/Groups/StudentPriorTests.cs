using BayesGlm.Tests.Sampling.Hierarchical;

namespace BayesGlm.Tests.Groups;

/// <summary>A prior with long tails beside group effects, where it is neither quadratic nor concave.</summary>
public class StudentPriorTests
{
    /// <summary>From student.R.</summary>
    [Theory]
    [InlineData(2.5, 9.014115, 6.115827)]
    [InlineData(0.5, 0.2964296, 11.57347)]
    public void A_restricted_fit_is_at_the_peak_of_Laplaces_integral(double scale, double slope, double spread)
    {
        GlmFit fit = GroupData.SleepModel.WithPrior(Prior.StudentT(7, 0, scale)).Fit();

        Close.Relative([slope, spread], [fit.Coefficients["Days"].Estimate, fit.Groups[0].StandardDeviations["Days"]], 1e-5);
    }

    /// <summary>
    /// Eight estimates of variance 1 about 0. Either their mean is 0, or it is the prior's and they are widely spread.
    /// </summary>
    [Theory]
    [InlineData(0.1, 5, 12, true)]
    [InlineData(0.1, 3, 12, false)]
    [InlineData(0.02, 3, 30, true)]
    [InlineData(0.02, 1, 30, false)]
    [InlineData(0.001, 1, 2.5, true)]
    public void The_higher_of_two_maxima_is_taken_with_a_warning(double scale, double freedom, double centre, bool priorPrevails)
    {
        double[] y = [-2.1, -1.5, -0.9, -0.3, 0.3, 0.9, 1.5, 2.1];
        Dataset data = Dataset.Empty.With("y", y).With("g", Enumerable.Range(0, 8));
        Glm model = Glm.FromFormula("y ~ 1 + (1 | g)", data, Family.Normal(), new() { Dispersion = Dispersion.Fixed(1) })
            .WithPrior(Prior.Flat.For("(Intercept)", Prior.StudentT(freedom, centre, scale)));
        double Profile(double mean) => (-4 * Math.Log(y.Average(each => (each - mean) * (each - mean))))
            - ((freedom + 1) / 2 * Math.Log(1 + (Math.Pow((mean - centre) / scale, 2) / freedom)));
        double highest = Enumerable.Range(0, 310_000).Select(k => k * 1e-4).MaxBy(Profile);

        GlmFit fit = model.Fit(new() { Restricted = false });

        (highest > centre / 2).Should().Be(priorPrevails);
        Close.Absolute(highest, fit.Coefficients[0].Estimate, 1e-4);
        fit.Warnings.Should().ContainMatch("*second maximum*'(Intercept)'*");
    }

    /// <summary>The prior's curvature is large at one and below 0 at the other, so a climb to either needs its own.</summary>
    [Fact]
    public void A_restricted_fit_finds_the_other_maximum_too() =>
        GroupData.SleepModel.WithPrior(Prior.StudentT(1, 0, 0.2)).Fit().Warnings.Should().ContainMatch("*second maximum*'Days'*");

    [Fact]
    public void Draws_tell_of_a_second_maximum_that_the_chains_may_miss()
    {
        Posterior draws = GroupData.SleepModel.WithPrior(Prior.StudentT(3, 0, 0.02)).Sample(new() { Draws = 8, Warmup = 0, Seed = 1 });

        draws.Warnings.Should().ContainMatch("*second maximum*'Days'*do not jump*");
    }

    [Theory]
    [InlineData("x + w")]
    [InlineData("x + w + m + (1 | g)")]
    public void Draws_under_a_horseshoe_tell_of_a_normal_prior_in_conflict(string terms)
    {
        Glm model = Glm.FromFormula("y ~ " + terms, new Simulated(1, 10, 10).With("normal"), Family.Normal());
        IReadOnlyList<string> WarningsAt(double mean) =>
            model.WithPrior(Prior.Horseshoe(0.5).For("x", mean, 0.3)).Sample(new() { Draws = 8, Warmup = 0, Seed = 1 }).Warnings;

        WarningsAt(4).Should().ContainMatch("*conflict over 'x'*");
        WarningsAt(0.5).Should().NotContainMatch("*conflict*");
    }
}
