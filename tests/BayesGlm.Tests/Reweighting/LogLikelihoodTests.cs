using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Reweighting;

public class LogLikelihoodTests
{
    private static readonly SampleOptions Few = new() { Draws = 20, Chains = 1, Seed = 1 };

    private static readonly int[] Indices = [.. Enumerable.Range(0, 24)];

    private static readonly Dataset Data = Dataset.Empty
        .With("x", Indices.Select(i => i / 12.0))
        .With("y", Indices.Select(i => 1 + (i * 7 % 11) + (i * i % 5 * (i % 3) * 2)))
        .With("other", Indices.Select(i => i * 5 % 7))
        .With("w", Indices.Select(i => 1 + (i % 3)))
        .With("kind", Indices.Select(i => "abc"[i * i % 7 % 3].ToString()));

    /// <summary>The density takes the row, its mean and any dispersion or size.</summary>
    private static readonly Dictionary<string, (Glm Model, Func<DatasetRow, double, double, double> LogDensity)> Models = new()
    {
        ["normal with precision weights"] = (
            Glm.FromFormula("y ~ x + kind", Data, Family.Normal(), new() { Weights = Weights.Precision("w") }),
            (row, mean, phi) => Normal.PDFLn(mean, Math.Sqrt(phi / row.Number("w")), row.Number("y"))),
        ["normal with frequencies and an offset"] = (
            Glm.FromFormula("y ~ x + offset(other)", Data, Family.Normal(), new() { Weights = Weights.Frequency("w") }),
            (row, mean, phi) => Normal.PDFLn(mean, Math.Sqrt(phi), row.Number("y"))),
        ["gamma"] = (
            Glm.FromFormula("y ~ x", Data, Family.Gamma(Link.Log)),
            (row, mean, phi) => Gamma.PDFLn(1 / phi, 1 / (phi * mean), row.Number("y"))),
        ["gamma with a known dispersion"] = (
            Glm.FromFormula("y ~ x", Data, Family.Gamma(), new() { Dispersion = Dispersion.Fixed(0.4), Weights = Weights.Precision("w") }),
            (row, mean, _) => Gamma.PDFLn(row.Number("w") / 0.4, row.Number("w") / (0.4 * mean), row.Number("y"))),
        ["Poisson with exposure"] = (
            Glm.FromFormula("y ~ x", Data, Family.Poisson(), new() { Exposure = "w" }),
            (row, mean, _) => Poisson.PMFLn(mean, (int)row.Number("y"))),
        ["negative binomial with weights, as R has them"] = (
            Glm.FromFormula("y ~ x", Data, Family.NegativeBinomial(), new() { Weights = Weights.Precision("w") }),
            (row, mean, size) => row.Number("w") * NegativeBinomial.PMFLn(size, size / (size + mean), (int)row.Number("y"))),
        ["negative binomial of a known size"] = (
            Glm.FromFormula("y ~ x", Data, Family.NegativeBinomial(2.5)),
            (row, mean, _) => NegativeBinomial.PMFLn(2.5, 2.5 / (2.5 + mean), (int)row.Number("y"))),
        ["binomial counts with frequencies"] = (
            Glm.FromFormula("cbind(y, other) ~ x", Data, Family.Binomial(Link.Probit), new() { Weights = Weights.Frequency("w") }),
            (row, mean, _) => Binomial.PMFLn(mean, (int)(row.Number("y") + row.Number("other")), (int)row.Number("y"))),
        ["binomial proportions"] = (
            Glm.FromFormula("I(other / 10) ~ x", Data.With("n", Indices.Select(_ => 10)), Family.Binomial(), new() { Weights = Weights.Precision("n") }),
            (row, mean, _) => Binomial.PMFLn(mean, 10, (int)row.Number("other"))),
    };

    public static TheoryData<string> Names => [.. Models.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void It_is_the_density_at_each_draws_mean(string name)
    {
        (Glm model, var logDensity) = Models[name];
        Posterior draws = model.Sample(Few);
        Dataset data = model.Likelihood.Source;
        double Other(int draw) => draws.OtherParameters.Count == 0 ? double.NaN : draws.OtherParameters[0].Draws[draw];

        foreach ((DatasetRow row, Marginal mean, Marginal found) in data.Rows.Zip(draws.Predict(data), draws.PointwiseLogLikelihood(data)))
        {
            Close.Relative(mean.Draws.Select((value, draw) => logDensity(row, value, Other(draw))), found.Draws, 1e-10);
        }
    }

    [Fact]
    public void A_multinomial_row_has_the_probability_of_its_counts()
    {
        Posterior draws = Glm.FromFormula("cbind(y, other, w) ~ x", Data, Family.Multinomial()).Sample(Few);
        string[] categories = ["y", "other", "w"];
        int[] counts = [.. categories.Select(category => (int)Data.Numbers(category)[4])];
        double expected = Math.Log(SpecialFunctions.Multinomial(counts.Sum(), counts))
            + categories.Zip(counts, (category, count) => count * Math.Log(draws.Predict(Data, category)[4].Draws[7])).Sum();

        Close.Relative(expected, draws.PointwiseLogLikelihood(Data)[4].Draws[7]);
    }

    [Fact]
    public void Bootstrap_draws_with_groups_serve_for_known_and_new_levels_once_loaded()
    {
        Dataset herds = Sample("cbpp");
        Posterior made = Glm.FromFormula("cbind(incidence, size - incidence) ~ period + (1 | herd)", herds, Family.Binomial())
            .Bootstrap(new() { Draws = 20, Seed = 1 });
        Posterior draws = Reloaded(made);
        Dataset rows = herds.With("herd", herds.Texts("herd").Select((herd, i) => i == 1 ? "new" : herd));

        foreach (DatasetRow row in rows.Rows.Take(2))
        {
            Close.Relative(
                draws.Predict(rows)[row.Index].Draws.Select(mean => Binomial.PMFLn(mean, (int)row.Number("size"), (int)row.Number("incidence"))),
                draws.PointwiseLogLikelihood(rows)[row.Index].Draws);
        }
    }

    [Fact]
    public void A_row_that_cannot_be_judged_keeps_its_place_and_is_NaN()
    {
        Dataset twice = Data.With("z", Data.Numbers("x"));
        Posterior draws = Glm.FromFormula("y ~ x + z", twice, Family.Poisson()).Sample(Few);
        Dataset rows = Dataset.Empty.With("y", [1, double.NaN, 2, 3]).With("x", [0.0, 1, 1, 1]).With("z", [0.0, 1, 2, 1]);

        draws.PointwiseLogLikelihood(rows).Select(row => double.IsNaN(row.Mean)).Should().Equal(false, true, true, false);
    }

    [Fact]
    public void What_has_no_probability_is_refused()
    {
        Dataset halves = Data.With("y", Data.Numbers("y").Select((y, i) => i == 2 ? 0.5 : y));

        Refused(() => Glm.FromFormula("y ~ x", Data, Family.QuasiPoisson()).Sample(Few).PointwiseLogLikelihood(Data), "over-dispersed", "negative binomial");
        Refused(() => Glm.FromFormula("cbind(y, w) ~ x", Data, Family.QuasiBinomial()).Sample(Few).PointwiseLogLikelihood(Data), "Use the binomial");
        Refused(() => Glm.FromFormula("y ~ x", Data, Family.Poisson()).Sample(Few).PointwiseLogLikelihood(halves), "whole counts", "row 3", "Exposure");
    }
}
