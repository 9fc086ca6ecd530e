using BayesGlm.Tests.Inference;
using BayesGlm.Tests.Plots;
using ScottPlot;
using static BayesGlm.Tests.Distributions.PartData;
using static BayesGlm.Tests.Samples.SampleProgramTests;

namespace BayesGlm.Tests.Distributions;

/// <summary>Tries the manual's rows for what a fit can do, and the plots and the command.</summary>
[Collection("Samples that write pictures")]
public class FitCallTests
{
    private static readonly Dictionary<string, Func<PlainFit, object>> Calls = new()
    {
        ["WaldTest"] = each => each.Fit.WaldTest("f"),
        ["Derive"] = each => each.Fit.Derive(beta => beta[0] - beta[^1]),
        ["NormalApproximation.FromFit"] = each => NormalApproximation.FromFit(each.Fit),
        ["Save"] = each => SavedFiles.Text(each.Fit.WithoutCovariance().Save),
        ["Compare"] = each => each.Model.Compare(Glm.FromFormula("y ~ x", each.Data, each.Model.Family)),
        ["DropOneTests"] = each => each.Model.DropOneTests(),
        ["SequentialTests"] = each => each.Model.SequentialTests(),
        ["ProfileIntervals"] = each => each.Model.ProfileIntervals(new() { Coefficients = ["x"] }),
        ["PredictResponse"] = each => each.Fit.PredictResponse(each.Data),
        ["Calibration"] = each => each.Fit.Assess(each.Data).Calibration(),
        ["Assess"] = each => each.Fit.Assess(each.Data),
        ["Residuals"] = each => each.Fit.Residuals(each.Data),
        ["ResidualKind.Deviance"] = each => each.Fit.Residuals(each.Data, new() { Kind = ResidualKind.Deviance }),
        ["ResidualKind.StandardisedPearson"] = each => each.Fit.Residuals(each.Data, new() { Kind = ResidualKind.StandardisedPearson }),
        ["Influence"] = each => each.Fit.Influence(each.Data),
        ["WithSandwich"] = each => each.Fit.WithSandwich(each.Data, SandwichKind.HC1),
        ["SandwichKind.HC2"] = each => each.Fit.WithSandwich(each.Data, SandwichKind.HC2),
        ["Ratios"] = each => each.Fit.Ratios(),
        ["Relativities"] = each => each.Fit.Relativities(),
        ["TestOverdispersion"] = each => each.Fit.TestOverdispersion(each.Data),
        ["FitEmpiricalBayes"] = each => each.Model.FitEmpiricalBayes(),
    };

    [Theory]
    [InlineData("logit", "ordinal")]
    [InlineData("beta", "beta")]
    [InlineData("zinb", "zero-inflated")]
    [InlineData("hurdle", "hurdle")]
    [InlineData("shape", "gamma")]
    public void The_table_says_what_works_and_what_throws(string kind, string family)
    {
        var plain = new PlainFit(kind);
        string[] lines = [.. File.ReadLines(Path.Combine(Repository.Root, "docs", "distributions.md")).SkipWhile(line => line != "## With other calls")];
        Calls.Should().AllSatisfy(call =>
        {
            string verdict = lines.Select(line => line.Split(" | ")).Single(cells => cells.Length > 1 && cells[0].Contains($"`{call.Key}`", StringComparison.Ordinal))[1];
            string exceptions = verdict.Split("throws for").ElementAtOrDefault(1) ?? "";
            bool works = verdict.StartsWith("works", StringComparison.Ordinal) && !exceptions.Contains(family, StringComparison.Ordinal);
            (Record.Exception(() => call.Value(plain))?.GetType()).Should().Be(works ? null : typeof(GlmException), call.Key);
        });
    }

    [Fact]
    public void A_part_is_drawn_without_points_and_the_mean_with_them()
    {
        var plain = new PlainFit("zip");
        using Plot mean = plain.Fit.PlotCurve(plain.Data, "z"), zero = plain.Fit.PlotCurve(plain.Data, "z", new() { Category = "zero" });
        double[] beta = plain.Fit.Estimates();

        mean.Dots().Should().HaveCount(150);
        zero.Dots().Should().BeEmpty();
        zero.Axes.Left.Label.Text.Should().Be("Probability of a structural zero");
        Close.Relative(zero.Lines()[0].Select(at => 1 / (1 + Math.Exp(-beta[4] - (beta[5] * at.X)))), zero.Lines()[0].Select(at => at.Y));
    }

    [Fact]
    public void An_ordinal_has_a_curve_for_each_category_and_its_thresholds_count_as_intercepts()
    {
        var plain = new PlainFit("probit");
        using Plot curves = plain.Fit.PlotCurve(plain.Data, "x"), coefficients = plain.Fit.PlotCoefficients(), residuals = plain.Fit.PlotNormalQuantiles(plain.Data);

        curves.Keys().Should().Equal("1", "2", "3", "4");
        coefficients.Names(Edge.Left).Should().BeEquivalentTo("x", "fb", "fc");
        Close.Relative(plain.Fit.Residuals(plain.Data).Select(row => row.Value).Order(), residuals.Dots().Select(dot => dot.Y));
    }

    [Theory]
    [InlineData("probit", "cbind(normal, mild, severe) ~ years", "pneumoconiosis", "--family", "ordinal", "--link", "probit")]
    [InlineData("beta", "I((days + 1) / 90) ~ sex", "quine", "--family", "beta", "--dispersion-formula", "~ eth")]
    [InlineData("zinb", "days ~ sex", "quine", "--family", "negative-binomial", "--zeros", "inflated", "--zero-formula", "~ eth")]
    [InlineData("hurdle", "days ~ sex", "quine", "--family", "poisson", "--zeros", "hurdle", "--zero-formula", "~ eth")]
    [InlineData("sigma", "days ~ sex", "quine", "--dispersion-formula", "~ eth")]
    public void The_command_fits_each_family(string kind, string formula, string file, params string[] options) =>
        Succeeds(["fit", Repository.SampleData(file), formula, .. options])
            .Should().Be(ModelOf(kind, Fits.Sample(file), formula, "~ eth").Fit() + Environment.NewLine);

    [Fact]
    public void The_command_names_its_own_options_in_a_refusal()
    {
        string[] command = ["fit", Repository.SampleData("quine"), "days ~ sex"];

        Fails([.. command, "--zero-formula", "~ eth"]).Should().Contain("needs --zeros");
        Fails([.. command, "--zeros", "hurdle"]).Should().Contain("--family poisson or negative-binomial");
    }
}
