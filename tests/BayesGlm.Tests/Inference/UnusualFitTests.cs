using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Tests.Inference;

using static BayesGlm.Tests.Fits;
using static BayesGlm.Tests.Inference.AfterFit;

/// <summary>Inference on aliased, collinear, separated, boundary and penalised fits, each held to an ordinary fit or to a formula.</summary>
public class UnusualFitTests
{
    private static readonly FitOptions Limit = new() { AllowLimitingFit = true };

    [Fact]
    public void AnAliasedColumnChangesNothingThatCanBeEstimated()
    {
        Dataset data = Rows.With("twice", Rows.Numbers("x").Select(x => 2 * x)), broken = data.With("twice", data.Numbers("z"));
        GlmFit fit = Glm.FromFormula("count ~ x + twice + g", data, Family.Poisson()).Fit(), plain = Of("count ~ x + g", Family.Poisson());
        Close.Relative(Measures(plain, data), Measures(fit, data));
        fit.WaldTest("x", "twice").DegreesOfFreedom.Should().Be(1);
        fit.PredictMean(broken)[0].StandardError.Should().Be(double.NaN);
        fit.PredictAverage(broken).Estimate.Should().Be(double.NaN);
        fit.MarginalEffects(data, "x")[0].Estimate.Should().Be(double.NaN);
        Refused(() => fit.WaldTest("twice"), "aliased");
        Refused(() => fit.Derive(b => b["twice"]), "aliased");
        Refused(() => fit.Assess(broken), "aliased");
    }

    [Fact]
    public void CollinearColumnsCostFewDigits()
    {
        Dataset data = Rows.With("year", Rows.Numbers("trials").Select(trials => 2000 + trials));
        GlmFit raw = Glm.FromFormula("count ~ year + I(year^2) + I(year^3) + g", data, Family.Poisson()).Fit();
        GlmFit orthogonal = Glm.FromFormula("count ~ poly(year, 3) + g", data, Family.Poisson()).Fit();
        Close.Relative(Measures(orthogonal, data), Measures(raw, data), 1e-5);
        Close.Relative(orthogonal.WaldTest("poly(year, 3)").Statistic, raw.WaldTest("year", "I(year^2)", "I(year^3)").Statistic, 1e-6);
    }

    [Fact]
    public void AWideFactorAgreesWithItsColumnsWrittenOut()
    {
        var random = new Random(5);
        int[] levels = [.. Enumerable.Range(0, 600).Select(i => i % 60)];
        double[] x = [.. levels.Select(_ => 50 + random.NextDouble())], y = [.. x.Select(at => at + random.NextDouble())];
        Dataset data = Dataset.Empty.With("g", levels).WithFactor("g").With("x", x).With("y", y);
        Matrix<double> design = Matrix<double>.Build.Dense(600, 61, (i, j) => j == 0 ? 1 : j == 60 ? x[i] - 50 : levels[i] == j ? 1 : 0);
        GlmFit fit = Glm.FromFormula("y ~ g + x", data, Family.Normal()).Fit();
        Vector<double> hat = (design * design.TransposeThisAndMultiply(design).Inverse()).PointwiseMultiply(design).RowSums();
        Close.Relative(hat, fit.Influence(data).Select(row => row.Leverage));
        Close.Relative((hat * fit.Dispersion).PointwiseSqrt(), fit.PredictMean(data).Select(row => row.StandardError));
    }

    [Fact]
    public void ASeparatedFitIsTheFitToTheOtherRows()
    {
        Dataset data = Rows.With("flag", Rows.Rows.Select(row => row.Text("g") == "c" ? 0 : row.Number("flag"))), rest = data.Where(row => row.Text("g") != "c");
        GlmFit fit = Glm.FromFormula("flag ~ x + g", data, Family.Binomial()).Fit(Limit), plain = Glm.FromFormula("flag ~ x + g", rest, Family.Binomial()).Fit();
        Close.Relative(plain.PredictMean(rest).Select(row => row.StandardError), fit.PredictMean(rest).Select(row => row.StandardError), 1e-7);
        Close.Relative(plain.Influence(rest).Select(row => row.Leverage), fit.Influence(data).Where(row => row.SourceIndex % 3 != 2).Select(row => row.Leverage), 1e-7);
        Close.Relative(plain.WithSandwich(rest, SandwichKind.HC3).WaldTest("x").Statistic, fit.WithSandwich(data, SandwichKind.HC3).WaldTest("x").Statistic, 1e-7);
        Close.Relative(plain.Derive(b => b["x"] * b["gb"]).StandardError, fit.Derive(b => b["x"] * b["gb"]).StandardError, 1e-7);
        Prediction mean = fit.PredictMean(data)[2];
        (mean.Estimate, mean.StandardError, fit.Residuals(data)[2].Value, fit.Influence(data)[2].Leverage)
            .Should().Be((0, double.NaN, 0, 0));
        (fit.Assess(Rows).Deviance, fit.Assess(Rows).LogLikelihood).Should().Be((double.PositiveInfinity, double.NegativeInfinity));
        Refused(() => fit.WaldTest("g"), "separated");
        Refused(() => fit.Derive(b => Math.Exp(b["gc"])), "infinite");
        Close.Relative(plain.MarginalEffects(rest, "x")[0].StandardError * rest.RowCount / data.RowCount, fit.MarginalEffects(data, "x")[0].StandardError, 1e-7);
    }

    [Fact]
    public void ASeparatedMultinomialKeepsTheCategoriesThatRemain()
    {
        Dataset data = Rows.With("wins", Rows.Rows.Select(row => row.Text("g") == "c" ? 0 : row.Number("wins")));
        GlmFit fit = Glm.FromFormula("cbind(wins, draws, defeats) ~ g", data, Family.Multinomial()).Fit(Limit);
        Dataset level = data.Where(row => row.Text("g") == "c");
        double trials = level.Numbers("losses").Sum(), share = level.Numbers("draws").Sum() / trials;
        Close.Relative(Math.Sqrt(share * (1 - share) / trials), fit.PredictMean(level, "draws")[0].StandardError, 1e-7);
        Close.Relative(5, fit.Influence(data).Sum(row => row.Leverage), 1e-7);
        fit.Influence(data).Should().AllSatisfy(row => row.CooksDistance.Should().BeInRange(0, 1));
    }

    [Fact]
    public void ABoundaryFitHasResidualsAndNoErrors()
    {
        Dataset data = Dataset.Empty.With("x", [0.1, 1.1, 2.1, 3.1, 4.1]).With("y", [0, 0, 1, 5, 9]);
        GlmFit fit = Glm.FromFormula("y ~ x", data, Family.Poisson(Link.Identity)).Fit(Limit);
        fit.Status.Should().Be(FitStatus.OnBoundary);
        Close.Relative(fit.Deviance, fit.Residuals(data).Sum(row => row.Value * row.Value));
        fit.PredictMean(data)[2].StandardError.Should().Be(double.NaN);
        Func<object>[] refused = [() => fit.WaldTest("x"), () => fit.Derive(b => b[0]), () => fit.Influence(data), () => fit.PredictAverage(data), () => fit.PredictResponse(data)];
        refused.Should().AllSatisfy(work => Refused(work, "boundary"));
    }

    [Fact]
    public void ARowThatAloneDecidesACoefficientHasNoStandardisedResidual()
    {
        Dataset data = Rows.With("g", Rows.Texts("g").Select((g, i) => i == 4 ? "lone" : g));
        GlmFit fit = Glm.FromFormula("level ~ g", data, Family.Normal()).Fit();
        fit.Residuals(data, new() { Kind = ResidualKind.StandardisedPearson })[4].Value.Should().Be(double.NaN);
        fit.Influence(data)[4].CooksDistance.Should().Be(double.NaN);
        Refused(() => fit.WithSandwich(data, SandwichKind.HC3), "row 5 has a leverage of 1");
    }

    [Fact]
    public void UnderANormalPriorLeverageIsThatOfRidgeRegression()
    {
        var options = new ModelOptions { Dispersion = Dispersion.Fixed(2) };
        GlmFit fit = Glm.FromFormula("level ~ 0 + x", Rows, Family.Normal(), options).WithPrior(Prior.Normal(0, 0.5)).Fit();
        double[] x = Rows.Numbers("x");
        double information = x.Sum(at => at * at) + (2 / 0.25);
        Close.Relative(x.Select(at => at * at / information), fit.Influence(Rows).Select(row => row.Leverage));
        double meat = fit.Residuals(Rows).Sum(row => Math.Pow(row.Value * x[row.SourceIndex], 2));
        double ofPrior = 2 * (2 / 0.25);
        Close.Relative(Math.Sqrt(meat + ofPrior) / information, fit.WithSandwich(Rows, SandwichKind.HC0).Coefficients[0].StandardError);
        fit.Bic.Should().BeNull();
    }

    [Fact]
    public void ALoadedFitDoesWhatAFreshOneDoes()
    {
        GlmFit fit = Of("count ~ x + g", Family.Poisson()).WithSandwich(Rows, SandwichKind.HC1);
        using var stream = new MemoryStream();
        fit.Save(stream);
        stream.Position = 0;
        Measures(GlmFit.Load(stream), Rows).Should().Equal(Measures(fit, Rows));
    }

    public static TheoryData<string> Varied => [.. VariedFits.Names];

    [Theory]
    [MemberData(nameof(Varied))]
    public void EveryKindOfFitAnswersOrSaysWhyNot(string name)
    {
        GlmFit fit = VariedFits.Get(name);
        Dataset data = name == "matrix"
            ? Dataset.Empty.With("x1", Enumerable.Repeat(1, 9)).With("x2", Enumerable.Range(2000, 9)).With("y", [1, 0, 2, 2, 5, 3, 4, 9, 7])
            : VariedFits.Rows;
        Close.Absolute(fit.Deviance, fit.Assess(data).Deviance, 1e-8 * (1 + Math.Abs(fit.Deviance)));
        string? category = fit.Family.Definition.HasCategories ? fit.Categories[1] : null;
        Func<IEnumerable<double>>[] results =
        [
            .. Enum.GetValues<ResidualKind>().Select(kind => new Func<IEnumerable<double>>(
                () => fit.Residuals(data, new() { Kind = kind, Category = category }).Select(row => row.Value))),
            () => fit.Influence(data).Select(row => row.CooksDistance),
            () => fit.WithSandwich(data, SandwichKind.HC2).PredictLink(data).Where(row => double.IsFinite(row.Estimate)).Select(row => row.StandardError),
            () => fit.PredictResponse(data) is var limits ? fit.Residuals(data).Where(row => double.IsFinite(row.LinearPredictor)).Select(row => limits[row.SourceIndex].Lower) : [],
            () => [fit.PredictAverage(data).StandardError],
            () => [fit.MarginalEffects(data, "a")[^1].StandardError],
            () => [fit.TestOverdispersion(data).Statistic],
        ];
        results.Should().AllSatisfy(result =>
        {
            double[] values = [];
            (Record.Exception(() => values = [.. result()]) is null or GlmException).Should().BeTrue();
            values.Should().NotContain(value => !double.IsFinite(value));
        });
    }

    private static double[] Measures(GlmFit fit, Dataset data) =>
    [
        .. fit.PredictMean(data).Select(row => row.StandardError),
        .. fit.Influence(data).Select(row => row.Leverage),
        fit.WaldTest("g").Statistic,
        fit.WithSandwich(data, SandwichKind.HC3).WaldTest("g").Statistic,
        fit.MarginalEffects(data, "g")[0].StandardError,
        fit.TestOverdispersion(data).Statistic,
    ];
}
