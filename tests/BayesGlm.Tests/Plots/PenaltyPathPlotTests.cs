using BayesGlm.Tests.Lasso;
using MathNet.Numerics.Statistics;
using ScottPlot;

namespace BayesGlm.Tests.Plots;

public class PenaltyPathPlotTests
{
    private static readonly PenaltyPath Path = LassoData.Logistic.FitPath(new() { LambdaCount = 10, Folds = 4, Seed = 1 });

    [Fact]
    public void Each_line_is_a_standardised_coefficient_and_the_largest_are_named()
    {
        Plot plot = Path.PlotPath();

        double deviation = LassoData.Simulated.Numbers("x1").PopulationStandardDeviation();
        Coordinates[] line = plot.Lines()[^8..][Array.IndexOf(plot.Keys(), "x1")];
        Close.Relative(Path.Fits.Select(fit => fit.Coefficients["x1"].Estimate * deviation), line.Select(point => point.Y));
        Close.Relative(Path.Lambdas, line.Select(point => Math.Pow(10, -point.X)));
        plot.Keys().Should().HaveCount(8).And.NotContain("(Intercept)");
    }

    [Fact]
    public void The_curve_marks_the_chosen_fits()
    {
        Plot plot = Path.PlotCrossValidation();

        plot.Lines().Single().Select(point => point.Y).Should().Equal(Path.Deviances);
        Close.Relative([Path.OneStandardErrorLambda, Path.BestLambda], plot.Dots().Select(dot => Math.Pow(10, -dot.X)));
    }

    [Fact]
    public void What_cannot_be_drawn_is_refused()
    {
        PenaltyPath single = LassoData.Logistic.FitPath(new() { LambdaCount = 1, Folds = 0 });
        Drawn.Refused("Set Folds", single.PlotCrossValidation);
        Drawn.Refused("two values", single.PlotPath);
        Drawn.Refused("elastic net", () => Path.Best.PlotCoefficients());
    }
}
