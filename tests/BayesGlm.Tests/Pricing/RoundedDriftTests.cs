using System.Text.Json.Nodes;
using BayesGlm.Tests.Inference;
using MathNet.Numerics.LinearAlgebra;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Pricing;

public class RoundedDriftTests
{
    private const int Levels = 2_000, Makes = 60, Size = 3;

    [Theory]
    [InlineData(1, true)]
    [InlineData(10_000, false)]
    public void A_large_fit_is_small_where_its_errors_allow_and_comes_back_bit_for_bit(double spread, bool isRounded)
    {
        Dataset rows = Simulate(spread), some = rows.Where(row => row.Index < 20 * Size);
        GlmFit fit = Glm.FromFormula("y ~ 0 + make + (1 | g)", rows, Family.Normal()).Fit();
        string text = SavedFiles.Text(fit.Save);
        GlmFit loaded = GlmFit.Load(SavedFiles.Stream(text));
        double[] errors = [.. fit.PredictLink(some).Select(row => row.StandardError)];

        // 20,000 levels may take 5 MB, and here the covariance has a tenth as many to share it.
        (text.Length - SavedFiles.Text(fit.WithoutGroups().Save).Length).Should().BeLessThan(230 * Levels);
        text.Contains("driftSteps", StringComparison.Ordinal).Should().Be(isRounded);
        loaded.PredictLink(some).Select(row => row.StandardError).Should().Equal(errors);
        SavedFiles.Text(loaded.Save).Should().Be(text);
        Close.Relative(PlainErrors(fit, some), errors, 1e-5);
    }

    [Fact]
    public void Damaged_steps_are_refused()
    {
        string text = SavedFiles.Text(Glm.FromFormula("y ~ make + (1 | g)", Simulate(1), Family.Normal()).Fit().Save);
        static JsonNode Steps(JsonNode root) => root["groupEffects"]!["factors"]![0]!["driftSteps"]!;

        Refused(() => GlmFit.Load(SavedFiles.Resealed(text, root => Steps(root)[0] = 1e300)), "finite drifts");
        Refused(() => GlmFit.Load(SavedFiles.Resealed(text, root => Steps(root).AsArray().RemoveAt(0))), "a list of 60");
    }

    /// <summary>With the shrinkage k, a level's effect is k times its mean residual, and has the variance kσ²/n given β.</summary>
    private static IEnumerable<double> PlainErrors(GlmFit fit, Dataset rows)
    {
        double between = Math.Pow(fit.Groups["g"].StandardDeviations[0], 2), shrinkage = between / (between + (fit.Dispersion / Size));
        Vector<double>[] x = [.. rows.Texts("make").Select(make => Vector<double>.Build.Dense(Makes, j => fit.Coefficients[j].Name == "make" + make ? 1 : 0))];
        return from level in x.Chunk(Size)
               from row in level
               let function = row - (shrinkage / Size * level.Aggregate((sum, next) => sum + next))
               select Math.Sqrt((shrinkage * fit.Dispersion / Size) + (function * fit.Covariance * function));
    }

    private static Dataset Simulate(double spread)
    {
        var random = new Random(1);
        int[] rows = [.. Enumerable.Range(0, Size * Levels)];
        return Dataset.Empty.With("g", rows.Select(i => $"{i / Size}")).With("make", [.. rows.Select(_ => $"M{random.Next(Makes)}")])
            .With("y", [.. rows.Select(i => (spread * Math.Sin(i / Size)) + random.NextDouble())]);
    }
}
