namespace BayesGlm.Tests.Inference;

using static BayesGlm.Tests.Fits;
using static BayesGlm.Tests.Inference.AfterFit;

public class MarginalEffectTests
{
    private static readonly FitOptions Limit = new() { AllowLimitingFit = true };

    private static readonly Dataset Sites = Dataset.ReadCsv(Repository.TestFile("Inference/Fixtures/empty-site.csv"));

    private static readonly Dataset Grid = Dataset.Empty
        .With("x", [0.3, 0.7, 1.1, 1.6, 2.3, 2.9, 3.4]).With("z", [2, 0, 1, 3, 1, 2, 5]).With("y", [1, 3, 2, 6, 4, 9, 7]);

    [Fact]
    public void ASeasonIsSeenAtAnyDistanceFromYearZero()
    {
        // The delta method on R's glm.
        Dataset months = Dataset.ReadCsv(Repository.TestFile("Inference/Fixtures/seasons.csv"));
        GlmFit fit = Glm.FromFormula("y ~ year + sin(4 * pi * year) + cos(4 * pi * year)", months, Family.Poisson()).Fit();
        Matches(-176.2891276, 15.75104734, fit.MarginalEffects(Dataset.Empty.With("year", [2016.25]), "year")[0]);
    }

    /// <summary>Each derivative is by calculus, and is itself written as a formula.</summary>
    [Theory]
    [InlineData("exp(2 * x) + sqrt(x) - x/z^0", "2 * exp(2 * x) + 0.5/sqrt(x) - 1")]
    [InlineData("log(x) + log2(x) + log10(x) + log1p(x)", "(1 + 1/log(2) + 1/log(10))/x + 1/(1 + x)")]
    [InlineData("log(x, 3) + log(5, x + 1)", "1/(x * log(3)) - log(5)/((x + 1) * log(x + 1)^2)")]
    [InlineData("sin(1000 * x) * cos(x)", "1000 * cos(1000 * x) * cos(x) - sin(1000 * x) * sin(x)")]
    [InlineData("x^x + (-x)^3 + z^x + x^z", "x^x * (log(x) + 1) - 3 * x^2 + ifelse(z == 0, 0, z^x * log(z)) + z * x^(z - 1)")]
    [InlineData("(z + 1)/(x + z) + x * sqrt(z)", "-(z + 1)/(x + z)^2 + sqrt(z)")]
    [InlineData("abs(x - 2) + pmin(x, 1) + pmax(3 * x, z)", "ifelse(x > 2, 1, -1) + (x < 1) + 3 * (3 * x > z)")]
    [InlineData("x * floor(x) + ceiling(x) + x %% 0.75 + 7 %% x + x %/% 0.75", "floor(x) + 1 - 7 %/% x")]
    [InlineData("ifelse(x > 1 & !(z == 1) | x < 0.5, x^2, as.numeric(z > 0) * x)", "ifelse(x > 1 & z != 1 | x < 0.5, 2 * x, z > 0)")]
    [InlineData("scale(x^2, center = 1, scale = 4)", "x/2")]
    [InlineData("pmax(x - 1.1, 0) + abs(x - 1.6)", "(x > 1.1) + (x == 1.1)/2 + (x > 1.6) - (x < 1.6)")]
    [InlineData("ifelse(x > 2.3, 3 * x - 4.6, x)", "1 + 2 * (x > 2.3) + (x == 2.3)")]
    public void EveryFunctionAndOperatorIsDifferentiatedExactly(string expression, string derivative)
    {
        Dataset data = Grid.With("x", Grid.Numbers("x").Select(x => x == 0.7 ? 0.71 : x));
        GlmFit fit = Glm.FromFormula($"y ~ 0 + I({expression})", data, Family.Normal()).Fit();
        GlmFit offset = Glm.FromFormula($"y ~ offset({expression})", data, Family.Normal()).Fit();
        double[] slopes = Formulas.Designs.Bind($"I({derivative} + 0) ~ 1", data).Response[0].ToNumbers();
        Close.Relative(slopes.Select(slope => slope * fit.Coefficients[0].Estimate), SlopesOf(fit), 1e-12);
        Close.Relative(slopes, SlopesOf(offset), 1e-12);

        IEnumerable<double> SlopesOf(GlmFit each) => data.Rows.Select(row => each.MarginalEffects(data.Take([row.Index]), "x")[0].Estimate);
    }

    [Theory]
    [InlineData("poly(x, 3)", "x + I(x^2) + I(x^3)")]
    [InlineData("poly(x, 2, raw = TRUE) * g", "(x + I(x^2)) * g")]
    [InlineData("poly(x, z, degree = 2)", "x + z + I(x^2) + I(x * z) + I(z^2)")]
    [InlineData("scale(x) + x:exp(x):g", "x + I(x * exp(x)):g")]
    public void PolynomialsAndInteractionsHaveTheSlopesOfTheirColumnsWrittenOut(string terms, string writtenOut)
    {
        Coefficient expected = Of($"count ~ {writtenOut}", Family.Poisson()).MarginalEffects(Rows, "x")[0];
        Matches(expected.Estimate, expected.StandardError, Of($"count ~ {terms}", Family.Poisson()).MarginalEffects(Rows, "x")[0]);
    }

    [Theory]
    [InlineData("floor(x)", 2)]
    [InlineData("ceiling(x)", 2)]
    [InlineData("I(x %% 2)", 4)]
    [InlineData("ifelse(x >= 2, x, 0)", 2)]
    [InlineData("I(x + (x == 2))", 2)]
    [InlineData("sqrt(x)", 0)]
    public void ThereIsNoSlopeAtAJump(string term, double x) => Refused(
        () => Glm.FromFormula($"y ~ {term}", Grid, Family.Poisson()).Fit().MarginalEffects(Dataset.Empty.With("x", [x]), "x"), "has no slope in row 1");

    [Theory]
    [InlineData("I(x > 2)")]
    [InlineData("ifelse(x > 2, 1, 0)")]
    [InlineData("as.numeric(x > 2)")]
    [InlineData("I(1 * (x > 2)) * z")]
    [InlineData("ifelse(x > 2, z, 0)")]
    [InlineData("floor(x)")]
    [InlineData("poly(ceiling(x), 2)")]
    [InlineData("log(1 + x %/% 2)")]
    [InlineData("I(x - x %% 2)")]
    [InlineData("z + offset(floor(x))")]
    public void AColumnThatEntersOnlyThroughStepsHasNoSlope(string terms) =>
        Refused(() => Glm.FromFormula($"y ~ {terms}", Grid, Family.Poisson()).Fit().MarginalEffects(Grid, "x"), "moves in jumps", "two values");

    [Theory]
    [InlineData("pmax(x - 2, 0)")]
    [InlineData("ifelse(x > 2, x, 0)")]
    [InlineData("floor(x) + I((x > 2) * x)")]
    public void AFlatStretchHasASlopeOfZero(string terms) =>
        Matches(0, 0, Glm.FromFormula($"y ~ {terms}", Grid, Family.Poisson()).Fit().MarginalEffects(Grid.Take([0, 1]), "x")[0]);

    [Fact]
    public void AnExposureHasASlopeBesideItsSteps()
    {
        GlmFit fit = Glm.FromFormula("y ~ floor(x)", Grid, Family.Poisson(), new() { Exposure = "x" }).Fit();
        Dataset row = Grid.Take([0]);
        Close.Relative(fit.Predict(row)[0] / 0.3, fit.MarginalEffects(row, "x")[0].Estimate);
    }

    [Theory]
    [InlineData("y ~ x * s")]
    [InlineData("y ~ x * relevel(s, 'c')")]
    public void RowsOfASeparatedLevelHaveNoSlopeByThemselves(string formula)
    {
        Dataset data = Dataset.Empty.With("y", [3, 5, 8, 0, 0, 0]).With("x", [0, 1, 2, 0, 1, 2]).With("s", ["a", "a", "a", "c", "c", "c"]);
        GlmFit fit = Glm.FromFormula(formula, data, Family.Poisson()).Fit(Limit);
        Matches(0, double.NaN, fit.MarginalEffects(data.Take([4]), "x")[0]);
        Matches(0, double.NaN, fit.MarginalEffects(data.Take([3, 4, 5]), "x")[0]);
    }

    [Fact]
    public void LevelsAtOppositeLimitsHaveNoSlope()
    {
        Dataset data = Dataset.Empty.With("y", [0, 0, 0, 1, 1, 1]).With("x", [0, 1, 2, 0, 1, 2]).With("s", ["c", "c", "c", "d", "d", "d"]);
        Matches(0, double.NaN, Glm.FromFormula("y ~ x * s", data, Family.Binomial()).Fit(Limit).MarginalEffects(data, "x")[0]);
    }

    [Fact]
    public void ADerivedQuantityMayChangeOverFarLessThanItsCoefficient()
    {
        // The mean is 1e6, so the first numerical step is about 1: a whole number of these periods, and far wider than this peak.
        Dataset data = Dataset.Empty.With("y", [1e6 - 1e-4, 1e6 + 1e-4]);
        GlmFit fit = Glm.FromFormula("y ~ 1", data, Family.Normal()).Fit();
        Close.Relative(16 * Math.PI * 1e-4, fit.Derive(b => Math.Sin(16 * Math.PI * b[0])).StandardError, 1e-3);
        Close.Relative(400 * Math.Exp(-1) * 1e-4, fit.Derive(b => Math.Exp(-Math.Pow((b[0] - 1e6 + 0.005) / 0.005, 2))).StandardError, 1e-3);
    }

    [Fact]
    public void OneRowNeedsNoWeightAndSeveralAreToldSo()
    {
        GlmFit fit = Of("flag ~ x", Family.Binomial(), new() { Weights = Weights.Frequency("w") });
        Coefficient expected = fit.Derive(b => b[1] * Math.Exp(b[0] + b[1]) / Math.Pow(1 + Math.Exp(b[0] + b[1]), 2));
        Matches(expected.Estimate, expected.StandardError, fit.MarginalEffects(Dataset.Empty.With("x", [1.0]), "x")[0]);
        Refused(() => fit.PredictAverage(Dataset.Empty.With("x", [1, 2])), "frequency weights 'w'", "count alike");
    }

    [Fact]
    public void ALevelWithoutEventsAddsNothingToASlope() =>
        Matches(1.758483696, 0.5335255848, Glm.FromFormula("y ~ x + site", Sites, Family.Poisson()).Fit(Limit).MarginalEffects(Sites, "x")[0]);

    [Theory]
    [InlineData("x + site")]
    [InlineData("x * site")]
    [InlineData("x + relevel(site, 'c')")]
    public void AveragesBesideSuchALevelAreThoseOfTheOtherRows(string terms)
    {
        Dataset rest = Sites.Where(row => row.Text("site") != "c"), empty = Sites.Where(row => row.Text("site") == "c");
        GlmFit fit = Glm.FromFormula($"y ~ {terms}", Sites, Family.Poisson()).Fit(Limit);
        GlmFit plain = Glm.FromFormula(terms.Contains('*') ? "y ~ x * site" : "y ~ x + site", rest, Family.Poisson()).Fit();
        double share = (double)rest.RowCount / Sites.RowCount;
        Coefficient slope = plain.MarginalEffects(rest, "x")[0], average = plain.PredictAverage(rest);
        Matches(share * slope.Estimate, share * slope.StandardError, fit.MarginalEffects(Sites, "x")[0]);
        Matches(share * average.Estimate, share * average.StandardError, fit.PredictAverage(Sites));

        Coefficient inA = plain.PredictAverage(empty.With("site", empty.Rows.Select(_ => "a")));
        NamedList<Coefficient> changes = fit.MarginalEffects(empty, "site");
        bool isBaseline = terms.Contains("relevel", StringComparison.Ordinal);
        Matches(isBaseline ? inA.Estimate : -inA.Estimate, inA.StandardError, changes[isBaseline ? "sitea" : "sitec"]);
        Matches(0, double.NaN, fit.PredictAverage(empty));
    }

    [Fact]
    public void ACategoryRuledOutOfOneLevelHasTheEffectOfTheOthers()
    {
        Dataset data = Rows.With("wins", Rows.Rows.Select(row => row.Text("g") == "c" ? 0 : row.Number("wins")));
        GlmFit fit = Glm.FromFormula("cbind(wins, draws, defeats) ~ g", data, Family.Multinomial()).Fit(Limit);
        Dataset first = data.Where(row => row.Text("g") == "a");
        double wins = first.Numbers("wins").Sum(), trials = wins + first.Numbers("losses").Sum(), share = wins / trials;
        Matches(-share, Math.Sqrt(share * (1 - share) / trials), fit.MarginalEffects(data, "g", "wins")["gc"]);
    }

    [Theory]
    [InlineData(3.0)]
    [InlineData(3.5)]
    public void AColumnThatSeparatesTheDataHasNoFiniteSlope(double fourth)
    {
        Dataset data = Dataset.Empty.With("x", [1, 2, 3, fourth, 4, 5]).With("y", [0, 0, 0, 1, 1, 1]);
        Refused(() => Glm.FromFormula("y ~ x", data, Family.Binomial()).Fit(Limit).MarginalEffects(data, "x"), "separated", "slope in 'x'");
    }

    [Theory]
    [InlineData("x * g")]
    [InlineData("relevel(g, 'b') * poly(x, 2) + flag:g")]
    [InlineData("g + ifelse(g == 'b', x, 0)")]
    [InlineData("I(g == 'c') + I(g == 'b' & x > 0)")]
    public void AChangeOfLevelIsADifferenceOfAverages(string terms)
    {
        GlmFit fit = Of($"count ~ {terms}", Family.Poisson());
        double At(string level) => fit.PredictAverage(Rows.With("g", Rows.Rows.Select(_ => level))).Estimate;
        string reference = terms.StartsWith("relevel", StringComparison.Ordinal) ? "b" : "a";
        Close.Relative(At("c") - At(reference), fit.MarginalEffects(Rows, "g")["gc"].Estimate);
    }

    private static void Matches(double estimate, double error, Coefficient actual) =>
        Close.Relative([estimate, error], [actual.Estimate, actual.StandardError], 1e-6);
}
