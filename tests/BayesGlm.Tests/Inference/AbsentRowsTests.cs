namespace BayesGlm.Tests.Inference;

using static BayesGlm.Tests.Fits;

/// <summary>Row 2 lacks a value, and row 4 has no weight and the only "c".</summary>
public class AbsentRowsTests
{
    private static readonly Dataset Rows = Dataset.Empty
        .With("y", [1, 2, 2, 3, 4, 1])
        .With("g", ["a", "a", "b", "c", "a", "b"])
        .With("x", [1, null, 2, 3, 5, 4])
        .With("n", [2, 1, 3, 0, 1, 1]);

    private static readonly Dataset Present = Rows.Where(row => row.Index is not (1 or 3));

    private static readonly Glm Model = Glm.FromFormula("y ~ g + log(x)", Rows, Family.Poisson(), new() { Weights = Weights.Frequency("n") });

    [Fact]
    public void Averages_pass_over_a_level_that_only_they_have()
    {
        GlmFit fit = Model.Fit();
        Close.Relative(Averages(Present), Averages(Rows));

        // A Poisson fit with an intercept has the mean of its responses.
        Close.Relative(13.0 / 7, fit.PredictAverage(Rows).Estimate);

        IEnumerable<double> Averages(Dataset rows) =>
            new[] { fit.PredictAverage(rows), fit.MarginalEffects(rows, "x")[0], fit.MarginalEffects(rows, "g")[0] }
                .SelectMany(average => new[] { average.Estimate, average.StandardError });
    }

    [Fact]
    public void So_does_a_posterior_average()
    {
        Posterior draws = Model.Sample(new() { Draws = 40, Seed = 1 });
        Close.Relative(draws.PredictAverage(Present).Mean, draws.PredictAverage(Rows).Mean);
    }

    [Fact]
    public void A_belief_at_such_a_level_is_refused_by_its_source_row() =>
        Refused(() => Model.WithPrior(Prior.AtRows(_ => Belief.MeanAndSize(1, 1))).Fit(), "Prior.AtRows", "'c' in row 4");
}
