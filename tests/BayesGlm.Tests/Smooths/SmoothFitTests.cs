using BayesGlm.Fitting;
using BayesGlm.Fitting.Groups;
using BayesGlm.Model.Evaluating;
using BayesGlm.Numerics;
using static BayesGlm.Tests.Fits;
using static BayesGlm.Tests.Smooths.SmoothData;

namespace BayesGlm.Tests.Smooths;

public class SmoothFitTests
{
    [Theory]
    [InlineData("y ~ f + s(x) + te(z, w, k = 4)", true)]
    [InlineData("y ~ s(x, by = f, k = 5) + (1 | g)", false)]
    [InlineData("spread ~ s(x) + (w | g)", true)]
    [InlineData("spread ~ s(hour, bs = 'cc') + s(x)", false)]
    public void The_gradient_is_the_slope_of_the_likelihood(string formula, bool isRestricted)
    {
        var execution = new Execution(1, CancellationToken.None);
        Glm model = Smoothed(formula, formula[0] == 'y' ? Family.Normal() : Family.NegativeBinomial());
        Mode plain = ModeFinder.WithoutGroups(model.Likelihood, null, execution);
        GroupedPosterior posterior = GroupedPosing.Unweighted(model.Likelihood, plain, new() { Restricted = isRestricted }, execution);
        var laplace = new Laplace(posterior, execution);
        double[] point = [.. SpreadStarts.ByMoments(posterior, plain, execution).Select(value => value + 0.05)];
        double Moved(int j, double step) => laplace.At([.. point.Select((value, k) => k == j ? value + step : value)]).Value;

        double[] gradient = [.. laplace.At(point).Gradient];

        foreach (int j in Enumerable.Range(0, point.Length).Where(j => !posterior.Held[j]))
        {
            Close.Absolute((Moved(j, 1e-5) - Moved(j, -1e-5)) / 2e-5, gradient[j], 1e-4 * (1 + Math.Abs(gradient[j])));
        }
    }

    [Fact]
    public void A_curve_that_does_not_bend_is_the_straight_line()
    {
        GlmFit curved = Smoothed("y ~ s(x) + s(z, k = 6)").Fit(), straight = Smoothed("y ~ s(x) + z").Fit();

        Close.Absolute(1, curved.Smooths["s(z)"].EffectiveDegreesOfFreedom, 1e-9);
        Close.Absolute(straight.Predict(NewRows), curved.Predict(NewRows), 1e-5);
        Close.Relative(straight.Coefficients["z"].PValue, curved.Smooths["s(z)"].PValue, 1e-4);
        curved.Warnings.Should().BeEmpty();
    }

    [Theory]
    [InlineData("y ~ x + s(x)")]
    [InlineData("y ~ s(x) + I(2 * x)")]
    public void A_slope_that_the_smooth_already_has_changes_nothing(string formula)
    {
        GlmFit twice = Smoothed(formula).Fit(), once = Smoothed("y ~ s(x)").Fit();

        Close.Absolute(once.Predict(NewRows), twice.Predict(NewRows), 1e-5);
        Close.Absolute(once.EffectiveDegreesOfFreedom, twice.EffectiveDegreesOfFreedom, 1e-4);
    }

    [Theory]
    [InlineData(1e-9, 0, 1e7)]
    [InlineData(1e9, 1e12, 1e-7)]
    public void Units_do_not_matter(double ofX, double origin, double ofY)
    {
        Dataset Rescaled(Dataset rows) => rows.With("x", rows.Numbers("x").Select(x => origin + (ofX * x)));
        Dataset data = Rescaled(MadeUp).With("y", MadeUp.Numbers("y").Select(y => ofY * y));

        GlmFit fit = Glm.FromFormula("y ~ s(x) + s(w)", data, Family.Normal()).Fit();

        Close.Absolute(Smoothed("y ~ s(x) + s(w)").Fit().Predict(NewRows), fit.Predict(Rescaled(NewRows)).Select(y => y / ofY), 1e-5);
    }

    [Fact]
    public void Frequencies_mean_repeated_rows()
    {
        Dataset repeated = MadeUp.Take([.. MadeUp.Rows.SelectMany(row => Enumerable.Repeat(row.Index, (int)row.Number("count")))]);

        GlmFit counted = Smoothed("y ~ s(x)", options: new() { Weights = Weights.Frequency("count") }).Fit();

        GlmFit expected = Glm.FromFormula("y ~ s(x)", repeated, Family.Normal()).Fit();
        Close.Absolute(expected.Predict(NewRows), counted.Predict(NewRows), 1e-5);
        Close.Relative(expected.Smooths[0].At(0.3).StandardError, counted.Smooths[0].At(0.3).StandardError, 1e-5);
        Close.Relative(expected.Aic!.Value, counted.Aic!.Value, 1e-6);
    }

    [Fact]
    public void A_smooth_is_its_part_of_the_predictor_and_has_a_mean_of_zero()
    {
        GlmFit fit = Smoothed("y ~ s(x)").Fit();

        double[] parts = [.. MadeUp.Numbers("x").Select(x => fit.Smooths["s(x)"].At(x).Estimate)];

        Close.Absolute(fit.Predict(MadeUp).Select(y => y - fit.Coefficients["(Intercept)"].Estimate), parts, 1e-12);
        Close.Absolute(0, parts.Average(), 1e-12);
        Refused(() => fit.Smooths[0].At(1, 2), "'s(x)'", "one value");
    }

    [Theory]
    [InlineData("y ~ s(x, k = 4)", true)]
    [InlineData("y ~ s(x, k = 30)", false)]
    [InlineData("y ~ s(x, by = one, k = 4) - 1", true)]
    [InlineData("y ~ te(x, z, k = c(4, 3))", true)]
    public void Too_few_knots_are_warned_of(string formula, bool warns)
    {
        Dataset data = MadeUp.With("y", MadeUp.Rows.Select(row => Math.Sin(20 * row.Number("x")) + (0.3 * row.Number("w"))))
            .With("one", Enumerable.Repeat(1.0, MadeUp.RowCount));

        GlmFit fit = Glm.FromFormula(formula, data, Family.Normal()).Fit();

        fit.Warnings.Count(warning => warning.Contains("Double k", StringComparison.Ordinal)).Should().Be(warns ? 1 : 0);
    }

    [Fact]
    public void The_summary_gives_a_smooth_one_line()
    {
        string summary = Smoothed("y ~ f + s(x)").Fit().ToString();

        summary.Should().Contain("edf").And.Contain("fb").And.NotContain("s(x).1");
    }

    [Theory]
    [InlineData("y ~ s(count)", "'s(count)'", "only 3 distinct")]
    [InlineData("y ~ s(x, k = 2)", "s(x, k = 2)", "k")]
    [InlineData("y ~ s(x, z)", "'s(x, z)'", "te(x, z)")]
    [InlineData("y ~ s(g, bs = 're')", "s(g", "(1 | g)")]
    [InlineData("y ~ s(x, bs = 'tp')", "s(x", "\"cr\"")]
    [InlineData("y ~ s(f)", "'f'", "is a factor")]
    [InlineData("y ~ s(x, knots = c(1, 0, 2), k = 3)", "s(x", "rising")]
    [InlineData("y ~ s(x):f", "s(x)", "by")]
    [InlineData("y ~ (s(x) | g)", "s(x)", "group")]
    [InlineData("y ~ log(s(x))", "s(x)", "term")]
    public void A_bad_smooth_is_named(string formula, string term, string words) => Refused(() => Smoothed(formula).Fit(), term, words);
}
