using BayesGlm.Draws;
using MathNet.Numerics.Distributions;
using ScottPlot;

namespace BayesGlm.Tests.Plots;

/// <summary>Priors and fits, alone and laid over a posterior.</summary>
public sealed class OverlayPlotTests
{
    private static readonly Marginal Standard = Spread(share => Normal.InvCDF(0, 1, share));

    private static readonly Dataset Line = Dataset.Empty.With("x", [0, 1, 2, 3, 4, 5]).With("y", [1, 0, 3, 2, 5, 4]);

    private static readonly Glm Model = Glm.FromFormula("y ~ x", Line, Family.Normal());

    private static readonly Posterior Draws = Model.Sample(new() { Draws = 400, Seed = 1 });

    private static readonly NormalApproximation Effects =
        NormalApproximation.FromEstimates(["a", "b"], [2, -4], MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.DenseIdentity(2));

    [Fact]
    public void A_prior_is_drawn_whole_where_it_fits()
    {
        using Plot plot = Standard.PlotDensity(new() { Prior = Spread(share => Normal.InvCDF(1, 2, share)) });

        Close.Absolute(plot.Lines()[1].Select(point => Normal.PDF(1, 2, point.X)), plot.Lines()[1].Select(point => point.Y), 0.005);
        plot.Keys().Should().Equal("Posterior", "Prior");
        plot.Notes().Should().NotContain("beyond");
    }

    [Fact]
    public void A_vague_prior_leaves_the_posterior_legible_and_is_magnified()
    {
        using Plot plot = Standard.PlotDensity(new() { Prior = Spread(share => Cauchy.InvCDF(0, 100, share)) });

        plot.Axes.GetLimits().HorizontalSpan.Should().BeLessThan(20);
        plot.Keys().Should().EndWith("Prior, magnified 10 times");
        Close.Relative(plot.Lines()[1].Select(point => 10 * Cauchy.PDF(0, 100, point.X)), plot.Lines()[1].Select(point => point.Y), 0.06);
        plot.Notes().Should().Contain("94% of the prior lies beyond the axis");
    }

    [Fact]
    public void A_prior_out_of_sight_is_told_of()
    {
        MarginalPlotOptions far = new() { Prior = Spread(share => 1_000 + share) };

        new[] { Standard.PlotDensity(far), Standard.PlotCdf(far) }.Should().AllSatisfy(plot =>
        {
            plot.RenderInMemory(720, 480);
            plot.Notes().Should().Contain("100% of the prior lies beyond the axis");
        });
    }

    /// <summary>Least squares gives the slope 29/35 and, on 4 degrees of freedom, the squared error 96/1225.</summary>
    [Fact]
    public void A_fit_is_drawn_as_the_distribution_behind_its_interval()
    {
        MarginalPlotOptions options = new() { Fit = Model.Fit().Coefficients["x"] };
        var exact = new StudentT(29.0 / 35, Math.Sqrt(96.0 / 1225), 4);

        Coordinates[] density = Draws.Coefficients["x"].PlotDensity(options).Lines()[1];
        Coordinates[] cdf = Draws.Coefficients["x"].PlotCdf(options).Lines()[1][10..^10];

        Close.Relative(density.Select(point => exact.Density(point.X)), density.Select(point => point.Y), 1e-3);
        Close.Absolute(cdf.Select(point => exact.CumulativeDistribution(point.X)), cdf.Select(point => point.Y), 1e-3);
    }

    [Theory]
    [InlineData(2, 8)]
    [InlineData(0.3, 2.7)]
    public void A_belief_has_its_conjugate_density(double successes, double failures)
    {
        using Plot plot = Belief.MeanAndSize(successes / (successes + failures), successes + failures).For(Family.Binomial()).PlotDensity();

        Coordinates[] curve = plot.Lines().Single()[1..];
        Close.Relative(curve.Select(point => Beta.PDF(successes, failures, point.X)), curve.Select(point => point.Y), 5e-3);
        plot.Axes.GetLimits().Top.Should().BeLessThan(25);
    }

    [Fact]
    public void A_fits_curve_and_the_edges_of_its_band_lie_over_the_posteriors()
    {
        using Plot plot = Draws.PlotCurve(Line, "x", new() { Fit = Model.Fit() });

        // From R's predict.lm at x = 0: the lower and upper limits, and the estimate.
        Close.Absolute([-1.924648, 2.781791, 0.428571], [plot.Lines()[0][0].Y, plot.Lines()[1][0].Y, plot.Lines()[3][0].Y], 1e-5);
        plot.Bands().Should().ContainSingle();
        plot.Keys().Should().Equal("Posterior", "Fit without a prior");
    }

    [Fact]
    public void A_priors_curve_is_called_so_and_shows_single_draws()
    {
        Posterior prior = Model.WithPrior(Prior.WeaklyInformative).SamplePrior(new() { Draws = 300, Seed = 1 });

        using Plot plot = prior.PlotCurve(Line, "x");

        Close.Relative(Enumerable.Range(0, 30).Select(k => prior.Coefficients[0].Draws[10 * k]), plot.Lines()[..^1].Select(line => line[0].Y));
        plot.Notes().Should().StartWith("Mean under the prior");
        prior.Coefficients[1].PlotDensity().Axes.Left.Label.Text.Should().Be("Prior density");
        Model.Fit().PlotCurve(Line, "x", new() { Prior = prior }).Keys().Should().Equal("Fit without a prior", "Prior");
    }

    [Fact]
    public void A_priors_curve_out_of_sight_is_told_of()
    {
        Posterior prior = Model.WithPrior(Prior.WeaklyInformative.For("(Intercept)", Prior.Normal(500, 1))).SamplePrior(new() { Draws = 40, Seed = 1 });

        Draws.PlotCurve(Line, "x", new() { Prior = prior }).Notes().Should().Contain("runs off the axis");
    }

    [Fact]
    public void A_vague_prior_runs_off_a_plot_of_coefficients()
    {
        var prior = new Posterior(Draws.State with { Draws = [.. Draws.State.Draws.Select(draws => draws.Select((_, draw) => draw - 199.5).ToArray())] });

        using Plot plot = Draws.PlotCoefficients(new() { Prior = prior, Fit = Model.Fit() });

        plot.Keys().Should().Equal("Posterior", "Fit without a prior", "Prior");
        Close.Absolute([29.0 / 35, 0], plot.Dots()[1..].Select(dot => dot.X), 1e-12);
        plot.Axes.GetLimits().HorizontalSpan.Should().BeLessThan(4);
        plot.Notes().Should().Contain("goes on beyond");
    }

    /// <summary>With unit variances the posterior mean is (1 − τ) times the estimate.</summary>
    [Fact]
    public void Means_are_drawn_in_order_of_the_shrinkage()
    {
        using Plot plot = Effects.Sensitivity(ScalePrior.OneScale(0.9), ScalePrior.OneScale(0.1), ScalePrior.OneScale(0.5)).PlotCoefficients();

        Close.Relative([1.8, 1, 0.2, -3.6, -2, -0.4], plot.Lines().SelectMany(line => line).Select(point => point.Y));
        plot.Names(Edge.Bottom).Should().Equal("0.1", "0.5", "0.9");
        plot.Keys().Should().Equal("a", "b");
        plot.Bands().Should().HaveCount(2);
    }

    [Fact]
    public void What_cannot_be_drawn_is_refused()
    {
        Plot Beside(ScalePrior prior) => Effects.Sensitivity(ScalePrior.OneScale(0.5), prior).PlotCoefficients();
        GlmFit aliased = Glm.FromFormula("y ~ x + I(2 * x)", Line, Family.Normal()).Fit();

        Drawn.Refused("tau uniform", () => Beside(ScalePrior.OneScale()));
        Drawn.Refused("mean 1", () => Beside(ScalePrior.OneScale(0.1).WithMean(1)));
        Drawn.Refused("at least two", () => Beside(ScalePrior.OneScale(0.5)));
        Drawn.Refused("'I(2 * x)'", () => Standard.PlotDensity(new() { Fit = aliased.Coefficients[2] }));
        Drawn.Refused("improper", () => Belief.FromParameters(0, 0).For(Family.Poisson()).PlotDensity());
        Drawn.Refused("differ in their response", () => Draws.PlotCurve(Line, "x", new() { Fit = Glm.FromFormula("I(-y) ~ x", Line, Family.Normal()).Fit() }));
    }

    /// <summary>Draws without noise: evenly spaced quantiles.</summary>
    private static Marginal Spread(Func<double, double> quantile) => new Posterior(
        new PosteriorState { Heading = [], Names = ["a"], Seed = 1, Draws = [[.. Enumerable.Range(0, 4_000).Select(draw => quantile((draw + 0.5) / 4_000))]] }).Coefficients[0];
}
