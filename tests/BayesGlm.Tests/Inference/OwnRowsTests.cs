using System.Globalization;

namespace BayesGlm.Tests.Inference;

/// <summary>A fit predicts all of its own rows, and none that it knows nothing about.</summary>
public class OwnRowsTests
{
    private static readonly FitOptions Lenient = new() { AllowLimitingFit = true, AllowUnconverged = true };

    private static readonly Dataset Outlying = Dataset.Empty
        .With("y", [1, 2, 3, 4, 5]).With("f", ["B", "A", "A", "A", "A"]).With("x", [100, 1, 1, 0, 1]);

    private static readonly double[] CellMeans = [1, 10.0 / 3, 10.0 / 3, 4, 10.0 / 3];

    private static readonly Dataset AnotherInB = Dataset.Empty.With("f", ["B"]).With("x", [99]);

    [Fact]
    public void ALevelOfOneOutlyingRowLeavesTheOthersTheirMeans()
    {
        GlmFit fit = Glm.FromFormula("y ~ f * x", Outlying, Family.Normal()).Fit();
        Close.Relative(CellMeans, fit.Predict(Outlying));
        Close.Relative([1, 1.0 / 3, 1.0 / 3, 1, 1.0 / 3], fit.Influence(Outlying).Select(row => row.Leverage));
        Close.Absolute([0, -4.0 / 3, -1.0 / 3, 0, 5.0 / 3], fit.Residuals(Outlying).Select(row => row.Value), 1e-7);
        fit.Predict(AnotherInB).Should().Equal(double.NaN);
    }

    [Fact]
    public void DrawsPredictTheSameRows()
    {
        Glm model = Glm.FromFormula("y ~ f * x", Outlying, Family.Normal(), new() { Dispersion = Dispersion.Fixed(1e-6) });
        Posterior draws = model.Sample(new() { Draws = 200, Seed = 1 });
        Close.Absolute(CellMeans, draws.Predict(Outlying).Select(mean => mean.Mean), 1e-3);
        draws.Predict(AnotherInB)[0].Mean.Should().Be(double.NaN);
    }

    [Fact]
    public void AnOutlierDoesNotHideABrokenDependency()
    {
        double[] x = [1, 2, 3, 4, 1e12];
        Dataset data = Outlying.With("x", x).With("twice", x.Select(value => 2 * value));
        GlmFit fit = Glm.FromFormula("y ~ x + twice", data, Family.Normal()).Fit();
        fit.Predict(Dataset.Empty.With("x", [7, 7]).With("twice", [14, 15])).Select(double.IsNaN).Should().Equal(false, true);
    }

    [Fact]
    public void ATermTooSmallToBeKnownExactlyStillLetsItsRowsBePredicted()
    {
        // The sum keeps only four digits of the small part, which is all that the rows without a large part have.
        var random = new Random(1);
        double[] large = [.. Enumerable.Range(0, 30).Select(i => i % 3 == 0 ? 0 : 1e12 * random.NextDouble())];
        double[] small = [.. large.Select(_ => random.NextDouble())];
        Dataset data = Dataset.Empty.With("large", large).With("small", small).With("y", small.Select(value => 3 * value))
            .With("sum", large.Zip(small, (first, second) => first + second));
        GlmFit fit = Glm.FromFormula("y ~ large + small + sum", data, Family.Normal()).Fit();
        Close.Absolute(data.Numbers("y"), fit.Predict(data), 1e-9);
    }

    [Fact]
    public void VersionOneFilesWithRoundingInTheirDependenciesPredictTheirRows()
    {
        GlmFit fit = GlmFit.Load(Version1("fit-noisy-dependency"));
        Close.Relative(CellMeans, fit.Predict(Outlying));
        Close.Relative(10.0 / 3, fit.CreateScorer<AliasedModel.Row>().Predict(new("A", "", 1, 0, 0, 0, 0)));
        fit.Predict(AnotherInB).Should().Equal(double.NaN);

        Posterior draws = Posterior.Load(Version1("posterior-noisy-dependency"));
        Close.Absolute(CellMeans, draws.Predict(Outlying).Select(mean => mean.Mean), 1e-3);
        draws.Predict(AnotherInB)[0].Mean.Should().Be(double.NaN);
    }

    [Fact]
    public void AVersionOneFileTellsATinyConstantFromAnEmptyCell()
    {
        // The fit is y ~ c + f:x, with c = 1e-12 and, in level B, x = 0. The other rows lie on y = 1 + 1e12 x.
        GlmFit fit = GlmFit.Load(Version1("fit-tiny-constant"));
        Dataset rows = Dataset.Empty.With("c", [1e-12, 1e-12, 1e-12, 1]).With("f", ["A", "B", "B", "A"]).With("x", [2e-12, 0, 2e-12, 2e-12]);
        Close.Relative([3, 1, double.NaN, double.NaN], fit.Predict(rows));
    }

    [Fact]
    public void RandomAliasedModelsPredictTheirOwnRowsAndNoStranger()
    {
        int models = int.Parse(Environment.GetEnvironmentVariable("BAYESGLM_ALIASED_MODELS") ?? "120", CultureInfo.InvariantCulture);
        Enumerable.Range(0, models).Should().AllSatisfy(seed => Check(new(seed)));
    }

    /// <summary>In these, an aliased column is made of residuals that lost few digits and others that lost most.</summary>
    [Theory]
    [InlineData(294)]
    [InlineData(562)]
    [InlineData(1494)]
    public void PolynomialsOfAnOutlierKeepTheirDependencies(int seed) => Check(new(seed));

    private static string Version1(string name) => Repository.TestFile($"Inference/Saving/Version1/{name}.json");

    private static void Check(AliasedModel model)
    {
        GlmFit fresh = model.Model.Fit(Lenient);
        using var file = new MemoryStream();
        fresh.Save(file);
        file.Position = 0;
        foreach (GlmFit fit in new[] { fresh, GlmFit.Load(file) })
        {
            Means(fit, model.Data).Should().NotContain(double.NaN, model.Description);
            Means(fit, AliasedModel.Table(model.Stranger)).Should().Equal([double.NaN], model.Description);
        }

        Scorer<AliasedModel.Row> scorer = fresh.CreateScorer<AliasedModel.Row>();
        model.Rows.Select(Score).Should().NotContain(double.NaN, model.Description);
        Score(model.Stranger).Should().Be(double.NaN, model.Description);
        fresh.Assess(model.Data).Deviance.Should().BeApproximately(fresh.Deviance, 1e-3 * (1 + fresh.Deviance), model.Description);

        double Score(AliasedModel.Row row)
        {
            if (!fresh.Family.Definition.HasCategories)
            {
                return scorer.Predict(row);
            }

            double[] probabilities = new double[fresh.Categories.Count];
            scorer.PredictProbabilities(row, probabilities);
            return probabilities[0];
        }
    }

    private static double[] Means(GlmFit fit, Dataset rows) =>
        fit.Family.Definition.HasCategories ? fit.PredictProbabilities(rows).Column(0).ToArray() : fit.Predict(rows);
}
