using BayesGlm.Tests.Inference;
using static BayesGlm.Tests.Fits;
using static BayesGlm.Tests.Smooths.SmoothData;

namespace BayesGlm.Tests.Smooths;

/// <summary>Holds the update of a fit with smooths to the fit of all the rows, on the same knots.</summary>
public class SmoothUpdateTests
{
    private const string Knots = "k = 6, knots = c(0, 0.2, 0.4, 0.6, 0.8, 1)";

    private static readonly ModelOptions Known = new() { Dispersion = Dispersion.Fixed(0.25) };

    private static readonly Dataset First = MadeUp.Where(row => row.Index < 200), Second = MadeUp.Where(row => row.Index >= 200);

    [Theory]
    [InlineData($"y ~ f + s(x, {Knots})")]
    [InlineData($"y ~ s(x, by = w, {Knots}) + s(hour, bs = 'cc', k = 5, knots = c(0, 6, 12, 18, 24))")]
    [InlineData($"y ~ x + w + I(2 * w) + s(x, {Knots})")]
    public void A_normal_model_with_known_dispersion_is_the_fit_of_all_the_rows(string formula)
    {
        GlmFit Fit(Dataset rows) => Glm.FromFormula(formula, rows, Family.Normal(), Known).Fit();
        GlmFit loaded = GlmFit.Load(SavedFiles.Stream(SavedFiles.Text(Fit(First).Save)));

        GlmFit updated = Glm.FromFit(loaded, Second).Fit(), pooled = Fit(MadeUp);

        Close.Absolute(pooled.Predict(NewRows), updated.Predict(NewRows), 1e-4);
        Close.Relative(pooled.PredictLink(NewRows).Select(row => row.StandardError), updated.PredictLink(NewRows).Select(row => row.StandardError), 1e-4);
        Close.Absolute(pooled.EffectiveDegreesOfFreedom, updated.EffectiveDegreesOfFreedom, 1e-3);
    }

    [Fact]
    public void The_weight_discounts_the_earlier_rows_and_not_the_penalty()
    {
        const string Formula = $"y ~ s(x, {Knots})";
        Dataset Part(int part) => MadeUp.Where(row => row.Index % 3 == part);
        GlmFit fit = Glm.FromFormula(Formula, Part(0), Family.Normal(), Known).Fit();

        fit = Glm.FromFit(Glm.FromFit(fit, Part(1), new() { Weight = 0.5 }).Fit(), Part(2), new() { Weight = 0.5 }).Fit();

        Dataset weighted = MadeUp.With("share", MadeUp.Rows.Select(row => Math.Pow(0.5, 2 - (row.Index % 3))));
        ModelOptions options = new() { Dispersion = Known.Dispersion, Weights = Weights.Precision("share") };
        Close.Absolute(Glm.FromFormula(Formula, weighted, Family.Normal(), options).Fit().Predict(NewRows), fit.Predict(NewRows), 1e-4);
    }

    [Fact]
    public void A_curve_that_was_straight_can_bend()
    {
        Dataset Shaped(Dataset rows, Func<double, double> shape) => rows.With("y", rows.Numbers("x").Select(shape));
        GlmFit straight = Glm.FromFormula("y ~ s(x)", Shaped(First, x => x), Family.Normal(), Known).Fit();

        GlmFit updated = Glm.FromFit(straight, Shaped(Second, x => x + Math.Cos(2 * Math.PI * x))).Fit();

        Close.Absolute(1, straight.Smooths[0].EffectiveDegreesOfFreedom, 1e-9);
        updated.Smooths[0].EffectiveDegreesOfFreedom.Should().BeGreaterThan(3);
    }

    [Fact]
    public void Counts_in_new_groups_come_close_in_every_estimator()
    {
        Dataset data = MadeUp.With("g", MadeUp.Rows.Select(row => $"{row.Text("g")}-{row.Index / 200}"));
        Dataset inside = NewRows.Where(row => row.Index is > 0 and < 4);
        GlmFit Fit(Dataset rows) => Glm.FromFormula($"events ~ s(x, {Knots}) + (1 | g)", rows, Family.Poisson()).Fit();
        IReadOnlyList<Prediction> pooled = Fit(data).WithoutGroups().PredictMean(inside);

        Glm later = Glm.FromFit(Fit(data.Where(row => row.Index < 200)), data.Where(row => row.Index >= 200));

        Posterior[] draws = [later.Sample(new() { Draws = 400, Seed = 1 }), later.Bootstrap(new() { Draws = 100, Seed = 1 })];
        IEnumerable<double>[] means = [later.Fit().WithoutGroups().Predict(inside), .. draws.Select(each => each.WithoutGroups().Predict(inside).Select(row => row.Median))];
        Assert.All(means, found => Close.Absolute(new double[3], found.Zip(pooled, (mean, row) => (mean - row.Estimate) / row.StandardError), 0.5));
    }

    [Fact]
    public void Such_a_prior_has_no_draws_of_its_own() => Refused(
        () => Glm.FromFit(Glm.FromFormula("events ~ s(x)", First, Family.Poisson()).Fit(), Second).SamplePrior(), "smooth", "Use Sample");
}
