using BayesGlm.Tests.Inference;
using BayesGlm.Tests.Plots;
using ScottPlot;
using static BayesGlm.Tests.Smooths.SmoothData;

namespace BayesGlm.Tests.Smooths;

/// <summary>What is done with a model that has smooths, beyond fitting it.</summary>
public class SmoothUseTests
{
    private const string Everything = "events ~ f + s(x, by = f, k = 5) + s(hour, bs = 'cc', k = 5) + te(z, w, k = 3) + (1 | g)";

    private static readonly GlmFit Whole = Smoothed(Everything, Family.Poisson()).Fit();

    [Fact]
    public void A_scorer_predicts_as_the_fit_does()
    {
        Scorer<Row> scorer = Whole.CreateScorer<Row>();

        IEnumerable<Row> rows = NewRows.Rows.Select(
            row => new Row(row.Text("f")!, row.Text("g")!, row.Number("x"), row.Number("hour"), row.Number("z"), row.Number("w")));

        Close.Relative(Whole.Predict(NewRows), rows.Select(row => scorer.Predict(row)), 1e-12);
    }

    [Fact]
    public void A_loaded_fit_is_the_original_bit_for_bit()
    {
        GlmFit loaded = GlmFit.Load(SavedFiles.Stream(SavedFiles.Text(Whole.Save)));

        Numbers(loaded).Should().Equal(Numbers(Whole));
        loaded.ToString().Should().Be(Whole.ToString());
    }

    [Fact]
    public void The_kept_file_still_means_what_a_fresh_fit_does() =>
        Close.Absolute(Numbers(Whole), Numbers(GlmFit.Load(SavedFiles.Fixture("fit-smooths", Whole.Save, version: 2))), 1e-3);

    [Fact]
    public void Any_wrong_member_is_explained() => SavedFiles.AssertFaultsAreExplained(
        SavedFiles.Text(Smoothed("y ~ s(x, k = 3)").Fit().Save),
        stream =>
        {
            GlmFit fit = GlmFit.Load(stream);
            _ = (fit.ToString(), Numbers(fit));
        });

    [Fact]
    public void A_marginal_effect_is_the_mean_slope_of_the_predictions()
    {
        double MeanAt(double shift) => Whole.Predict(MadeUp.With("w", MadeUp.Numbers("w").Select(w => w + shift))).Average();

        Close.Relative((MeanAt(1e-5) - MeanAt(-1e-5)) / 2e-5, Whole.MarginalEffects(MadeUp, "w")[0].Estimate, 1e-6);
    }

    [Theory]
    [InlineData("y ~ s(x)")]
    [InlineData("y ~ s(x) + (1 | g)")]
    [InlineData("y ~ te(x, z, k = 4)")]
    public void With_much_data_the_posterior_is_near_the_fits(string formula)
    {
        Dataset inside = NewRows.Where(row => row.Index is > 0 and < 4);
        IReadOnlyList<Prediction> fitted = Smoothed(formula).Fit().PredictMean(inside);

        Posterior draws = Smoothed(formula).Sample(new() { Seed = 1 });

        draws.Warnings.Should().BeEmpty();
        foreach ((Prediction near, Marginal mean) in fitted.Zip(Fits.Reloaded(draws).Predict(inside)))
        {
            Close.Absolute(near.Estimate, mean.Mean, 0.3 * near.StandardError);
            Close.Relative(near.StandardError, mean.StandardDeviation, 0.2);
        }
    }

    [Fact]
    public void The_bootstrap_holds_the_smoothing_so_it_has_the_spread_of_the_sandwich()
    {
        Glm model = Smoothed("events ~ s(x)", Family.Poisson());
        Dataset inside = NewRows.Where(row => row.Index is > 0 and < 4);
        IReadOnlyList<Prediction> robust = model.Fit().WithSandwich(MadeUp, SandwichKind.HC0).PredictMean(inside);

        IReadOnlyList<Marginal> drawn = model.Bootstrap(new() { Draws = 1000, Seed = 1 }).Predict(inside);

        Close.Relative(robust.Select(row => row.Estimate), drawn.Select(row => row.Mean), 0.03);
        Close.Relative(robust.Select(row => row.StandardError), drawn.Select(row => row.StandardDeviation), 0.15);
    }

    [Fact]
    public void Groups_are_reweighted_beside_a_smooth()
    {
        Glm model = Smoothed("y ~ s(x) + (1 | g)");
        GlmFit fit = model.Fit();

        Posterior draws = model.Bootstrap(new() { Draws = 200, Seed = 1 });

        Close.Absolute(fit.WithoutGroups().Predict(NewRows)[2], draws.WithoutGroups().Predict(NewRows)[2].Mean, 0.03);
        Close.Relative(fit.Groups["g"].StandardDeviations[0], draws.Groups["g"].StandardDeviations[0].Median, 0.15);
    }

    [Fact]
    public void Leaving_out_rows_prefers_the_curve_by_about_what_AIC_does()
    {
        (Glm curved, Glm straight) = (Smoothed("y ~ s(x)"), Smoothed("y ~ x"));
        double Elpd(Glm model) => model.LeaveOneOut(model.Sample(new() { Draws = 1000, Seed = 1 })).Elpd;

        Close.Absolute((straight.Fit().Aic!.Value - curved.Fit().Aic!.Value) / 2, Elpd(curved) - Elpd(straight), 2);
    }

    [Fact]
    public void The_plot_of_a_curve_has_its_values_and_band()
    {
        SmoothEffect smooth = Whole.Smooths["s(hour)"];

        using Plot plot = smooth.PlotSmooth(new() { Level = 0.8 });

        Coordinates[] line = plot.Lines().Single();
        (line[0].X, line[^1].X).Should().Be((0, 23));
        Close.Absolute(line.Select(at => smooth.At(at.X).Estimate), line.Select(at => at.Y), 1e-12);
        Close.Relative(line[0].Y - (1.2815515655 * smooth.At(0).StandardError), plot.Bands().Single()[0].Y);
    }

    [Fact]
    public void The_plot_follows_a_curve_between_crowded_knots()
    {
        using Plot plot = Smoothed("y ~ s(z, k = 4, knots = c(0, 0.5, 1, 500))").Fit().Smooths[0].PlotSmooth();

        plot.Lines().Single().Count(at => at.X <= 1).Should().BeGreaterThan(10);
    }

    [Fact]
    public void A_plot_of_the_coefficients_leaves_out_those_of_smooths()
    {
        using Plot plot = Whole.PlotCoefficients();

        plot.Names(Edge.Left).Should().Equal("fb", "fc");
    }

    [Fact]
    public void A_surface_is_drawn_in_slices_along_either_variable()
    {
        SmoothEffect smooth = Whole.Smooths["te(z,w)"];
        double median = MathNet.Numerics.Statistics.Statistics.Median(MadeUp.Numbers("z").Distinct());

        using Plot plot = smooth.PlotSmooth(new() { Along = "w" });

        plot.Keys().Should().HaveCount(3).And.AllSatisfy(key => key.Should().StartWith("z = "));
        Close.Absolute(plot.Lines()[1].Select(at => smooth.At(median, at.X).Estimate), plot.Lines()[1].Select(at => at.Y), 1e-12);
        Drawn.Refused("no variable 'x'", () => smooth.PlotSmooth(new() { Along = "x" }));
    }

    private static double[] Numbers(GlmFit fit) =>
    [
        fit.Aic ?? 0,
        .. fit.PredictLink(NewRows).SelectMany(row => new[] { row.Estimate, row.StandardError }),
        .. fit.Smooths.SelectMany(smooth => new[] { smooth.EffectiveDegreesOfFreedom, smooth.PValue }),
    ];

    public sealed record Row(string F, string G, double X, double Hour, double Z, double W);
}
