using BayesGlm.Tests.Inference;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Sampling;

public class PosteriorScorerTests
{
    private static readonly Visit[] Visits =
    [
        .. Enumerable.Range(0, 72).Select(i => new Visit(
            i % 7, 2 * (i % 7), i % 2 == 0 ? "f" : "m", "ward " + (i % 6), i / 6 % 2, 1 + (i % 3), (i * i % 5) + (i % 6), "xyz".Substring(i * i * i % 11 % 3, 1))),
    ];

    private static readonly Visit[] NewVisits =
    [
        Visits[5],
        Visits[6] with { Ward = "new" },
        Visits[7] with { Ward = " ward 1 ", Room = 9 },
        Visits[8] with { Ward = null },
        Visits[9] with { Age = null },
        Visits[10] with { Twice = 1 },
        Visits[11] with { Years = 0 },
    ];

    [Theory]
    [InlineData("Count ~ poly(Age, 2) * Sex")]
    [InlineData("Count ~ Age + Twice")]
    [InlineData("Count ~ Sex + (1 + Age | Ward) + (1 | Ward:Room)")]
    public void A_record_gets_the_draws_of_its_row(string formula)
    {
        Posterior draws = Glm.FromFormula(formula, Dataset.FromRecords(Visits), Family.Poisson(), new() { Exposure = "Years" }).Bootstrap(new() { Draws = 8, Seed = 1 });
        PosteriorScorer<Visit> scorer = draws.CreateScorer<Visit>();

        foreach ((Visit visit, Marginal expected) in NewVisits.Zip(draws.Predict(Dataset.FromRecords(NewVisits))))
        {
            Close.Relative(expected.Draws, scorer.PredictMean(visit).Draws, 1e-12);
            Close.Relative(expected.Mean, scorer.Predict(visit), 1e-12);
        }

        SavedFiles.Allocated(() => scorer.Predict(Visits[5])).Should().Be(0);
        Refused(() => scorer.PredictProbabilities(Visits[0], new double[2]), "Use Predict");
    }

    [Fact]
    public void A_multinomial_record_gets_each_probability()
    {
        Posterior draws = Glm.FromFormula("Outcome ~ Age + Sex", Dataset.FromRecords(Visits), Family.Multinomial()).Bootstrap(new() { Draws = 8, Seed = 1 });
        PosteriorScorer<Visit> scorer = draws.CreateScorer<Visit>();
        Marginal[] expected = [.. "xyz".Select(category => draws.Predict(Dataset.FromRecords(Visits), category.ToString())[3])];
        double[] probabilities = new double[3];

        scorer.PredictProbabilities(Visits[3], probabilities);

        Close.Relative(expected.Select(each => each.Mean), probabilities, 1e-12);
        Close.Relative(expected[2].Draws, scorer.PredictMean(Visits[3], "z").Draws, 1e-12);
        Refused(() => scorer.Predict(Visits[0]), "Use PredictProbabilities");
        Refused(() => scorer.PredictMean(Visits[0] with { Sex = "?" }, "x"), "'Sex'", "'?'");
    }

    private sealed record Visit(double? Age, double Twice, string Sex, string? Ward, int Room, double Years, int Count, string Outcome);
}
