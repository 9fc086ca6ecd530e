using MathNet.Numerics.Distributions;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Reweighting;

public class PowerScalingTests
{
    private static readonly SampleOptions Long = new() { Draws = 20_000, Seed = 1 }, Short = new() { Draws = 1_000, Seed = 1 };

    /// <summary>Ten observations with mean 2, two of them in one row.</summary>
    private static readonly Glm Mean = Glm.FromFormula(
        "y ~ 1",
        Dataset.Empty.With("y", [0.5, 1, 1.5, 1.8, 2, 2.2, 2.5, 3, 3.5]).With("n", [1, 1, 1, 1, 2, 1, 1, 1, 1]),
        Family.Normal(),
        new() { Dispersion = Dispersion.Fixed(1), Weights = Weights.Frequency("n") });

    [Theory]
    [InlineData(0, 10, SensitivityDiagnosis.None, null)]
    [InlineData(0, 0.5, SensitivityDiagnosis.PriorDataConflict, "may conflict over '(Intercept)'")]
    [InlineData(2, 0.1, SensitivityDiagnosis.WeakLikelihood, "The prior decides '(Intercept)'")]
    public void A_normal_mean_moves_as_its_conjugate_posterior_does(double mean, double deviation, SensitivityDiagnosis diagnosis, string? warning)
    {
        Glm model = Mean.WithPrior(Prior.Flat.For("(Intercept)", mean, deviation));
        Posterior draws = model.Sample(Long);
        Normal Scaled(double ofPrior, double ofData)
        {
            double prior = ofPrior / deviation / deviation, data = ofData * 10;
            return Normal.WithMeanPrecision(((prior * mean) + (data * 2)) / (prior + data), prior + data);
        }

        PowerScaling scaling = model.PowerScale(draws);

        QuantitySensitivity found = scaling.Parameters["(Intercept)"];
        double[] exact = [Sensitivity(draws.Coefficients[0], power => Scaled(power, 1)), Sensitivity(draws.Coefficients[0], power => Scaled(1, power))];
        Close.Relative(exact, [found.Prior, found.Likelihood], 0.06);
        found.Diagnosis.Should().Be(diagnosis);
        scaling.Warnings.Should().HaveCount(draws.Warnings.Count + (warning is null ? 0 : 1));
        scaling.ToString().Should().Contain(warning ?? "Diagnosis");
    }

    [Fact]
    public void A_flat_prior_moves_nothing_and_an_aliased_coefficient_has_no_sensitivity()
    {
        Glm model = Glm.FromFormula("days ~ sex + I(sex == 'M')", Sample("quine"), Family.Poisson());

        PowerScaling scaling = model.PowerScale(model.Sample(Short));

        Close.Absolute([0, 0, double.NaN], scaling.Parameters.Select(each => each.Prior), 1e-5);
        scaling.Parameters.Should().OnlyContain(each => each.Diagnosis == SensitivityDiagnosis.None);
    }

    [Fact]
    public void Only_the_top_level_of_a_hierarchical_prior_is_scaled()
    {
        Glm model = Glm.FromFormula("Reaction ~ Days + (1 | Subject)", Sample("sleepstudy"), Family.Normal());
        QuantitySensitivity SpreadUnder(double scale)
        {
            Glm under = model.WithPrior(Prior.Flat.ForGroupSpread("Subject", Spread.HalfNormal(scale)));
            return under.PowerScale(under.Sample(Short)).Parameters["SD (Intercept) | Subject"];
        }

        // The subjects' spread is about 37.
        SpreadUnder(1_000).Prior.Should().BeLessThan(0.001);
        SpreadUnder(5).Diagnosis.Should().Be(SensitivityDiagnosis.PriorDataConflict);
    }

    [Fact]
    public void Any_quantity_of_the_same_draws_can_be_judged_on_any_threads()
    {
        Glm model = Mean.WithPrior(Prior.Flat.For("(Intercept)", 0, 0.5));
        Posterior draws = model.Sample(Short);
        PowerScaling scaling = model.PowerScale(draws, new() { Threads = 1 });

        // The distance does not depend on the units, nor on the sign.
        Close.Relative(scaling.Parameters[0].Prior, scaling.Of(draws.Derive(beta => 5 - (3 * beta[0]))).Prior);
        model.PowerScale(Reloaded(draws), new() { Threads = 3 }).Parameters.Should().BeEquivalentTo(scaling.Parameters);
        model.PowerScale(draws, new() { Threshold = 5 }).Warnings.Should().Equal(draws.Warnings);
        Refused(() => scaling.Of(model.Sample(Short).Coefficients[0]), "different posteriors");
        Refused(() => model.PowerScale(draws, new() { Threshold = 0 }), "Threshold");
        Refused(() => Mean.PowerScale(draws), "PowerScale", "same prior");
        FluentActions.Invoking(() => model.PowerScale(draws, null, new(canceled: true))).Should().Throw<OperationCanceledException>();
    }

    [Fact]
    public void Weights_with_a_heavy_tail_are_doubted()
    {
        // A mean that the prior holds 1,000 standard errors from the data.
        Glm model = Mean.WithPrior(Prior.Flat.For("(Intercept)", 600, 0.3));

        model.PowerScale(model.Sample(Short)).Warnings.Should()
            .Contain(warning => warning.Contains("scale the prior have a Pareto k")).And.Contain(warning => warning.Contains("scale the likelihood"));
    }

    [Fact]
    public void Sensitivities_that_chance_could_give_are_doubted()
    {
        // The prior decides 100 levels, and has no bearing on the first.
        int[] rows = [.. Enumerable.Range(0, 110)];
        Dataset data = Dataset.Empty.With("y", rows.Select(i => i % 3)).With("f", rows.Select(i => $"f{Math.Max(i, 9)}"));
        Glm model = Glm.FromFormula("y ~ 0 + f", data, Family.Normal(), new() { Dispersion = Dispersion.Fixed(1) })
            .WithPrior(Prior.Normal(1, 0.1).For("ff9", Prior.Flat));

        PowerScaling scaling = model.PowerScale(model.Sample(new() { Draws = 400, Seed = 1 }));

        scaling.Parameters["ff9"].Prior.Should().BeGreaterThan(0.05);
        scaling.Warnings.Should().Contain(warning => warning.StartsWith("Chance alone gives sensitivities to the prior"));
    }

    /// <summary>The definition, from exact distribution functions over the range of the draws.</summary>
    private static double Sensitivity(Marginal draws, Func<double, Normal> atPower)
    {
        double[] grid = [.. Enumerable.Range(0, 2001).Select(i => double.Lerp(draws.Quantile(0), draws.Quantile(1), i / 2000.0))];
        double Distance(double power, Func<double, double> tail)
        {
            (double P, double Q)[] areas = [.. grid.Select(x => (tail(atPower(1).CumulativeDistribution(x)), tail(atPower(power).CumulativeDistribution(x))))];
            double divergence = areas.Sum(at => (at.P * Math.Log2(2 * at.P / (at.P + at.Q))) + (at.Q * Math.Log2(2 * at.Q / (at.P + at.Q))));
            return Math.Sqrt(divergence / areas.Sum(at => at.P + at.Q));
        }

        return new[] { 1 / 1.01, 1.01 }.Average(power => Math.Max(Distance(power, p => p), Distance(power, p => 1 - p))) / Math.Log2(1.01);
    }
}
