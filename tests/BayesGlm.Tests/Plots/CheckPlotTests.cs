using MathNet.Numerics.Distributions;
using ScottPlot;
using static BayesGlm.Tests.Plots.Drawn;

namespace BayesGlm.Tests.Plots;

public class CheckPlotTests
{
    private static readonly Dataset Quine = Sample("quine");

    [Theory]
    [InlineData(false, ResidualKind.Quantile)]
    [InlineData(true, ResidualKind.Deviance)]
    public void Residuals_are_quantile_residuals_where_the_model_has_them(bool isQuasi, ResidualKind kind)
    {
        GlmFit fit = Glm.FromFormula("days ~ eth + age", Quine, isQuasi ? Family.QuasiPoisson() : Family.NegativeBinomial()).Fit();
        Plot plot = fit.PlotResiduals(Quine);

        plot.Dots().Should().Equal(
            fit.Residuals(Quine, new() { Kind = kind }).Select(row => new Coordinates(row.LinearPredictor, row.Value)));
        plot.Axes.Left.Label.Text.Should().Be($"{kind} residual");
    }

    [Fact]
    public void The_band_starts_at_the_interval_of_the_least_of_so_many_normals()
    {
        Plot plot = Glm.FromFormula("days ~ eth", Quine, Family.NegativeBinomial()).Fit().PlotNormalQuantiles(Quine);

        Coordinates[] band = plot.Bands().Should().ContainSingle().Which;
        Close.Relative([Normal.InvCDF(0, 1, 0.5 / 146), Least(0.025), Least(0.975)], [plot.Dots()[0].X, band[0].Y, band[^1].Y]);

        static double Least(double p) => Normal.InvCDF(0, 1, 1 - Math.Pow(1 - p, 1.0 / 146));
    }

    [Fact]
    public void A_frequency_weight_counts_in_the_ranks()
    {
        Dataset data = Dataset.Empty.With("y", [1, 2, 4]).With("n", [6, 3, 1]);
        Plot plot = Glm.FromFormula("y ~ 1", data, Family.Normal(), new() { Weights = Weights.Frequency("n") }).Fit().PlotNormalQuantiles(data);

        Close.Relative([0.3, 0.75, 0.95], plot.Dots().Select(dot => Normal.CDF(0, 1, dot.X)));
        plot.Bands().Should().BeEmpty();
    }

    [Fact]
    public void Thinning_many_rows_keeps_and_numbers_an_outlier()
    {
        double[] x = [.. Enumerable.Range(0, 50_000).Select(i => i / 50_000.0)];
        Dataset data = Dataset.Empty.With("x", x).With("y", x.Select((value, i) => value + Math.Sin(i) + (i == 40_000 ? 50 : 0)));
        GlmFit fit = Glm.FromFormula("y ~ x", data, Family.Normal()).Fit();

        new[] { fit.PlotResiduals(data), fit.PlotInfluence(data) }.Should().AllSatisfy(plot =>
        {
            plot.Dots().Length.Should().BeInRange(100, 2_000);
            plot.Writing()[0].Should().Be("row 40001");
        });
    }

    [Fact]
    public void Rows_at_the_limit_of_separated_data_are_counted_or_refused()
    {
        (Dataset partly, Dataset wholly) = (Sample("bioassay"), Sample("separated"));

        Limit("cbind(died, animals - died) ~ dose", partly).PlotResiduals(partly).Notes().Should().Contain("5 of 6 rows");
        Refused("separated", () => Limit("y ~ x", wholly).PlotResiduals(wholly));

        static GlmFit Limit(string formula, Dataset data) => Glm.FromFormula(formula, data, Family.Binomial()).Fit(new() { AllowLimitingFit = true });
    }
}
