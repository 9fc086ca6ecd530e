using BayesGlm.Tests.Fitting;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Inference;

public class GlmFitTests
{
    private static readonly Dataset Line = Dataset.Empty.With("x", [0, 1, 2, 3]).With("y", [1, 3, 2, 6]);

    // By least squares: the slope is 7/5, the residuals are (0.1, 0.7, −1.7, 0.9), and X′X is ((4, 6), (6, 14)).
    [Fact]
    public void A_line_has_its_textbook_covariance_and_t_interval()
    {
        GlmFit fit = Glm.FromFormula("y ~ x", Line, Family.Normal()).Fit();
        Close.Relative([0.9, 1.4], fit.Estimates());
        Close.Relative([4.2, 14, 2.1, 2, 3], [fit.Deviance, fit.NullDeviance, fit.Dispersion, fit.ResidualDegreesOfFreedom, fit.NullDegreesOfFreedom]);
        Close.Relative([1.47, -0.63, -0.63, 0.42], fit.Covariance.ToRowMajorArray());
        Close.Relative(1.4 + (StudentT.InvCDF(0, 1, 2, 0.95) * Math.Sqrt(0.42)), fit.Coefficients["x"].Interval(0.9).Upper, 1e-7);
    }

    [Fact]
    public void The_dispersion_can_be_fixed_or_come_from_the_deviance()
    {
        GlmFit Fit(Dispersion dispersion) => Glm.FromFormula("y ~ x", Line, Family.Poisson(), new() { Dispersion = dispersion }).Fit();
        GlmFit unit = Fit(Dispersion.Fixed(1)), four = Fit(Dispersion.Fixed(4)), estimated = Fit(Dispersion.Deviance);
        Close.Relative(unit.StandardErrors().Select(error => 2 * error), four.StandardErrors());
        Close.Relative(2 * Normal.CDF(0, 1, -four.Coefficients[1].Statistic), four.Coefficients[1].PValue);
        Close.Relative([unit.Deviance / 2, unit.PearsonStatistic / 2], [estimated.Dispersion, Fit(Dispersion.Pearson).Dispersion]);
        four.Aic.Should().BeNull();
    }

    [Fact]
    public void A_gamma_precision_weight_multiplies_the_shape()
    {
        double[] weights = [1, 2, 3, 4], y = Line.Numbers("y");
        Dataset data = Line.With("w", weights);
        GlmFit fit = Glm.FromFormula("y ~ x", data, Family.Gamma(Link.Log), new() { Weights = Weights.Precision("w"), Dispersion = Dispersion.Fixed(0.5) }).Fit();
        Close.Relative(fit.Predict(data).Select((mean, i) => Gamma.PDFLn(2 * weights[i], 2 * weights[i] / mean, y[i])).Sum(), fit.LogLikelihood!.Value);
    }

    [Fact]
    public void A_model_may_have_only_an_offset()
    {
        GlmFit fit = Glm.FromFormula("y ~ 0 + offset(x)", Line, Family.Normal()).Fit();
        fit.Coefficients.Should().BeEmpty();
        Close.Relative([14, 14, 3.5], [fit.Deviance, fit.NullDeviance, fit.Dispersion]);
        fit.Predict(Line).Should().Equal(Line.Numbers("x"));
    }

    [Fact]
    public void A_matrix_is_used_as_given_and_copied()
    {
        var x = Matrix<double>.Build.DenseOfColumnArrays([1, 1, 1, 1], [0, 1, 2, 3]);
        double[] y = Line.Numbers("y");
        Glm model = Glm.FromMatrix(x, y, Family.Normal());
        Matrix<double> rows = x.Clone();
        (x[0, 1], y[0]) = (100, 100);

        GlmFit fit = model.Fit();
        fit.Coefficients.Names.Should().Equal("x1", "x2");
        Close.Relative([0.9, 2.3, 3.7, 5.1], fit.Predict(rows));
        Close.Relative(14, fit.NullDeviance);
        Refused(() => fit.Predict(rows.RemoveColumn(0)), "1 columns");
    }

    [Fact]
    public void A_mean_that_is_not_known_is_NaN()
    {
        Dataset data = Line.With("twice", [0, 2, 4, 6]);
        GlmFit fit = Glm.FromFormula("y ~ x + twice", data, Family.Normal()).Fit();
        Close.Relative([14.9, double.NaN, double.NaN], fit.Predict(Dataset.Empty.With("x", [10, 10, double.NaN]).With("twice", [20, 21, 0])));
        fit.Covariance.Row(2).Should().Equal(double.NaN, double.NaN, double.NaN);
    }

    [Fact]
    public void A_multinomial_predicts_probabilities_and_no_mean()
    {
        GlmFit fit = Glm.FromFormula("choice ~ 1", Study.Data, Family.Multinomial()).Fit();
        Close.Relative(fit.Categories.Select(category => Study.Data.Texts("choice").Average(choice => choice == category ? 1 : 0)), fit.PredictProbabilities(Study.Data).Row(0));
        Refused(() => fit.Predict(Study.Data), "PredictProbabilities");
    }

    [Fact]
    public void An_unconverged_fit_is_returned_only_on_request()
    {
        Glm model = Glm.FromFormula("count ~ x + g", Study.Data, Family.Poisson());
        FluentActions.Invoking(() => model.Fit(new() { MaxIterations = 1 }))
            .Should().ThrowExactly<ConvergenceException>().Which.Message.Should().Contain("MaxIterations");
        GlmFit fit = model.Fit(new() { MaxIterations = 1, AllowUnconverged = true });
        fit.Status.Should().Be(FitStatus.Unconverged);
        fit.ToString().Should().Contain("did not converge");
    }

    [Fact]
    public void The_summary_names_the_model_and_keeps_users_text_on_its_line()
    {
        Dataset data = Dataset.Empty.With("g", ["a", "a", "b\nc", "b\nc", null]).With("y", [1, 3, 2, 6, 4]);
        string summary = Glm.FromFormula("y ~ g", data, Family.Poisson()).WithPrior(Prior.Reference).Fit().ToString();
        string[] parts = ["y ~ g", "Poisson, log link", "reference", "g = a", "gb\\u000ac", "z value", "on 2 degrees of freedom", "1 row dropped", "prior's curvature"];
        parts.Should().AllSatisfy(part => summary.Should().Contain(part));
        summary.Should().NotContain("AIC");
    }

    [Fact]
    public void Cancelling_stops_a_pass_that_is_under_way()
    {
        using var source = new CancellationTokenSource();
        int done = 0;
        Record.Exception(() => new BayesGlm.Numerics.Execution(2, source.Token).ForEach(32, (_, _) =>
        {
            Interlocked.Increment(ref done);
            source.Cancel();
        })).Should().BeAssignableTo<OperationCanceledException>();
        done.Should().BeInRange(1, 2);
    }

    [Fact]
    public void The_rank_leaves_out_aliased_columns()
    {
        Dataset data = Dataset.Empty.With("y", [1, 3, 2, 5]).With("x", [1, 2, 3, 4]);
        Glm.FromFormula("y ~ x + I(2 * x)", data, Family.Poisson()).Fit().Rank.Should().Be(2);
    }

    [Fact]
    public void A_named_list_prints_a_line_for_each_item()
    {
        GlmFit fit = Glm.FromFormula("y ~ 0 + g", Dataset.Empty.With("y", [4, 16]).With("g", ["a", "b"]), Family.Poisson()).Fit();
        fit.Ratios().ToString().Split(Environment.NewLine).Should().Equal("ga: 4 (SE 2)", "gb: 16 (SE 4)");
        Cultures.In(new("de-DE"), new NamedList<double>(["a"], [0.5]).ToString).Should().Be("a: 0.5");
    }
}
