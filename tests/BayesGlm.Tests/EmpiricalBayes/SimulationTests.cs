using MathNet.Numerics.Distributions;

namespace BayesGlm.Tests.EmpiricalBayes;

/// <summary>Units are drawn from the model, so that their true means are known.</summary>
public class SimulationTests
{
    private static readonly string[] Kinds = ["binomial", "ByExposure", "ByExpectedCount", "AllAlike", "normal", "gamma"];

    [Theory]
    [InlineData("binomial")]
    [InlineData("ByExposure")]
    [InlineData("ByExpectedCount")]
    [InlineData("AllAlike")]
    [InlineData("normal")]
    [InlineData("gamma")]
    public void Shrunk_means_beat_raw_ones_and_intervals_cover(string kind)
    {
        var random = new Random(1);
        List<(ShrunkUnit Unit, double Truth)> fitted = [], unseen = [], unobserved = [];
        for (int study = 0; study < 64; study++)
        {
            (Dataset data, Dataset others) = (Simulate(kind, 150, random), Simulate(kind, 150, random));
            EmpiricalBayesFit fit = Fit(kind, data);
            fitted.AddRange(fit.Rows.Zip(data.Numbers("truth")));
            unseen.AddRange(fit.Shrink(others).Zip(others.Numbers("truth")));
            unobserved.AddRange(fit.PredictUnits(others.Without("y")).Zip(others.Numbers("truth")));
        }

        foreach (List<(ShrunkUnit Unit, double Truth)> units in new[] { fitted, unseen })
        {
            double SquaredError(Func<ShrunkUnit, double> guess) => units.Average(pair => Math.Pow(guess(pair.Unit) - pair.Truth, 2));
            (SquaredError(unit => unit.Mean) < 0.8 * Math.Min(SquaredError(unit => unit.Observed), SquaredError(unit => unit.PriorMean)))
                .Should().BeTrue();
        }

        // The units of a study share its estimate of λ, so the studies set the standard error: 0.033 / √64, or 0.004.
        new[] { fitted, unseen, unobserved }.Should().AllSatisfy(units => Close.Absolute(0.95, Coverage(units), 0.02));
    }

    /// <summary>The table of docs/empirical-bayes.md. Each share is of 15,000 units, and has a standard error of about 0.005.</summary>
    [Theory]
    [InlineData(10, 0.86, 0.84)]
    [InlineData(20, 0.90, 0.91)]
    [InlineData(50, 0.93, 0.94)]
    [InlineData(150, 0.95, 0.95)]
    public void With_few_units_intervals_cover_as_the_manual_says(int count, double withData, double withoutData)
    {
        var random = new Random(count);
        List<(ShrunkUnit Unit, double Truth)> fitted = [], unobserved = [];
        for (int study = 0; study < 15_000 / count; study++)
        {
            string kind = Kinds[study % Kinds.Length];
            (Dataset data, Dataset others) = (Simulate(kind, count, random), Simulate(kind, count, random));
            EmpiricalBayesFit fit = Fit(kind, data);
            fitted.AddRange(fit.Rows.Zip(data.Numbers("truth")));
            unobserved.AddRange(fit.PredictUnits(others).Zip(others.Numbers("truth")));
        }

        Close.Absolute(withData, Coverage(fitted), 0.015);
        Close.Absolute(withoutData, Coverage(unobserved), 0.015);
    }

    /// <summary>A share of the study in docs/empirical-bayes.md. The units differ little, so λ is often estimated to be infinite.</summary>
    [Theory]
    [InlineData(10, 120)]
    [InlineData(30, 90)]
    [InlineData(100, 60)]
    public void Where_units_differ_little_the_plain_method_warns_and_the_integrated_one_covers(int count, int studies)
    {
        var random = new Random(count);
        List<(ShrunkUnit Unit, double Truth)> plain = [], integrated = [], unobserved = [];
        int warned = 0;
        for (int study = 0; study < studies; study++)
        {
            string kind = Kinds[study % Kinds.Length];
            Dataset data = Simulate(kind, count, random, precision: 200, ownPrecision: 45), others = Simulate(kind, count, random, 200, 45);
            (EmpiricalBayesFit paper, EmpiricalBayesFit fit) = (Fit(kind, data), Fit(kind, data, integrates: true));
            warned += paper.Warnings.Count(warning => warning.Contains("IntegratePriorPrecision", StringComparison.Ordinal));
            plain.AddRange(paper.Rows.Zip(data.Numbers("truth")));
            integrated.AddRange(fit.Rows.Zip(data.Numbers("truth")));
            unobserved.AddRange(fit.PredictUnits(others).Zip(others.Numbers("truth")));
        }

        // An interval of a mixture takes a search, and its tail area does not.
        static double Covered(List<(ShrunkUnit Unit, double Truth)> units) =>
            units.Average(pair => pair.Unit.ProbabilityAbove(pair.Truth) is > 0.025 and < 0.975 ? 1 : 0);
        Covered(plain).Should().BeLessThan(0.92);
        warned.Should().BeGreaterThan(studies * 9 / 10);
        Covered(integrated).Should().BeGreaterThan(0.92);
        Covered(unobserved).Should().BeGreaterThan(0.92);
    }

    [Fact]
    public void With_few_units_the_full_variance_covers_better_than_the_printed_one()
    {
        var random = new Random(2);
        Dataset[] studies = [.. Enumerable.Range(0, 150).Select(_ => Simulate("binomial", 20, random))];
        double CoverageWith(bool coefficientsOnly) => Coverage(studies.SelectMany(data => Fit("binomial", data, coefficientsOnly).Rows.Zip(data.Numbers("truth"))));

        CoverageWith(coefficientsOnly: false).Should().BeInRange(CoverageWith(coefficientsOnly: true) + 0.005, 0.96);
    }

    [Fact]
    public void Many_units_give_the_true_parameters_and_the_same_bits_on_any_number_of_threads()
    {
        Glm model = Model("binomial", Simulate("binomial", 30_000, new Random(3)));

        EmpiricalBayesFit one = model.FitEmpiricalBayes(new() { Threads = 1 }), three = model.FitEmpiricalBayes(new() { Threads = 3 });

        Close.Absolute(10, one.PriorPrecision, 3 * one.PriorPrecisionStandardError);
        Close.Absolute(0.8, one.Coefficients["x"].Estimate, 3 * one.Coefficients["x"].StandardError);
        three.Rows.Select(row => (row.Mean, row.Variance)).Should().Equal(one.Rows.Select(row => (row.Mean, row.Variance)));
    }

    private static double Coverage(IEnumerable<(ShrunkUnit Unit, double Truth)> units) => units.Average(pair => pair.Unit.Interval(0.95).Contains(pair.Truth) ? 1 : 0);

    private static Glm Model(string kind, Dataset data) => Glm.FromFormula(
        "y ~ x",
        data,
        kind switch { "binomial" => Family.Binomial(), "normal" => Family.Normal(), "gamma" => Family.Gamma(Link.Log), _ => Family.Poisson() },
        new() { Weights = Weights.Precision("size") });

    private static EmpiricalBayesFit Fit(string kind, Dataset data, bool coefficientsOnly = false, bool integrates = false) => Model(kind, data).FitEmpiricalBayes(new()
    {
        PoissonShrinkage = Enum.TryParse(kind, out PoissonShrinkage shrinkage) ? shrinkage : null,
        VarianceFromCoefficientsOnly = coefficientsOnly,
        IntegratePriorPrecision = integrates,
    });

    private static Dataset Simulate(string kind, int count, Random random, double precision = 10, int? ownPrecision = null)
    {
        double[] x = new double[count], sizes = new double[count], truths = new double[count], y = new double[count];
        for (int i = 0; i < count; i++)
        {
            (x[i], sizes[i]) = ((2 * random.NextDouble()) - 1, ownPrecision ?? random.Next(2, 30));
            double predictor = (0.8 * x[i]) - 0.3, mean = Math.Exp(predictor), size = sizes[i];
            double weight = kind switch { "ByExpectedCount" => precision / mean, "AllAlike" when ownPrecision is null => size, _ => precision };
            double truth = truths[i] = kind switch
            {
                "binomial" => Beta.Sample(random, precision * mean / (1 + mean), precision / (1 + mean)),
                "normal" => Normal.Sample(random, predictor, Math.Sqrt(1 / precision)),
                "gamma" => precision * mean / Gamma.Sample(random, precision + 1, 1),
                _ => Gamma.Sample(random, weight * mean, weight),
            };
            y[i] = kind switch
            {
                "binomial" => Binomial.Sample(random, truth, (int)size) / size,
                "normal" => Normal.Sample(random, truth, Math.Sqrt(1 / size)),
                "gamma" => Gamma.Sample(random, size, size / truth),
                _ => Poisson.Sample(random, size * truth) / size,
            };
        }

        return Dataset.Empty.With("x", x).With("size", sizes).With("truth", truths).With("y", y);
    }
}
