using BayesGlm.Numerics;
using BayesGlm.Tests.Distributions;
using MathNet.Numerics.Distributions;
using Xunit.Abstractions;

namespace BayesGlm.Tests.Sampling.Hierarchical;

/// <summary>
/// Simulation-based calibration (Talts and others, 2018). Plain code draws parameters from the prior and data from
/// them, and each parameter's rank among its posterior draws must then be uniform. BAYESGLM_CALIBRATIONS sets how many
/// data sets each model gets.
/// </summary>
public class CalibrationTests(ITestOutputHelper output)
{
    private const int Bins = 10, QuickCount = 50;

    private static readonly int Count = int.TryParse(Environment.GetEnvironmentVariable("BAYESGLM_CALIBRATIONS"), out int count) ? count : QuickCount;

    /// <summary>The wide model is too slow for a quick run.</summary>
    public static TheoryData<string, int> Horseshoes => Count > QuickCount
        ? new() { { "normal", 6 }, { "binomial", 6 }, { "normal", 40 } }
        : new() { { "normal", 6 }, { "binomial", 6 } };

    [Theory]
    [InlineData("binomial")]
    [InlineData("poisson")]
    [InlineData("normal")]
    public void Intercepts_and_slopes_by_group_are_calibrated(string family) => Calibrate(family, seed =>
    {
        var simulated = new Simulated(seed, groups: 10, rowsEach: 8);
        (double[] z, double[] first, double[] second) = (simulated.Normals(5), simulated.Normals(10), simulated.Normals(10));
        (double a, double b, double ofA, double ofB, double sigma) = (z[0], z[1] / 2, Math.Abs(z[2]), Math.Abs(z[3]) / 2, Math.Abs(z[4]));
        double rho = (2 * simulated.Random.NextDouble()) - 1;
        double Slope(int g) => ofB * ((rho * first[g]) + (Math.Sqrt(1 - (rho * rho)) * second[g]));
        Dataset data = simulated.With(
            family, row => a + (ofA * first[Simulated.Level(row, "g")]) + ((b + Slope(Simulated.Level(row, "g"))) * row.Number("x")), sigma);
        Prior prior = Prior.Normal(0, 0.5).For("(Intercept)", 0, 1).ForGroupSpread("g", Spread.HalfNormal(1)).ForGroupSpread("g", "x", Spread.HalfNormal(0.5));

        Posterior draws = Sample("y ~ x + (x | g)", data, family, family == "normal" ? prior.ForResidualSpread(Spread.HalfNormal(1)) : prior, seed);

        GroupPosterior g = draws.Groups["g"];
        return (draws,
        [
            (draws.Coefficients[0], a), (draws.Coefficients[1], b), (g.StandardDeviations[0], ofA), (g.StandardDeviations[1], ofB),
            (g.Correlation("(Intercept)", "x"), rho), (g.Effect("L000000", "(Intercept)"), ofA * first[0]), (g.Effect("L000000", "x"), Slope(0)),
            .. draws.OtherParameters.Select(dispersion => (dispersion, sigma * sigma)),
        ]);
    });

    [Theory]
    [MemberData(nameof(Horseshoes))]
    public void The_horseshoe_is_calibrated(string family, int columns) => Calibrate($"horseshoe, {family}, {columns} columns", seed =>
    {
        var simulated = new Simulated(seed, groups: 30, rowsEach: 1);
        double Cauchy() => Math.Abs(MathNet.Numerics.Distributions.Cauchy.Sample(simulated.Random, 0, 1));
        (double tau, double slab, double a) = (0.1 * Cauchy(), 1 / Math.Sqrt(Gamma.Sample(simulated.Random, 4, 4)), simulated.Normals(1)[0]);
        double[] beta = [.. simulated.Normals(columns).Select(z => z / Math.Sqrt(Math.Pow(slab, -2) + Math.Pow(tau * Cauchy(), -2)))];
        double[][] x = [.. beta.Select(_ => simulated.Normals(simulated.Rows))];
        double sigma = Exponential.Sample(simulated.Random, 1);
        Dataset data = simulated.With(family, row => a + beta.Select((b, j) => b * x[j][Simulated.Level(row, "g")]).Sum(), sigma);
        data = x.Index().Aggregate(data, (rows, column) => rows.With($"x{column.Index}", column.Item));
        Prior prior = Prior.Horseshoe(globalScale: 0.1, slabScale: 1, slabDegreesOfFreedom: 8).For("(Intercept)", 0, 1);

        string formula = "y ~ " + string.Join(" + ", beta.Select((_, j) => $"x{j}"));
        Posterior draws = Sample(formula, data, family, family == "normal" ? prior.ForResidualSpread(Spread.Exponential(1)) : prior, seed, columns > 30 ? 20 : 5);

        return (draws,
        [
            (draws.Coefficients[0], a), (draws.Coefficients[1], beta[0]), (draws.Coefficients[2], beta[1]),
            (draws.OtherParameters["(Global scale)"], tau), (draws.OtherParameters["(Slab scale)"], slab),
            .. draws.OtherParameters.SkipLast(2).Select(dispersion => (dispersion, sigma * sigma)),
        ]);
    });

    /// <summary>Here the library draws from the prior and draws the responses, so it holds those to its sampler too.</summary>
    [Theory]
    [InlineData("probit", "y ~ x + (1 | g)")]
    [InlineData("zinb", "y ~ x + (1 | g)")]
    [InlineData("hurdle nb", "y ~ x")]
    [InlineData("beta", "y ~ x")]
    [InlineData("sigma", "y ~ x + (1 | g)")]
    public void Families_with_parts_are_calibrated(string kind, string formula) => Calibrate($"{kind}, {formula}", seed =>
    {
        Glm Model(Dataset rows) => Under(PartData.ModelOf(kind, rows, formula));
        Glm Under(Glm model) => model.WithPrior(model.Likelihood.Model.CoefficientNames().Aggregate(
            formula.Contains('|') ? Prior.Flat.ForGroupSpread("g", Spread.HalfNormal(0.5)) : Prior.Flat,
            (prior, name) => prior.For(name, name == "precision:(Intercept)" ? 4 : 0, 0.6)));
        Dataset rows = PartData.Simulated(kind, 40);
        Posterior before = Model(rows).SamplePrior(new() { Draws = 40, Chains = 1, Seed = seed });
        double[][] Responses(string? category) => [.. before.PredictResponse(rows, new() { Category = category }).Select(row => row.Values)];
        double[][][] counts = kind == "probit" ? [.. "1234".Select(category => Responses($"{category}"))] : [Responses(null)];
        double[] Of(int draw) => [.. Enumerable.Range(0, 40).Select(i => counts.Select((each, h) => (h + 1) * each[i][draw]).Sum())];

        // Choosing by the data alone, so that no category is empty, leaves the ranks uniform.
        int chosen = Enumerable.Range(0, 40).First(draw => Of(draw).Distinct().Count() >= 4);
        Posterior draws = Model(rows.Without("y").With("y", Of(chosen))).Sample(new() { Draws = 99, Chains = 1, Thinning = 3, Seed = seed, Threads = 1 });
        return (draws, [.. draws.Marginals.Zip(before.Marginals, (after, prior) => (after, prior.Draws[chosen]))]);
    });

    /// <summary>99 draws, thinned to be about independent, give 100 ranks. More columns than rows mix more slowly.</summary>
    private static Posterior Sample(string formula, Dataset data, string family, Prior prior, int seed, int thinning = 5) =>
        Glm.FromFormula(formula, data, Simulated.FamilyOf(family)).WithPrior(prior).Sample(new() { Draws = 99, Chains = 1, Thinning = thinning, Seed = seed, Threads = 1 });

    private void Calibrate(string name, Func<int, (Posterior Draws, (Marginal Marginal, double Truth)[] Quantities)> simulate)
    {
        var runs = Enumerable.Range(0, Count).Select(simulate)
            .Select(run => (run.Draws.Divergences, Ranks: run.Quantities.Select(each => each.Marginal.Draws.Count(draw => draw < each.Truth)).ToArray()))
            .ToArray();
        double ChanceOf(int quantity)
        {
            double expected = (double)Count / Bins;
            double Departure(int bin) => runs.Count(run => run.Ranks[quantity] / (100 / Bins) == bin) - expected;
            return Tails.ChiSquareUpper(Enumerable.Range(0, Bins).Sum(bin => Departure(bin) * Departure(bin) / expected), Bins - 1);
        }

        double[] chances = [.. Enumerable.Range(0, runs[0].Ranks.Length).Select(ChanceOf)];
        double covered = runs.SelectMany(run => run.Ranks).Average(rank => rank is >= 5 and < 95 ? 1 : 0);
        output.WriteLine($"{name}: {chances.Length} quantities, least p {chances.Min():F3}, 90% intervals cover {covered:P1}, {runs.Count(run => run.Divergences > 0)} of {Count} runs diverged");

        // A right sampler fails either bound about once in a thousand seeds.
        chances.Min().Should().BeGreaterThan(0.001 / chances.Length);
        Close.Absolute(0.9, covered, 3.3 * Math.Sqrt(2 * 0.09 / (Count * chances.Length)));
    }
}
