using static BayesGlm.Tests.Distributions.PartData;

namespace BayesGlm.Tests.Distributions;

public sealed class PartBootstrapTests
{
    private static readonly BootstrapOptions Options = new() { Draws = 100, Seed = 1 };

    /// <summary>Rows of one pattern are many here, and may be merged only where the density is linear in them.</summary>
    [Theory]
    [MemberData(nameof(EachKind), MemberType = typeof(PartData))]
    public void The_draws_centre_on_the_fit_with_about_its_errors(string kind)
    {
        Glm model = ModelOf(kind, Simulated(kind, 1_200), "y ~ f + I(x > 0)", "~ I(z > 0)");

        model.Bootstrap(Options).Coefficients.Zip(model.Fit().Coefficients).Should().AllSatisfy(pair =>
        {
            Close.Absolute(pair.Second.Estimate, pair.First.Mean, 0.5 * pair.Second.StandardError);
            (pair.First.StandardDeviation / pair.Second.StandardError).Should().BeInRange(0.6, 1.7);
        });
    }

    [Fact]
    public void Draws_at_a_limit_are_counted_and_are_those_of_the_simpler_family()
    {
        Dataset data = PlainRows.PoissonCounts();
        Posterior draws = ModelOf("zip", data, second: "~ 1").Bootstrap(Options);
        Posterior plain = Glm.FromFormula("y ~ x + f", data, Family.Poisson()).Bootstrap(Options);
        int[] atLimit = [.. Enumerable.Range(0, Options.Draws).Where(draw => draws.Coefficients["zero:(Intercept)"].Draws[draw] < -20)];
        double[] There(Marginal each) => [.. atLimit.Select(draw => each.Draws[draw])];

        // The full fit is a limit too, and some draws must leave it.
        atLimit.Length.Should().BeInRange(50, 99);
        draws.Warnings.Should().ContainMatch($"In {atLimit.Length} of 100 draws the maximum is a limit*'zero:(Intercept)' there*");
        Close.Absolute(There(plain.Coefficients["x"]), There(draws.Coefficients["x"]), 1e-4);
        Close.Relative(There(plain.Predict(data)[0]), There(draws.Predict(data)[0]), 1e-4);
        draws.PredictTotal(data).Draws.Should().OnlyContain(total => double.IsInteger(total));
    }

    [Theory]
    [MemberData(nameof(EachKind), MemberType = typeof(PartData))]
    public void Whole_groups_are_reweighted(string kind)
    {
        Glm model = ModelOf(kind, Simulated(kind, 400, groupSpread: 0.5), "y ~ x + f + (1 | g)");
        Posterior draws = model.Bootstrap(new() { Draws = 30, Seed = 1 });

        draws.OtherParameters.Should().BeEmpty();
        draws.Coefficients.Zip(model.Fit().Coefficients).Should().AllSatisfy(
            pair => Close.Absolute(pair.Second.Estimate, pair.First.Median, pair.Second.StandardError));
    }

    [Theory]
    [InlineData("zip", "zero:(Intercept)", 400)]
    [InlineData("size", "size:(Intercept)", 200)]
    [InlineData("size", "size:(Intercept)", 300)]
    public void Draws_with_groups_reach_a_limit_and_leave_it(string kind, string name, int rows)
    {
        Dataset data = PlainRows.PoissonCounts(rows, groupSpread: 0.6);
        Posterior draws = ModelOf(kind, data, "y ~ x + (1 | g)", "~ 1").Bootstrap(new() { Draws = 60, Seed = 1 });
        int atLimit = draws.Coefficients[name].Draws.Count(draw => Math.Abs(draw) > 15);

        atLimit.Should().BeInRange(1, 59);
        draws.Warnings.Should().ContainMatch($"In {atLimit} of 60 draws the maximum is a limit*");
        Close.Absolute(0.5, draws.Coefficients["x"].Mean, 0.1);
    }

    [Theory]
    [InlineData("logit", false)]
    [InlineData("hurdle", false)]
    [InlineData("sigma", true)]
    public void Elimination_reaches_every_predictor_and_keeps_the_intercepts(string kind, bool byTerm)
    {
        Elimination path = ModelOf(kind, Simulated(kind, 600), "y ~ x + z", "~ z + x").WithPrior(Prior.WeaklyInformative)
            .EliminateBackward(new() { Threshold = 3, ByTerm = byTerm, Bootstrap = Options });
        string[] ofPart = kind == "logit" ? [] : [kind == "hurdle" ? "zero:z" : "sigma:z"];

        path.Kept.Select(each => each.Name).Should().Equal(["x", .. ofPart]);
        path.Dropped.Should().HaveCount(1 + ofPart.Length);
    }
}
