namespace BayesGlm.Tests.Papers;

/// <summary>Eaves and Chang (1992), Tables 5 to 8: each contingency table as a log-linear model and as a multinomial one.</summary>
public sealed class EavesChangTableTests
{
    public static TheoryData<bool> Forms => [false, true];

    // The rows of Table 5 count parameters for each cell: that is ω, and half of it is added to each count.
    [Theory]
    [InlineData("count ~ 1", 1.0 / 27)]
    [InlineData("count ~ sample + category", 11.0 / 27)]
    [InlineData("count ~ sample * category", 1)]
    public void Table5AddsHalfAParameterForEachCell(string formula, double omega)
    {
        Dataset table = Table("3x9");
        Dataset adjusted = table.With("count", table.Numbers("count").Select(count => count + omega / 2));

        double[] means = Glm.FromFormula(formula, table, Family.Poisson()).WithPrior(Prior.Reference).Fit().Predict(table);

        Close.Relative(Glm.FromFormula(formula, adjusted, Family.QuasiPoisson(), new() { Dispersion = Dispersion.Fixed(1) }).Fit().Predict(table), means);
    }

    [Theory]
    [InlineData("2x2", 2, 2)]
    [InlineData("3x2", 3, 2)]
    [InlineData("3x9", 3, 9)]
    public void Table5InFull(string shape, double r, double c)
    {
        Dataset table = Table(shape).With("cell", Table(shape).Rows.Select(row => $"cell {row.Index}"));
        void AssertPerCell(double expected, string formula, int categories = 0)
        {
            Glm model = categories == 0
                ? Glm.FromFormula(formula, table, Family.Poisson())
                : Glm.FromFormula(formula, table, Family.Multinomial(), new() { Weights = Weights.Frequency("count") });
            double[] omega = [.. model.ReferenceWeights().Where(double.IsFinite)];

            // The paper counts parameters for each cell, and a multinomial has none for one of its categories.
            double share = categories == 0 ? 1 : (categories - 1.0) / categories;
            omega.Should().NotBeEmpty().And.AllSatisfy(each => Close.Relative(expected, each * share));
            Close.Relative(expected, model.CoefficientNames.Count / (r * c));
        }

        AssertPerCell((r + c - 1) / (r * c), "count ~ sample + category");
        AssertPerCell(1, "count ~ sample * category");
        AssertPerCell((r * c - 1) / (r * c), "cell ~ 1", (int)(r * c));
        AssertPerCell(c * (r - 1) / (r * c), "category ~ sample", (int)r);

        // What is printed for that last model belongs to the table turned round.
        AssertPerCell(r * (c - 1) / (r * c), "sample ~ category", (int)c);
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void Table6AtTheLimitingFit(bool multinomial)
    {
        ModelComparison tests = Compare("2x2", multinomial);

        Printed.Agrees("5.545 4.000", Statistics(tests));
        Close.Relative([5.545177444, 4, 0.01853167775, 0.0455002639], [.. Statistics(tests), .. PValues(tests)]);
        tests.Wald.Should().BeNull();
    }

    // The paper adds 1/4 and then scales each sample of 2.5 back to 2, which is a dispersion of 1.25.
    [Theory]
    [MemberData(nameof(Forms))]
    public void Table6AsPrinted(bool multinomial)
    {
        ModelComparison tests = Compare("2x2", multinomial, Adding(0.25), dispersion: 1.25);

        Printed.Agrees("2.945 2.56 1.738 0.086 0.110 0.187", [.. Statistics(tests), .. PValues(tests)]);
        Close.Relative([2.944513657, 2.56, 1.738006504, 0.08616963387, 0.1095985834, 0.1873916143], [.. Statistics(tests), .. PValues(tests)]);
    }

    [Fact]
    public void Table6Estimates()
    {
        GlmFit printed = Model("2x2", multinomial: true, saturated: true, dispersion: 1.25).WithPrior(Adding(0.25)).Fit();
        Glm model = Model("2x2", multinomial: true, saturated: true);

        Printed.Agrees("2.197 2.357 3.333", [printed.Coefficients[0].Estimate, .. printed.StandardErrors()]);
        Fits.Match(printed, [2.197224577, -4.394449155], [2.357022604, 3.333333333]);
        Close.Relative([2.108185107, 2.98142397], model.WithPrior(Adding(0.25)).Fit().StandardErrors());
        Fits.Match(model.WithPrior(Prior.Reference).Fit(), [1.609437912, -3.218875825], [1.549193338, 2.19089023]);
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void Table7AtTheLimitingFit(bool multinomial)
    {
        ModelComparison tests = Compare("3x9", multinomial);

        tests.DegreesOfFreedom.Should().Be(16);
        Printed.Agrees("0.119 0.169", PValues(tests));
        Close.Relative([22.82232384, 21.25396825, 0.1185673947, 0.1689536088], [.. Statistics(tests), .. PValues(tests)]);
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void Table8Unadjusted(bool multinomial)
    {
        ModelComparison tests = Compare("3x2", multinomial);

        Printed.Agrees("9.362 0.009 0.011", tests.Deviance!.Statistic, tests.Deviance.PValue, tests.Pearson!.PValue);
        Close.Relative([9.362090496, 9.046349206, 6.542895253, 0.009269320085, 0.01085451015, 0.03795144778], [.. Statistics(tests), .. PValues(tests)]);
    }

    [Theory]
    [InlineData("2x2", 1.0 / 4, 3.680642072, 3.2, 2.172508129)]
    [InlineData("2x2", 1.0 / 2, 2.91103166, 2.666666667, 2.158575328)]
    [InlineData("3x9", 4.0 / 9, 11.96749128, 11.79212607, 9.430475192)]
    [InlineData("3x9", 1.0 / 2, 11.50736271, 11.28609029, 9.15880531)]
    [InlineData("3x2", 1.0 / 4, 8.732983225, 8.488472135, 6.505870975)]
    [InlineData("3x2", 1.0 / 3, 8.544232741, 8.318326131, 6.47436801)]
    [InlineData("3x2", 1.0 / 2, 8.193083995, 7.998743648, 6.393074357)]
    public void Tables6To8Adjusted(string shape, double added, double deviance, double pearson, double wald)
    {
        Prior prior = added == 0.5 ? Prior.Reference : Adding(added);

        Close.Relative([deviance, pearson, wald], Statistics(Compare(shape, multinomial: false, prior)));
        Close.Relative([deviance, pearson, wald], Statistics(Compare(shape, multinomial: true, prior)));
    }

    private static Prior Adding(double count) => Prior.WeightedReference(PatternWeights.Fixed(2 * count));

    private static Dataset Table(string shape) => Fits.Sample("table-" + shape).WithFactor("sample").WithFactor("category");

    private static Glm Model(string shape, bool multinomial, bool saturated, double dispersion = 1) => multinomial
        ? Glm.FromFormula(saturated ? "category ~ sample" : "category ~ 1", Table(shape), Family.Multinomial(),
            new() { Weights = Weights.Frequency("count"), Dispersion = Dispersion.Fixed(dispersion) })
        : Glm.FromFormula(saturated ? "count ~ sample * category" : "count ~ sample + category", Table(shape), Family.Poisson(),
            new() { Dispersion = Dispersion.Fixed(dispersion) });

    private static ModelComparison Compare(string shape, bool multinomial, Prior? prior = null, double dispersion = 1)
    {
        Glm larger = Model(shape, multinomial, saturated: true, dispersion);
        return (prior is null ? larger : larger.WithPrior(prior)).Compare(Model(shape, multinomial, saturated: false, dispersion));
    }

    private static IEnumerable<HypothesisTest> Available(ModelComparison tests) => new[] { tests.Deviance, tests.Pearson, tests.Wald }.OfType<HypothesisTest>();

    private static IEnumerable<double> Statistics(ModelComparison tests) => Available(tests).Select(test => test.Statistic);

    private static IEnumerable<double> PValues(ModelComparison tests) => Available(tests).Select(test => test.PValue);
}
