using ScottPlot;
using static BayesGlm.Tests.Plots.Drawn;

namespace BayesGlm.Tests.Plots;

public class CurveTests
{
    private static readonly Dataset Beetles = Sample("beetles"), Quine = Sample("quine"), Doctors = Sample("british-doctors");

    private static readonly Glm Killed = Glm.FromFormula("cbind(killed, insects - killed) ~ dose", Beetles, Family.Binomial());

    [Fact]
    public void A_fit_is_drawn_with_its_band_over_the_proportions()
    {
        GlmFit fit = Killed.Fit();
        Plot plot = fit.PlotCurve(Beetles, "dose", new() { Level = 0.8 });

        Coordinates[] line = plot.Lines().Should().ContainSingle().Which, band = plot.Bands().Should().ContainSingle().Which;
        var means = fit.PredictMean(Dataset.Empty.With("dose", line.Select(point => point.X)));
        (line[0].X, line[^1].X).Should().Be((1.6907, 1.8839));
        Close.Relative(means.Select(mean => mean.Estimate), line.Select(point => point.Y));
        Close.Relative([.. means.Select(mean => mean.Interval(0.8).Lower), .. means.Reverse().Select(mean => mean.Interval(0.8).Upper)], band.Select(point => point.Y));
        Close.Relative(Beetles.Rows.Select(row => row.Number("killed") / row.Number("insects")), plot.Dots().OrderBy(dot => dot.X).Select(dot => dot.Y));
        (plot.Axes.Bottom.Label.Text, plot.Axes.Left.Label.Text).Should().Be(("dose", "Proportion killed"));
    }

    [Fact]
    public void A_posterior_is_drawn_by_its_quantiles_on_a_log_axis()
    {
        Posterior draws = Killed.Sample(new() { Draws = 400, Seed = 1 });
        Plot plot = draws.PlotCurve(Beetles, "dose", new() { LogScale = true });

        Marginal first = draws.Predict(Beetles)[0];
        Close.Relative([Math.Log10(1.6907), first.Median, first.Quantile(0.025)], [plot.Lines()[0][0].X, plot.Lines()[0][0].Y, plot.Bands()[0][0].Y]);
        plot.Notes().Should().Contain("credible");
    }

    [Fact]
    public void A_log_axis_is_marked_in_the_units_of_the_data()
    {
        Dataset assay = Sample("bioassay");
        Plot plot = Glm.FromFormula("died ~ log(dose)", assay, Family.Poisson()).Fit().PlotCurve(assay, "dose", new() { LogScale = true });

        plot.Names(Edge.Bottom).Should().Equal("5", "10", "20", "50", "100");
        Close.Relative([5, 10, 20, 50, 100], plot.Axes.Bottom.TickGenerator.Ticks.Select(tick => Math.Pow(10, tick.Position)));
    }

    [Fact]
    public void A_factor_gets_the_mean_of_each_level()
    {
        Plot plot = Glm.FromFormula("days ~ age", Quine, Family.Poisson()).Fit().PlotCurve(Quine, "age");

        plot.Names(Edge.Bottom).Should().Equal("F0", "F1", "F2", "F3");
        Close.Relative(Quine.Levels("age").Select(age => Quine.Where(row => row.Text("age") == age).Numbers("days").Average()), plot.Dots()[^4..].Select(dot => dot.Y));
        (plot.Dots().Length, plot.Bars().Length).Should().Be((Quine.RowCount + 4, 4));
    }

    [Fact]
    public void A_number_made_a_factor_is_drawn_only_at_its_levels() =>
        Glm.FromFormula("deaths ~ factor(age)", Doctors, Family.Poisson()).Fit().PlotCurve(Doctors, "age").Names(Edge.Bottom)
            .Should().Equal("40", "50", "60", "70", "80");

    [Fact]
    public void Other_columns_are_held_at_typical_or_given_values()
    {
        Dataset data = Dataset.Empty.With("x", [1, 2, 3, 4, 5]).With("z", [9, 1, 70, 4, 2]).With("g", ["a", "b", "b", "a", "b"]).With("y", [20, 104, 243, 12, 109]);
        GlmFit fit = Glm.FromFormula("y ~ x + z + g", data, Family.Normal(), new() { Dispersion = Dispersion.Fixed(1) }).Fit();

        Plot typical = fit.PlotCurve(data, "x"), given = fit.PlotCurve(data, "x", new() { By = "g", At = Dataset.Empty.With("z", [10]) });

        typical.Notes().Should().Contain("z = 4, g = b");
        Close.Relative(fit.Predict(Dataset.Empty.With("x", [1]).With("z", [4]).With("g", ["b"])), [typical.Lines()[0][0].Y]);
        Close.Relative(fit.Predict(Dataset.Empty.With("x", [1, 1]).With("z", [10, 10]).With("g", ["a", "b"])), given.Lines().Select(line => line[0].Y));
        given.Keys().Should().Equal("g = a", "g = b");
    }

    [Theory]
    [InlineData("deaths ~ age", "person_years")]
    [InlineData("deaths ~ age + offset(log(person_years))", null)]
    public void Counts_and_curve_are_for_the_same_exposure(string formula, string? exposure)
    {
        GlmFit fit = Glm.FromFormula(formula, Doctors, Family.Poisson(), new() { Exposure = exposure }).Fit();
        Plot plot = fit.PlotCurve(Doctors, "age", new() { At = Dataset.Empty.With("person_years", [1000]) });

        Close.Relative(Doctors.Rows.Select(row => 1000 * row.Number("deaths") / row.Number("person_years")).Order(), plot.Dots().Select(dot => dot.Y).Order());
        Close.Relative(1000 * Math.Exp(fit.Coefficients[0].Estimate + (40 * fit.Coefficients[1].Estimate)), plot.Lines()[0][0].Y);
    }

    [Fact]
    public void An_exposure_gives_rates()
    {
        Plot plot = Glm.FromFormula("deaths ~ age", Doctors, Family.Poisson(), new() { Exposure = "person_years" }).Fit().PlotCurve(Doctors, "age");

        plot.Axes.Left.Label.Text.Should().Be("deaths / person_years");
        Close.Relative(2.0 / 18790, plot.Dots().Min(dot => dot.Y));
    }

    [Fact]
    public void The_curves_of_a_multinomial_add_up_to_one()
    {
        Dataset miners = Sample("pneumoconiosis");
        GlmFit fit = Glm.FromFormula("cbind(normal, mild, severe) ~ log(years)", miners, Family.Multinomial()).Fit();
        Plot plot = fit.PlotCurve(miners, "years"), mild = fit.PlotCurve(miners, "years", new() { Category = "mild" });

        plot.Keys().Should().Equal("normal", "mild", "severe");
        Close.Relative(1, plot.Lines().Sum(line => line[77].Y));
        mild.Lines().Should().ContainSingle().Which.Should().Equal(plot.Lines()[1]);
        mild.Dots().Should().Contain(new Coordinates(15, 2.0 / 54));
    }

    [Fact]
    public void Many_rows_are_drawn_as_the_means_of_equal_groups()
    {
        int[] x = [.. Enumerable.Range(0, 40_000)];
        Dataset data = Dataset.Empty.With("x", x).With("y", x.Select(i => i % 1000 < i / 1000 ? 1 : 0));
        Coordinates[] dots = Glm.FromFormula("y ~ x", data, Family.Binomial()).Fit().PlotCurve(data, "x").Dots();

        Close.Relative(Enumerable.Range(0, 40).Select(group => (1000 * group) + 499.5), dots.Select(dot => dot.X));
        Close.Absolute(Enumerable.Range(0, 40).Select(group => group / 1000.0), dots.Select(dot => dot.Y), 1e-15);
    }

    [Fact]
    public void Rows_that_the_fit_dropped_are_not_drawn()
    {
        Dataset data = Dataset.Empty.With("x", [1, 2, 3, double.NaN, 50, 60]).With("y", [1, 3, 2, 5, double.NaN, 7]).With("w", [1, 1, 1, 1, 1, 0]);
        Plot plot = Glm.FromFormula("y ~ x", data, Family.Normal(), new() { Weights = Weights.Precision("w") }).Fit().PlotCurve(data, "x");

        plot.Dots().Should().Equal([new(1, 1), new(2, 3), new(3, 2)]);
        plot.Lines()[0][^1].X.Should().Be(3);
    }

    [Fact]
    public void A_limiting_fit_is_a_step_without_a_band()
    {
        Dataset data = Sample("separated");
        Plot plot = Glm.FromFormula("y ~ x", data, Family.Binomial()).Sensitivity([null, Prior.Jeffreys]).PlotCurves(data, "x");

        plot.Keys().Should().Equal("no prior", "Jeffreys");
        (plot.Lines()[0][0].Y, plot.Lines()[0][^1].Y).Should().Be((0, 1));
        plot.Bands().Should().ContainSingle(band => band.Length > 2);
    }

    [Fact]
    public void What_cannot_be_drawn_is_refused_in_words()
    {
        GlmFit fit = Glm.FromFormula("days ~ age + sex", Quine, Family.Poisson()).Fit();
        Dataset twice = Beetles.With("again", Beetles.Numbers("dose").Select(dose => 2 * dose));

        Refused("Did you mean 'age'", () => fit.PlotCurve(Quine, "Age"));
        Refused("cannot also pick", () => fit.PlotCurve(Quine, "age", new() { By = "age" }));
        Refused("above 0", () => fit.PlotCurve(Quine, "age", new() { LogScale = true }));
        Refused("between 0 and 1", () => fit.PlotCurve(Quine, "age", new() { Level = 95 }));
        Refused("Only a multinomial", () => fit.PlotCurve(Quine, "age", new() { Category = "F0" }));
        Refused("At has 146 rows", () => fit.PlotCurve(Quine, "age", new() { At = Quine }));
        Refused("columns to hold are 'sex'", () => fit.PlotCurve(Quine, "age", new() { At = Dataset.Empty.With("eth", ["A"]) }));
        Refused("same value", () => Killed.Fit().PlotCurve(Beetles.Where(row => row.Index == 0), "dose"));
        Refused("0 fits", () => GlmPlots.PlotCurves([], Quine, "age"));
        Refused("differ in their response", () => GlmPlots.PlotCurves([("a", fit), ("b", Killed.Fit())], Quine, "age"));
        Refused("aliased", () => Glm.FromFormula("killed ~ dose + again", twice, Family.Poisson()).Fit().PlotCurve(twice, "dose", new() { At = Dataset.Empty.With("again", [0]) }));
    }
}
