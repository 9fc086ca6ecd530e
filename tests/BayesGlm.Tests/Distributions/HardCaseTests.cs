using System.Globalization;
using System.Text.RegularExpressions;
using BayesGlm.Tests.Inference;
using static BayesGlm.Tests.Distributions.PartData;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Distributions;

public class HardCaseTests
{
    private static readonly FitOptions Limits = new() { AllowLimitingFit = true };

    /// <summary>Counts that vary less than Poisson ones, and have too few zeros.</summary>
    private static readonly Dataset Tame = Simulated("zip", 120) is var rows
        ? rows.With("y", rows.Rows.Select(row => Math.Round(Math.Exp(1 + (0.4 * row.Number("x"))) + (row.Index % 3) - 1)).Select(y => Math.Max(y, 1)))
        : rows;

    public static TheoryData<string> Kinds => EachKind;

    [Theory]
    [InlineData("zip", "~ 1")]
    [InlineData("zip", "~ z + f")]
    [InlineData("zinb", "~ z")]
    [InlineData("size", "~ z")]
    public void Without_extra_zeros_or_spread_the_limit_is_the_Poisson_fit(string kind, string second)
    {
        Dataset data = Tame.With("y", Tame.Numbers("y").Select((y, i) => i == 7 ? 0 : y));
        Dataset far = data.With("z", data.Numbers("z").Select(z => 1000 * z));
        GlmFit poisson = Glm.FromFormula("y ~ x + f", data, Family.Poisson()).Fit();

        GlmFit fit = ModelOf(kind, data, second: second).Fit();

        Close.Relative(poisson.Estimates(), fit.Estimates()[..4], 1e-7);
        Close.Relative(poisson.StandardErrors(), fit.StandardErrors()[..4], 1e-6);
        Close.Absolute(poisson.LogLikelihood!.Value, fit.LogLikelihood!.Value, 1e-8);
        Close.Relative(poisson.Predict(far), fit.Predict(far), 1e-7);
        Close.Relative(poisson.PredictMean(data).Select(row => row.StandardError), fit.PredictMean(data).Select(row => row.StandardError), 1e-6);
        fit.Coefficients.Skip(4).Should().OnlyContain(each => each.Name.EndsWith("(Intercept)") ? double.IsInfinity(each.Estimate) : each.IsAliased);
        fit.Warnings.Should().ContainMatch("The maximum is a limit*");
        fit.Status.Should().Be(FitStatus.Converged);
    }

    [Theory]
    [InlineData("a")]
    [InlineData("c")]
    public void Inflation_can_run_to_none_in_one_level(string level)
    {
        Dataset data = Simulated("zip");
        data = data.With("y", data.Rows.Select(row => row.Text("f") == level ? Math.Max(row.Number("y"), 1) : row.Number("y")));
        GlmFit others = ModelOf("zip", data.Where(row => row.Text("f") != level), "y ~ f", "~ f").Fit();

        GlmFit fit = ModelOf("zip", data, "y ~ f", "~ f").Fit();

        double[] zeros = [.. fit.PredictMean(data, "zero").Select(row => row.Estimate)];
        zeros["abc".IndexOf(level[0])].Should().Be(0);
        Close.Relative(others.PredictMean(data.Where(row => row.Index == 1), "zero")[0].Estimate, zeros[1], 1e-7);
        fit.Warnings.Should().ContainMatch("*no more zeros than*");
    }

    [Fact]
    public void A_hurdles_size_can_run_to_the_logarithmic_series()
    {
        double[] y = [0, 0, 0, .. Enumerable.Repeat(1.0, 30), 2, 2, 2, 3, 5, 20, 60];

        GlmFit fit = ModelOf("hurdle nb", Dataset.Empty.With("y", y), "y ~ 1", "~ 1").Fit();

        // That series has the mean −p / ((1 − p) log(1 − p)), which its likelihood sets to the counts'.
        double[] above = y[3..];
        double p = MathNet.Numerics.RootFinding.Brent.FindRoot(p => (-p / (1 - p) / Math.Log(1 - p)) - above.Average(), 0.01, 0.999, 1e-14);
        double expected = above.Sum(count => Math.Log(-Math.Pow(p, count) / count / Math.Log(1 - p))) + (3 * Math.Log(3 / 40.0)) + (37 * Math.Log(37 / 40.0));
        Close.Absolute(expected, fit.LogLikelihood!.Value, 1e-8);
        Close.Relative(y.Average(), fit.Predict(Dataset.Empty.With("y", [0.0]))[0], 1e-7);
        fit.Warnings.Should().ContainMatch("*logarithmic series*");
    }

    [Theory]
    [InlineData("hurdle")]
    [InlineData("zip")]
    public void A_level_of_zeros_separates_the_zero_part(string kind)
    {
        Dataset data = Simulated(kind);
        data = data.With("y", data.Rows.Select(row => row.Text("f") == "c" ? 0 : row.Number("y")));
        GlmFit others = ModelOf(kind, data.Where(row => row.Text("f") != "c"), second: "~ f").Fit();
        Glm model = ModelOf(kind, data, second: "~ f");

        GlmFit limit = model.Fit(Limits);

        model.Invoking(each => each.Fit()).Should().Throw<SeparationException>().WithMessage("*'f' = 'c' has no events*");
        limit.Status.Should().Be(FitStatus.Separated);
        limit.Predict(data)[2].Should().Be(0);
        double.IsFinite(limit.Coefficients["fc"].Estimate).Should().BeFalse();
        Close.Relative(others.Coefficients["zero:fb"].StandardError, limit.Coefficients["zero:fb"].StandardError, 1e-6);
        Close.Absolute(others.LogLikelihood!.Value, limit.LogLikelihood!.Value, 1e-8);
    }

    [Fact]
    public void A_count_of_mean_zero_gives_that_mean_whatever_the_inflation()
    {
        Dataset data = Simulated("zip", 120);
        data = data.With("y", data.Rows.Select(row => row.Text("f") == "c" ? 0 : row.Number("y")))
            .With("v", data.Rows.Select(row => row.Text("f") == "c" ? (row.Index % 2 * 2) - 1 : 0));

        GlmFit limit = ModelOf("zip", data, "y ~ f", "~ v").Fit(Limits);

        limit.PredictMean(data, "zero")[2].Estimate.Should().Be(double.NaN);
        limit.Predict(data)[2].Should().Be(0);
        limit.PredictMean(data)[2].Estimate.Should().Be(0);
        limit.PredictResponse(data)[2].Upper.Should().Be(0);
        Close.Relative(data.Numbers("y").Average(), limit.PredictAverage(data).Estimate, 0.02);
    }

    [Fact]
    public void What_a_limit_leaves_unknown_is_not_called_aliased()
    {
        Glm model = ModelOf("zip", Tame, "y ~ x + I(2 * x)");

        GlmFit fit = GlmFit.Load(SavedFiles.Stream(SavedFiles.Text(model.Fit().Save)));

        foreach (object summary in new object[] { fit, model.Sensitivity([null]) })
        {
            summary.ToString().Should().MatchRegex(@"zero:z +unknown").And.MatchRegex(@"I\(2 \* x\) +aliased");
        }

        fit.Ratios()["zero:z"].ToString().Should().Be("zero:z: unknown");
    }

    [Theory]
    [InlineData("y ~ x + f")]
    [InlineData("y ~ x + f + (1 | g)")]
    public void A_likelihood_that_levels_off_is_in_no_conflict_with_a_weak_prior(string formula)
    {
        Dataset data = Simulated("zip", 200, groupSpread: 0.4);
        data = data.With("y", data.Rows.Select(row => row.Text("f") == "c" ? 0 : row.Number("y")));

        ModelOf("zip", data, formula, "~ f").WithPrior(Prior.WeaklyInformative).Fit().Warnings.Should().NotContainMatch("*conflict*");
    }

    [Fact]
    public void A_conflict_where_the_likelihood_bends_upwards_has_about_the_size_of_the_likelihood_ratio()
    {
        Glm model = ModelOf("zip", Simulated("zip"), second: "~ 1");

        GlmFit fit = model.WithPrior(Prior.Flat.For("zero:(Intercept)", -10, 0.1)).Fit();

        string size = Regex.Match(string.Concat(fit.Warnings), @"conflict over 'zero:\(Intercept\)', by (\S+) standard").Groups[1].Value;
        double root = Math.Sqrt(fit.Deviance - model.Fit().Deviance);
        double.Parse(size, CultureInfo.InvariantCulture).Should().BeInRange(root / 2, root * 1.1);
    }

    [Fact]
    public void A_remedy_names_no_prior_that_the_family_refuses()
    {
        Dataset sorted = Simulated("logit", 40);
        Glm ordinal = ModelOf("logit", sorted.With("y", sorted.Numbers("x").Select(x => x < -0.5 ? 1.0 : x < 0.5 ? 2 : 3)), "y ~ x");
        Glm beta = Glm.FromFormula("y ~ x", Simulated("beta", 40), Family.Beta(Link.Cauchit));

        new Action[] { () => ordinal.Fit(), () => ordinal.Sample(), () => beta.Sample() }.Should().AllSatisfy(call =>
            call.Should().Throw<GlmException>().Which.Message.Should().Contain("Prior.Normal").And.NotContainAny("Jeffreys", "AtPoints"));
    }

    [Theory]
    [InlineData("factor(y, levels = c(1, 2, 2.5, 3, 4))", "2.5")]
    [InlineData("factor(y, levels = c(1, 2, 9, 3, 4), labels = c('a', 'b', 'c', 'd', 'e'))", "c")]
    public void A_listed_level_without_rows_is_left_out_with_a_warning(string response, string empty) =>
        ModelOf("logit", Simulated("logit"), $"{response} ~ x").Fit().Warnings.Should().ContainMatch($"No row in use has '{empty}' as*thresholds meet*");

    [Fact]
    public void A_level_with_no_counts_above_zero_says_nothing_of_them()
    {
        Dataset data = Simulated("hurdle");
        data = data.With("y", data.Rows.Select(row => row.Text("f") == "c" ? 0 : row.Number("y")));

        GlmFit fit = ModelOf("hurdle", data).Fit();

        fit.Coefficients["fc"].IsAliased.Should().BeTrue();
        fit.Predict(data)[..3].Select(double.IsNaN).Should().Equal(false, false, true);
        fit.Warnings.Should().ContainMatch("*anything of 'fc'*");
    }

    [Theory]
    [InlineData("logit")]
    [InlineData("probit")]
    [InlineData("cloglog")]
    public void Categories_that_a_column_sorts_are_separated(string link)
    {
        Dataset data = Simulated(link, 40);
        data = data.With("y", data.Numbers("x").Select(x => x < -0.5 ? 1.0 : x < 0.5 ? 2 : 3));
        Glm model = ModelOf(link, data, "y ~ x");

        GlmFit limit = model.Fit(Limits);

        model.Invoking(each => each.Fit()).Should().Throw<SeparationException>().WithMessage("*'x'*");
        Close.Absolute(0, limit.LogLikelihood!.Value, 1e-9);
        limit.PredictProbabilities(data).EnumerateRows().Select(row => 1.0 + Array.IndexOf([.. row], 1.0)).Should().Equal(data.Numbers("y"));
    }

    [Fact]
    public void A_level_in_the_highest_category_leaves_the_others_their_fit()
    {
        Dataset data = Simulated("logit");
        data = data.With("y", data.Rows.Select(row => row.Text("f") == "a" ? 4 : row.Number("y")));
        Dataset rest = data.Where(row => row.Text("f") != "a");

        GlmFit limit = ModelOf("logit", data).Fit(Limits);

        Close.Relative(ModelOf("logit", rest).Fit().PredictProbabilities(rest).Enumerate(), limit.PredictProbabilities(rest).Enumerate(), 1e-7);
        limit.PredictProbabilities(data).Row(0).Should().Equal(0, 0, 0, 1);
    }

    [Fact]
    public void An_empty_category_is_left_out_with_a_warning()
    {
        Dataset data = Simulated("logit");
        Dataset counts = Enumerable.Range(0, 5).Aggregate(data, (all, h) => all.With($"n{h}", data.Numbers("y").Select(y => y - (y < 3 ? 1 : 0) == h ? 1.0 : 0)));

        GlmFit fit = ModelOf("logit", counts, "cbind(n0, n1, n2, n3, n4) ~ x").Fit();

        Close.Relative(ModelOf("logit", data, "y ~ x").Fit().Estimates(), fit.Estimates());
        fit.Coefficients.Names.Should().Equal("n0|n1", "n1|n3", "n3|n4", "x");
        fit.Warnings.Should().ContainMatch("*'n2'*thresholds meet*");
    }

    [Fact]
    public void Text_is_ordered_by_the_alphabet_only_with_a_warning()
    {
        Dataset data = Simulated("logit");
        data = data.With("word", data.Numbers("y").Select(y => y < 2 ? "low" : y < 4 ? "middle" : "high"));

        ModelOf("logit", data, "word ~ x").Fit().Warnings.Should().ContainMatch("*alphabetical*'high' < 'low'*");
        GlmFit stated = ModelOf("logit", data, "factor(word, levels = c('low', 'middle', 'high')) ~ x").Fit();
        stated.Warnings.Should().BeEmpty();
        stated.Categories.Should().Equal("low", "middle", "high");
    }

    [Theory]
    [InlineData("sigma")]
    [InlineData("shape")]
    [InlineData("beta")]
    public void A_spread_that_runs_to_zero_names_its_row(string kind)
    {
        Dataset data = Simulated(kind, 60);
        data = data.With("f", data.Rows.Select(row => row.Index == 9 ? "lone" : row.Text("f")));

        ModelOf(kind, data, second: "~ f").Invoking(model => model.Fit()).Should().Throw<ConvergenceException>().WithMessage("*row 10 *spread there runs to 0*only if no more than a row or two*");
    }

    /// <summary>Two samples with one mean and unequal spreads. The first climb goes to the larger one.</summary>
    [Fact]
    public void The_higher_of_two_maxima_is_found_and_the_other_named()
    {
        double[] wide = [2, 2.5, 3, 3.5, 4, 3.2, 2.8], tight = [-3.02, -2.98, -3.01, -2.99];
        Dataset data = Dataset.Empty.With("y", [.. wide, .. tight]).With("f", [.. wide.Select(_ => "a"), .. tight.Select(_ => "b")]);
        double OfSample(double[] y, double mean) => -y.Length / 2.0 * (1 + Math.Log(Math.Tau * y.Average(value => Math.Pow(value - mean, 2))));

        GlmFit fit = ModelOf("sigma", data, "y ~ 1", "~ f").Fit();

        Close.Absolute(Enumerable.Range(-40_000, 80_000).Max(k => OfSample(wide, k / 1e4) + OfSample(tight, k / 1e4)), fit.LogLikelihood!.Value, 1e-4);
        fit.Warnings.Should().ContainMatch("*second maximum*");
    }

    [Fact]
    public void An_ordinary_maximum_stands_beside_a_spread_that_runs_to_zero_with_a_warning()
    {
        (string kind, Dataset data) = AwkwardPartTests.Draw(328);

        GlmFit fit = ModelOf(kind, data).Fit();

        fit.Status.Should().Be(FitStatus.Converged);
        fit.Warnings.Should().ContainMatch("This is a local maximum*");
    }

    [Fact]
    public void An_exact_fit_has_no_spread()
    {
        Dataset data = Tame.With("y", Tame.Numbers("x").Select(x => 3 + x));

        Refused(() => ModelOf("sigma", data).Fit(), "fits the responses exactly");
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Columns_far_from_zero_and_aliased_ones_change_nothing(string kind)
    {
        Dataset data = Simulated(kind);
        Dataset moved = data.With("x", data.Numbers("x").Select(x => 1e9 + (1e3 * x))).With("z", data.Numbers("z").Select(z => 1e-9 * (z + 2000)))
            .With("one", data.Numbers("x").Select(_ => 7.0));
        GlmFit plain = ModelOf(kind, data).Fit();
        string? part = plain.Categories is [_, var second, ..] ? second : null;
        IReadOnlyList<Prediction> Rows(GlmFit fit, Dataset rows) => part is null ? fit.PredictMean(rows) : fit.PredictMean(rows, part);

        GlmFit fit = ModelOf(kind, moved, "y ~ x + one + f", "~ z + I(2 * z)").Fit();

        Close.Absolute(plain.LogLikelihood!.Value, fit.LogLikelihood!.Value, 1e-6);
        Close.Relative(Rows(plain, data).Select(row => row.Estimate), Rows(fit, moved).Select(row => row.Estimate), 1e-6);
        Close.Relative(Rows(plain, data).Select(row => row.StandardError), Rows(fit, moved).Select(row => row.StandardError), 1e-6);
        fit.Coefficients["one"].IsAliased.Should().BeTrue();
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Frequencies_mean_repeated_rows(string kind)
    {
        Dataset data = Simulated(kind, 150);
        GlmFit repeated = ModelOf(kind, data.Take([.. data.Rows.SelectMany(row => Enumerable.Repeat(row.Index, (int)row.Number("n")))])).Fit();

        GlmFit fit = ModelOf(kind, data, weights: Weights.Frequency("n")).Fit();

        Match(fit, repeated);
        Close.Relative([repeated.Aic!.Value, repeated.NullDeviance], [fit.Aic!.Value, fit.NullDeviance]);
    }

    [Theory]
    [InlineData("sigma", "~ z + offset(-log(n) / 2)")]
    [InlineData("shape", "~ z + offset(log(n))")]
    [InlineData("beta", "~ z + offset(log(n))")]
    public void A_precision_weight_narrows_its_row(string kind, string withOffset)
    {
        Dataset data = Simulated(kind);

        GlmFit fit = ModelOf(kind, data, weights: Weights.Precision("n")).Fit();

        double[] b = fit.Estimates();
        double Weighed(DatasetRow row) => b[4] + (b[5] * row.Number("z")) + (Math.Log(row.Number("n")) / (kind == "sigma" ? -2 : 1));
        double Mean(DatasetRow row) => b[0] + (b[1] * row.Number("x")) + (row.Index % 3 == 0 ? 0 : b[1 + (row.Index % 3)]);
        Close.Relative(data.Rows.Sum(row => PlainLikelihood.Of(kind, row.Number("y"), [Mean(row), Weighed(row)])), fit.LogLikelihood!.Value);
        Match(fit, ModelOf(kind, data, second: withOffset).Fit());
    }

    [Theory]
    [InlineData("beta", 0, "~ z", "row 3", "inwards")]
    [InlineData("beta", 1, "~ z", "row 3", "inwards")]
    [InlineData("zip", 1.5, "~ z", "row 3", "whole numbers")]
    [InlineData("hurdle", -1, "~ z", "row 3", "whole numbers")]
    [InlineData("zip", 1, "y ~ z", "formula for the zero", "no response")]
    [InlineData("sigma", 1, "~ s(z)", "'s(z)'", "only the mean")]
    [InlineData("size", 1, "~ (1 | g)", "(1 | g)", "only the mean")]
    [InlineData("shape", 1, "~ absent", "'absent'", "column")]
    public void Bad_input_is_named(string kind, double response, string second, string place, string words)
    {
        Dataset data = Simulated(kind, 30);

        Refused(() => ModelOf(kind, data.With("y", data.Numbers("y").Select((y, i) => i == 2 ? response : y)), second: second), place, words);
    }

    [Fact]
    public void What_has_no_meaning_is_refused()
    {
        Refused(() => Family.ZeroInflated(Family.QuasiPoisson()), "quasi-Poisson");
        Refused(() => Family.Hurdle(Family.Poisson(Link.Sqrt)), "sqrt");
        Refused(() => Family.Ordinal(Link.Log), "log link");
        Refused(() => Family.Beta().Variance(0.5), "further parameters");
        Refused(() => Glm.FromFormula("y ~ x", Tame, Family.Poisson(), new() { DispersionFormula = "~ z" }), "Poisson", "no dispersion");
        Refused(() => Glm.FromFormula("y ~ x", Tame, Family.Normal(), new() { DispersionFormula = "~ z", Dispersion = Dispersion.Pearson }), "Leave Dispersion out");
    }
}
