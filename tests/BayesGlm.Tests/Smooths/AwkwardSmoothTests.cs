using BayesGlm.Numerics;
using static BayesGlm.Tests.Smooths.SmoothData;

namespace BayesGlm.Tests.Smooths;

/// <summary>Smooths of skewed variables, of tiny levels, and beside other priors.</summary>
public class AwkwardSmoothTests
{
    [Theory]
    [InlineData(120, 1)]
    [InlineData(20_000, 0.2)]
    public void A_far_value_does_not_hide_the_curve_in_the_rest(int count, double height)
    {
        var random = new RandomStream(3, 0);
        double[] x = [.. Enumerable.Range(1, count).Select(i => i == count ? 10_000 : (double)i / count)];
        double[] truth = Array.ConvertAll(x, value => height * Math.Sin(8 * Math.Min(value, 1)));
        Dataset data = Dataset.Empty.With("x", x).With("y", truth.Select(mean => mean + (0.5 * random.Normal())));

        GlmFit fit = Glm.FromFormula("y ~ s(x)", data, Family.Normal()).Fit();

        // A straight line would miss by about 0.7 of the height.
        Math.Sqrt(fit.Predict(data).Zip(truth, (found, mean) => Math.Pow(found - mean, 2)).Average()).Should().BeLessThan(0.2 * height);
    }

    [Fact]
    public void Each_level_of_a_skewed_variable_finds_its_own_curve()
    {
        Dataset data = Skewed(300);
        Dataset Level(string level) => data.Where(row => row.Text("f") == level);
        ModelOptions known = new() { Dispersion = Dispersion.Fixed(0.25) };
        const string Curve = "s(x, k = 5, knots = c(1, 1.8, 9.5, 160, 8000)";

        GlmFit both = Glm.FromFormula($"y ~ f + {Curve}, by = f)", data, Family.Normal(), known).Fit();

        Assert.All(["a", "b"], (string level) => Close.Absolute(
            Glm.FromFormula($"y ~ {Curve})", Level(level), Family.Normal(), known).Fit().Predict(Level(level)), both.Predict(Level(level)), 1e-3));
    }

    [Fact]
    public void A_level_of_one_row_is_fitted_exactly_and_leaves_the_others_alone()
    {
        Dataset data = MadeUp.With("f", MadeUp.Rows.Select(row => row.Index == 0 ? "rare" : row.Text("f")));
        Dataset rest = data.Where(row => row.Index > 0);
        const string Formula = "y ~ f + s(x, by = f, k = 4, knots = c(0, 0.3, 0.7, 1))";

        GlmFit fit = Glm.FromFormula(Formula, data, Family.Normal()).Fit();

        Close.Absolute(data.Numbers("y")[0], fit.Predict(data)[0], 1e-8);
        Close.Absolute(Glm.FromFormula(Formula, rest, Family.Normal()).Fit().Predict(rest), fit.Predict(rest), 1e-4);
    }

    [Fact]
    public void A_curve_that_separates_the_rows_is_named()
    {
        Dataset data = MadeUp.With("inside", MadeUp.Numbers("x").Select(x => x is > 0.3 and < 0.7));

        Action fit = () => Glm.FromFormula("inside ~ s(x, k = 5)", data, Family.Binomial()).Fit();

        fit.Should().Throw<ConvergenceException>().WithMessage("*'s(x)'*").Which.Message.Should().NotContain("groups");
    }

    [Fact]
    public void Clusters_bring_a_warning_about_the_smoothing_and_none_about_k()
    {
        Dataset repeated = MadeUp.With("id", Enumerable.Range(0, MadeUp.RowCount)).Take([.. Enumerable.Range(0, 600).Select(i => i / 10)]);

        GlmFit fit = Glm.FromFormula("w ~ s(x)", repeated, Family.Normal(), new() { Clusters = "id" }).Fit();

        fit.Warnings.Should().ContainSingle().Which.Should().Contain("as if the rows were independent").And.Contain("(1 | id)");
    }

    [Fact]
    public void A_t_prior_of_many_degrees_of_freedom_is_the_normal_one()
    {
        Glm model = Smoothed("events ~ f + s(x)", Family.Poisson());

        Close.Relative(model.WithPrior(Prior.Normal(0, 0.2)).Fit().Predict(NewRows), model.WithPrior(Prior.StudentT(1e6, 0, 0.2)).Fit().Predict(NewRows), 1e-4);
    }

    [Fact]
    public void A_skewed_curve_is_updated_to_that_of_all_the_rows()
    {
        Dataset data = Skewed(400);
        GlmFit Fit(Dataset rows) => Glm.FromFormula("y ~ s(x, k = 6, knots = c(1, 1.4, 4, 25, 300, 8000))", rows, Family.Normal()).Fit();

        GlmFit updated = Glm.FromFit(Fit(data.Where(row => row.Index < 200)), data.Where(row => row.Index >= 200)).Fit();

        // Each half has its own estimate of the dispersion.
        Close.Absolute(Fit(data).Predict(data), updated.Predict(data), 0.1);
    }

    private static Dataset Skewed(int count)
    {
        var random = new RandomStream(5, 0);
        double[] places = [.. Enumerable.Range(0, count).Select(i => i * 0.618034 % 1)];
        return Dataset.Empty.With("x", places.Select(place => Math.Exp(9 * place * place)))
            .With("f", places.Select((_, i) => i % 2 == 0 ? "a" : "b"))
            .With("y", places.Select(place => (2 * Math.Sin(10 * place)) + (0.5 * random.Normal())));
    }
}
