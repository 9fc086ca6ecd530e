namespace BayesGlm.Tests.Papers;

/// <summary>
/// Aitkin (2019). Expected values are exact, or from long independent runs in R. Tolerances are four Monte Carlo standard
/// errors of 10,000 draws and of those runs together.
/// </summary>
public class AitkinTests
{
    private static readonly BootstrapOptions Run = new() { Draws = 10_000, Seed = 1 };

    private static readonly Dataset Vaso = Dataset.ReadCsv(Repository.SampleData("vaso"));

    private static readonly Dataset Quine = Coded(Dataset.ReadCsv(Repository.SampleData("quine")));

    private static readonly (string Term, double Mean, double MeanTolerance, double Sd, double SdTolerance)[] Table3 =
    [
        ("(Intercept)", 2.1726, 0.0075, 0.1715, 0.0056), ("C", 1.0181, 0.015, 0.3414, 0.01), ("S", 0.7902, 0.0098, 0.2235, 0.007),
        ("C:S", -1.2132, 0.013, 0.3017, 0.0094), ("C:L", -1.138, 0.014, 0.3209, 0.0098), ("C:S:L", 1.3557, 0.016, 0.3726, 0.012),
        ("A3", 1.2934, 0.0095, 0.2173, 0.0069), ("A4", 1.1705, 0.0092, 0.2093, 0.0067), ("C:A2", -0.9981, 0.013, 0.2916, 0.009),
        ("C:A3", -1.2633, 0.014, 0.3202, 0.0098), ("S:A3", -0.8616, 0.014, 0.3129, 0.0098), ("S:A4", -1.5334, 0.014, 0.327, 0.01),
    ];

    private static readonly Posterior FinalModel = Glm.FromFormula("days ~ " + string.Join(" + ", Table3[1..].Select(row => row.Term)), Quine, Family.Poisson()).Bootstrap(Run);

    [Fact]
    public void Income_has_its_exact_posterior()
    {
        Marginal mean = Glm.FromFormula("income ~ 1", Dataset.ReadCsv(Repository.SampleData("income")), Family.Normal()).Bootstrap(Run).Coefficients[0];
        Close.Absolute(67.075, mean.Mean, 0.14);
        Close.Relative(12.21632622, Math.Pow(mean.StandardDeviation, 2), 0.06);
        HasQuantiles(mean, [60.54680096, 66.95610821, 74.26947045], [0.34, 0.18, 0.44]);
    }

    [Fact]
    public void Vaso_with_a_common_slope()
    {
        Glm model = Glm.FromFormula("y ~ log(volume * rate_alt)", Vaso, Family.Binomial());
        Close.Relative([-3.050809761, 4.927935517], model.Fit().Coefficients.Select(c => c.Estimate));
        Posterior posterior = model.Bootstrap(Run);
        HasQuantiles(posterior.Coefficients[0], [-10.373, -3.4148, -1.0819], [0.59, 0.11, 0.076]);
        HasQuantiles(posterior.Coefficients[1], [2.7412, 5.4274, 14.525], [0.084, 0.13, 0.8]);
    }

    [Fact]
    public void Vaso_with_two_slopes_keeps_its_long_tail()
    {
        Glm model = Glm.FromFormula("y ~ log(volume) + log(rate)", Vaso, Family.Binomial());
        Close.Relative([-2.87542171, 5.179324019, 4.561675279], model.Fit().Coefficients.Select(c => c.Estimate));
        Posterior posterior = model.Bootstrap(Run);
        HasQuantiles(posterior.Coefficients[0], [-11.923, -3.2516, -0.87775], [0.82, 0.11, 0.08]);
        HasQuantiles(posterior.Coefficients[1], [2.7192, 5.7449, 18.518], [0.11, 0.14, 1.3]);
        HasQuantiles(posterior.Coefficients[2], [2.3021, 5.0835, 16.028], [0.093, 0.14, 1.1]);
        HasQuantiles(posterior.Derive(beta => beta["log(volume)"] - beta["log(rate)"]), [-1.0684, 0.76057, 3.1998], [0.11, 0.048, 0.24]);
        posterior.Coefficients[1].Quantile(1).Should().BeInRange(50, 1000);
        posterior.Warnings.Should().BeEmpty();
    }

    [Fact]
    public void Quine_table_3() => Table3.Should().AllSatisfy(row =>
    {
        Close.Absolute(row.Mean, FinalModel.Coefficients[row.Term].Mean, row.MeanTolerance);
        Close.Absolute(row.Sd, FinalModel.Coefficients[row.Term].StandardDeviation, row.SdTolerance);
    });

    [Fact]
    public void Quine_elimination_ends_at_the_printed_model()
    {
        Elimination result = Glm.FromFormula("days ~ C * S * L + (C + S + L) * (A2 + A3 + A4)", Quine, Family.Poisson()).EliminateBackward(new() { Bootstrap = Run });
        result.Kept.Select(column => column.Name).Order().Should().Equal(Table3[1..].Select(row => row.Term).Order());
        (result.Dropped[0].Name, result.Dropped[0].Ratio).Should().Be(("L:A4", double.NaN));
        result.Dropped[^1].Name.Should().Be("L:A3");
        Close.Absolute([2.75, 2.98, 3.42], result.Kept.Select(column => column.Ratio).Order().Take(3), 0.12);
        Close.Absolute(FinalModel.Predict(Quine).Select(row => row.Median), result.Posterior.Predict(Quine).Select(row => row.Median), 1e-4);
    }

    [Theory]
    [InlineData("F0", "SL", new[] { 8.863, 19.35, 24.1, 16.3 }, new[] { 0.083, 0.17, 0.48, 0.27 })]
    [InlineData("F0", "AL", new[] { 8.863, 19.35, 7.848, 19.9 }, new[] { 0.083, 0.17, 0.093, 0.23 })]
    [InlineData("F1", "SL", new[] { 8.863, 19.35, 8.99, 5.923 }, new[] { 0.083, 0.17, 0.12, 0.061 })]
    [InlineData("F1", "AL", new[] { 8.863, 19.35, 2.887, 7.322 }, new[] { 0.083, 0.17, 0.047, 0.12 })]
    [InlineData("F2", "SL", new[] { 32.32, 30.34, 25.62, 7.002 }, new[] { 0.27, 0.43, 0.27, 0.083 })]
    [InlineData("F2", "AL", new[] { 32.32, 30.34, 8.074, 8.605 }, new[] { 0.27, 0.43, 0.13, 0.17 })]
    [InlineData("F3", "AL", new[] { 28.61, 13.57, 25.33, 13.9 }, new[] { 0.2, 0.19, 0.34, 0.16 })]
    public void Quine_cell_medians(string age, string learner, double[] medians, double[] tolerances)
    {
        Dataset cells = Coded(Dataset.Empty.With("eth", new[] { "A", "A", "N", "N" }).With("sex", new[] { "M", "F", "M", "F" })
            .With("age", Enumerable.Repeat(age, 4)).With("lrn", Enumerable.Repeat(learner, 4)));
        foreach (var (i, cell) in FinalModel.Predict(cells).Index())
        {
            Close.Absolute(medians[i], cell.Median, tolerances[i]);
        }
    }

    private static void HasQuantiles(Marginal marginal, double[] expected, double[] tolerances)
    {
        foreach (var (i, probability) in new[] { 0.025, 0.5, 0.975 }.Index())
        {
            Close.Absolute(expected[i], marginal.Quantile(probability), tolerances[i]);
        }
    }

    /// <summary>The indicators that give the paper's Table 3.</summary>
    private static Dataset Coded(Dataset quine)
    {
        (string Name, string Factor, string Level)[] indicators = [("C", "eth", "N"), ("S", "sex", "F"), ("L", "lrn", "AL"), ("A2", "age", "F1"), ("A3", "age", "F2"), ("A4", "age", "F3")];
        return indicators.Aggregate(quine, (data, each) => data.With(each.Name, data.Texts(each.Factor).Select(level => level == each.Level ? 1.0 : 0)));
    }
}
