using BayesGlm.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace BayesGlm.Tests.Groups;

/// <summary>Many levels with few events each, where Laplace's approximation fails and quadrature is the remedy.</summary>
public class SparseLevelTests
{
    private const int Levels = 1_500, RowsInLevel = 3;

    [Fact]
    public void Under_quadrature_the_interval_of_a_spread_is_that_of_the_exact_profile()
    {
        Dataset data = Counts(logRate: -1.5, spread: 0.7);
        int[] levelsByTotal = new int[50];
        data.Numbers("y").Chunk(RowsInLevel).ToList().ForEach(level => levelsByTotal[(int)level.Sum()]++);
        var rule = GaussHermite.Rule(60);
        double Chance(int total, double intercept, double spread) =>
            rule.Sum(at => at.Weight * Poisson.PMF(RowsInLevel * Math.Exp(intercept + (spread * at.Node)), total));
        double Likelihood(double intercept, double spread) =>
            levelsByTotal.Select((levels, total) => levels == 0 ? 0 : levels * Math.Log(Chance(total, intercept, spread))).Sum();
        double Profile(double spread) =>
            Likelihood(FindMinimum.OfScalarFunctionConstrained(intercept => -Likelihood(intercept, spread), -3, 0), spread);

        GroupEffects groups = Glm.FromFormula("y ~ (1 | g)", data, Family.Poisson()).Fit(new() { QuadraturePoints = 15 }).Groups["g"];

        Interval interval = groups.StandardDeviationInterval("(Intercept)");
        double Distance(double spread) => Math.Sqrt(2 * (Profile(groups.StandardDeviations[0]) - Profile(spread)));
        Close.Absolute([1.96, 1.96], [Distance(interval.Lower), Distance(interval.Upper)], 0.1);
    }

    [Fact]
    public void A_spread_that_Laplace_has_made_up_is_warned_of()
    {
        Glm model = Glm.FromFormula("y ~ (1 | g)", Counts(logRate: -3.7, spread: 0.7), Family.Poisson());

        (GlmFit laplace, GlmFit exact) = (model.Fit(), model.Fit(new() { QuadraturePoints = 15 }));

        laplace.Groups["g"].StandardDeviationInterval("(Intercept)").Lower.Should().BeGreaterThan(1);
        laplace.Warnings.Should().ContainSingle().Which.Should().Match("The levels of 'g' each have so little data*quadrature moves*QuadraturePoints*");
        exact.Groups["g"].StandardDeviationInterval("(Intercept)").Contains(0.7).Should().BeTrue();
        exact.Warnings.Should().BeEmpty();
    }

    [Fact]
    public void So_is_one_beside_another_factor_where_quadrature_cannot_try_it() =>
        Glm.FromFormula("y ~ (1 | h) + (1 | g)", Counts(logRate: -3.7, spread: 0), Family.Poisson()).Fit()
            .Warnings.Should().ContainSingle().Which.Should().Match("The levels of 'g' each have so little data*may be poor*");

    [Fact]
    public void Unsure_effects_raise_no_warning_where_quadrature_agrees()
    {
        Glm model = Glm.FromFormula("y ~ (1 | g)", Counts(logRate: -1, spread: 0.8), Family.Poisson());

        GlmFit laplace = model.Fit();

        laplace.Groups["g"].Levels.Average(level => laplace.Groups["g"].Effect(level, "(Intercept)").StandardError).Should().BeGreaterThan(0.5);
        Close.Absolute(model.Fit(new() { QuadraturePoints = 15 }).Groups["g"].StandardDeviations[0], laplace.Groups["g"].StandardDeviations[0], 0.03);
        laplace.Warnings.Should().BeEmpty();
    }

    private static Dataset Counts(double logRate, double spread)
    {
        var random = new Random(4);
        double[] rates = [.. Enumerable.Range(0, Levels).Select(_ => Math.Exp(logRate + Normal.Sample(random, 0, spread)))];
        int[] levels = [.. Enumerable.Range(0, Levels * RowsInLevel).Select(row => row / RowsInLevel)];
        return Dataset.Empty.With("g", levels).With("h", levels.Select(_ => random.Next(5))).With("y", levels.Select(level => Poisson.Sample(random, rates[level])));
    }
}
