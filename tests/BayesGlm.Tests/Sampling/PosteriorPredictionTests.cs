using BayesGlm.Draws;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Tests.Sampling;

public class PosteriorPredictionTests
{
    private static readonly Dataset Rows = Dataset.Empty
        .With("x", new[] { 0.0, 1, 2, 3 }).With("twice", new[] { 0.0, 2, 4, 6 }).With("years", new[] { 1.0, 2, 3, 4 })
        .With("a", new[] { 1.0, 2, 2, 5 }).With("b", new[] { 3.0, 1, 2, 2 }).With("c", new[] { 1.0, 1, 4, 2 });

    private static readonly double[] Intercepts = [0.1, -0.2, 0.4], Slopes = [0.5, 0.3, -0.1];

    [Fact]
    public void Each_draw_of_a_mean_comes_from_that_draw_of_the_coefficients()
    {
        Posterior draws = With(Glm.FromFormula("a ~ x", Rows, Family.Poisson(), new() { Exposure = "years" }), Intercepts, Slopes);

        IReadOnlyList<Marginal> means = draws.Predict(Rows);

        means.Count.Should().Be(4);
        foreach (var (x, mean) in means.Index())
        {
            Close.Relative(Intercepts.Zip(Slopes, (a, b) => (x + 1) * Math.Exp(a + (b * x))), mean.Draws);
        }

        FluentActions.Invoking(() => means[4]).Should().ThrowExactly<ArgumentOutOfRangeException>();
    }

    [Fact]
    public void A_lift_compares_two_averages_draw_by_draw()
    {
        Posterior draws = With(Glm.FromFormula("a ~ x", Rows, Family.Poisson(), new() { Exposure = "years" }), Intercepts, Slopes);

        Marginal control = draws.PredictAverage(Rows.With("x", new double[4])), treated = draws.PredictAverage(Rows.With("x", new[] { 1.0, 1, 1, 1 }));

        Close.Relative(Intercepts.Select(a => 2.5 * Math.Exp(a)), control.Draws);
        Close.Relative(Slopes.Select(Math.Exp), treated.DividedBy(control).Draws);
    }

    [Fact]
    public void A_multinomial_predicts_the_category_that_is_named()
    {
        Posterior draws = With(Glm.FromFormula("cbind(a, b, c) ~ x", Rows, Family.Multinomial()), Intercepts, Slopes, Slopes, Intercepts);
        double Last(NamedList<double> beta) => Math.Exp(beta[2] + (3 * beta[3])) / (1 + Math.Exp(beta[0] + (3 * beta[1])) + Math.Exp(beta[2] + (3 * beta[3])));

        Close.Relative(draws.Derive(Last).Draws, draws.Predict(Rows, "c")[3].Draws);
        Close.Relative(1, "abc".Sum(category => draws.PredictAverage(Rows, category.ToString()).Mean));
        FluentActions.Invoking(() => draws.Predict(Rows))
            .Should().ThrowExactly<GlmException>().Which.Message.Should().Contain("'a', 'b', 'c'");
        FluentActions.Invoking(() => draws.Predict(Rows, "d")).Should().ThrowExactly<GlmException>().Which.Message.Should().Contain("'d'");
    }

    [Fact]
    public void A_row_that_lacks_a_value_or_leans_on_an_aliased_coefficient_has_no_prediction()
    {
        Posterior draws = With(Glm.FromFormula("a ~ x + twice", Rows, Family.Normal()), Intercepts, Slopes, [double.NaN, double.NaN, double.NaN]);
        Dataset newRows = Dataset.Empty.With("x", new[] { 5, 5, double.NaN }).With("twice", new[] { 10.0, 9, 1 });

        Close.Relative([1.3, double.NaN, double.NaN], draws.Predict(newRows).Select(mean => mean.Median));
        Close.Relative(double.NaN, draws.PredictAverage(newRows).Median);
        Close.Relative(1.3, draws.PredictAverage(newRows.Where(row => row.Index != 1)).Median);
    }

    [Fact]
    public void An_average_counts_rows_by_their_frequencies()
    {
        Posterior draws = With(Glm.FromFormula("a ~ x", Rows, Family.Normal(), new() { Weights = Weights.Frequency("years") }), Intercepts, Slopes);

        Close.Relative([1.6, 0.7, 0.1], draws.PredictAverage(Dataset.Empty.With("x", [0, 4]).With("years", [1, 3])).Draws);
    }

    [Fact]
    public void A_model_made_from_a_matrix_predicts_from_one()
    {
        Matrix<double> x = Matrix<double>.Build.Dense(4, 2, (i, j) => j == 0 ? 1 : i);

        Close.Relative([1.1, 0.4, 0.2], With(Glm.FromMatrix(x, [1, 3, 2, 5], Family.Normal()), Intercepts, Slopes).Predict(x)[2].Draws);
    }

    private static Posterior With(Glm model, params double[][] draws) => new(new PosteriorState
    {
        Heading = [],
        Names = [.. model.CoefficientNames],
        Draws = draws,
        Seed = 0,
        Model = model.Likelihood.Model,
        Dependencies = model.Fit().State.Estimates.Dependencies,
    });
}
