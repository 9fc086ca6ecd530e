using System.Xml.Linq;
using BayesGlm.Samples;

namespace BayesGlm.Tests.Samples;

[Collection("Samples that write pictures")]
public class SampleProgramTests
{
    private const string IngotsFormula = "cbind(failed, not_failed) ~ age";

    private static readonly string Ingots = Repository.SampleData("ingots");

    /// <summary>All but the papers' samples, which have a test of their own.</summary>
    public static TheoryData<string> SampleNames =>
        [.. Program.Samples.Select(sample => sample.Name).Except(Manual.PaperSampleTests.BySample.Keys)];

    [Fact]
    public void The_command_in_the_readme_prints_the_reference_mode()
    {
        string summary = Succeeds("fit", Ingots, IngotsFormula, "--family", "binomial", "--prior", "reference");

        summary.Should().MatchRegex(@"\(Intercept\) +-5\.197");
        summary.Should().MatchRegex(@"age +0\.0760");
    }

    [Fact]
    public void The_sampler_takes_its_draws_and_seed() =>
        Succeeds("fit", Ingots, IngotsFormula, "--family", "binomial", "--estimator", "sample", "--draws", "200", "--seed", "7")
            .Should().Contain("200 draws in 4 chains, seed 7");

    [Fact]
    public void Empirical_Bayes_names_the_option_that_integrates_and_takes_it()
    {
        string[] command = ["fit", Ingots, IngotsFormula, "--family", "binomial", "--estimator", "empirical-bayes"];
        Succeeds(command).Should().Contain("--integrate-prior-precision");
        Succeeds([.. command, "--integrate-prior-precision"]).Should().NotContain("--integrate-prior-precision");
    }

    [Fact]
    public void Empirical_Bayes_takes_its_form_and_precision()
    {
        string summary = Succeeds(
            "fit", Repository.SampleData("quine"), "days ~ eth", "--family", "poisson", "--estimator", "empirical-bayes", "--poisson-shrinkage", "by-expected-count", "--prior-precision", "2.5");

        new[] { "shrinking by expected count", "Prior precision: 2.5 (fixed)" }.Should().AllSatisfy(part => summary.Should().Contain(part));
    }

    [Theory]
    [InlineData("pneumoconiosis", "cbind(normal, mild, severe) ~ 1", "multinomial", "row 1, severe")]
    [InlineData("quine", "days ~ eth", "negative-binomial:3", "Size: 3 (fixed)")]
    public void Empirical_Bayes_takes_categories_and_a_size(string data, string formula, string family, string expected) =>
        Succeeds("fit", Repository.SampleData(data), formula, "--family", family, "--estimator", "empirical-bayes").Should().Contain(expected);

    [Fact]
    public void The_options_reach_the_model()
    {
        string path = Repository.SampleData("quine");
        var data = Dataset.ReadCsv(path, new() { RowLimit = 120 }).WithReference("sex", "M");
        var fit = Glm.FromFormula("days ~ sex + eth", data, Family.NegativeBinomial(1.5, Link.Sqrt), new() { Contrasts = Contrasts.Sum }).Fit();

        string summary = Succeeds(
            "fit", path, "days ~ sex + eth", "--family", "NegativeBinomial:1.5", "--link", "sqrt", "--contrasts", "sum", "--baseline", "sex=M", "--row-limit", "120");

        summary.Should().Be(fit + Environment.NewLine);
    }

    [Fact]
    public void Weights_and_exposure_reach_the_model()
    {
        var options = new ModelOptions { Weights = Weights.Frequency("age"), Exposure = "trials" };
        var fit = Glm.FromFormula("failed ~ 1", Dataset.ReadCsv(Ingots), Family.Poisson(), options).Fit();

        string summary = Succeeds("fit", Ingots, "failed ~ 1", "--family", "poisson", "--weights", "age", "--weight-kind", "frequency", "--exposure", "trials");

        summary.Should().Be(fit + Environment.NewLine);
    }

    [Fact]
    public void An_ambiguous_file_names_the_option_that_settles_it()
    {
        string[] command = ["fit", Repository.TestFile("Data/Fixtures/decimal-comma.csv"), "fare ~ km"];

        Fails(command).Should().MatchRegex("'fare'.*--decimal-mark");
        Succeeds([.. command, "--decimal-mark", ","]).Should().MatchRegex(@"km +1\.");
    }

    [Fact]
    public void Separated_data_name_the_options_that_give_a_fit()
    {
        string[] command = ["fit", Repository.SampleData("separated"), "y ~ x", "--family", "binomial"];

        Fails(command).Should().MatchRegex("--prior jeffreys.*--allow-limiting-fit");
        Succeeds([.. command, "--prior", "jeffreys"]).Should().Contain("Jeffreys");
        Succeeds([.. command, "--allow-limiting-fit"]).Should().MatchRegex("x +Inf");
    }

    [Fact]
    public void A_word_for_missing_adds_to_the_usual_ones()
    {
        string path = Path.GetTempFileName();
        try
        {
            File.WriteAllText(path, "y,land\n1,EU\n2,EU\n4,US\n6,US\n-99,US\n7,NA\n");
            string[] command = ["fit", path, "y ~ land", "--missing", "-99"];

            Succeeds(command).Should().MatchRegex(@"landUS +3\.5");
            Succeeds(command).Should().NotContain("landNA");
            Succeeds([.. command, "--keep-na"]).Should().MatchRegex(@"landNA +5\.5");
        }
        finally
        {
            File.Delete(path);
        }
    }

    [Theory]
    [InlineData("mode", "coefficients")]
    [InlineData("mode", "curve", "--plot-of", "age", "--plot-log")]
    [InlineData("mode", "residuals")]
    [InlineData("mode", "normal-quantiles")]
    [InlineData("mode", "influence")]
    [InlineData("sample", "curve", "--plot-of", "age")]
    [InlineData("sample", "trace", "--plot-of", "age")]
    [InlineData("sample", "ranks", "--plot-of", "age")]
    [InlineData("bootstrap", "coefficients", "--unit", "trial", "--plot-of", "age", "--plot-of", "(Intercept)")]
    [InlineData("bootstrap", "density", "--unit", "trial", "--plot-of", "age")]
    [InlineData("bootstrap", "cdf", "--unit", "trial", "--plot-of", "age")]
    [InlineData("empirical-bayes", "coefficients")]
    [InlineData("empirical-bayes", "shrinkage", "--plot-of", "age")]
    public void Every_estimator_writes_its_plots(string estimator, string kind, params string[] arguments)
    {
        string path = Path.Join(Path.GetTempPath(), Path.GetRandomFileName() + ".svg");
        try
        {
            Succeeds(["fit", Ingots, IngotsFormula, "--family", "binomial", "--estimator", estimator, "--draws", "200", "--seed", "1", "--plot", path, "--plot-kind", kind, .. arguments]);

            XElement.Load(path).Descendants().Should().Contain(element => element.Name.LocalName == "path");
        }
        finally
        {
            File.Delete(path);
        }
    }

    [Theory]
    [InlineData(".png or .svg", "failed ~ age", "--plot", "plot.pdf")]
    [InlineData("does not exist", "failed ~ age", "--plot", "absent/plot.png")]
    [InlineData("needs --plot", "failed ~ age", "--plot-kind", "residuals")]
    [InlineData("cannot be 'pie'", "failed ~ age", "--plot", "plot.png", "--plot-kind", "pie")]
    [InlineData("needs one --plot-of", "failed ~ age", "--plot", "plot.png", "--plot-kind", "curve")]
    [InlineData("needs --estimator empirical-bayes", "failed ~ age", "--plot", "plot.png", "--plot-kind", "shrinkage")]
    [InlineData("Name their column in --clusters", "failed ~ age", "--estimator", "bootstrap", "--cluster-scheme", "two-stage")]
    [InlineData("Did you mean 'age'", "failed ~ Age")]
    [InlineData("--family cannot be 'poison'", "failed ~ age", "--family", "poison")]
    [InlineData("quadratic:R,S,T", "failed ~ age", "--family", "quadratic")]
    [InlineData("standard deviation", "failed ~ age", "--prior", "normal:0,-1")]
    [InlineData("needs --weights", "failed ~ age", "--weight-kind", "frequency")]
    [InlineData("give --unit trial", "cbind(failed, not_failed) ~ age", "--family", "binomial", "--estimator", "bootstrap")]
    [InlineData("zone=C", "failed ~ age", "--baseline", "age")]
    [InlineData("not one character", "failed ~ age", "--separator", "ab")]
    [InlineData("not a count", "failed ~ age", "--row-limit", "-1")]
    [InlineData("not a known encoding", "failed ~ age", "--encoding", "morse")]
    public void A_mistake_is_reported_in_words(string expected, params string[] arguments) =>
        Fails(["fit", Ingots, .. arguments]).Should().Contain(expected);

    [Theory]
    [InlineData("absent.csv", "absent.csv")]
    [InlineData("", "empty")]
    [InlineData(".", "folder")]
    public void A_file_that_cannot_be_read_is_reported(string path, string expected) =>
        Fails("fit", path, "y ~ x").Should().Contain(expected);

    [Fact]
    public void The_bootstrap_takes_its_unit_and_draws() =>
        Succeeds("fit", Ingots, "cbind(failed, not_failed) ~ age", "--family", "binomial",
            "--estimator", "bootstrap", "--unit", "trial", "--draws", "50", "--seed", "3")
            .Should().Contain("50 independent draws, seed 3");

    [Fact]
    public void The_usage_lists_the_samples_and_the_families()
    {
        Succeeds("--help").Should().Contain("ingots");
        Succeeds("fit", "--help").Should().Contain("quasi-poisson");
    }

    [Theory]
    [MemberData(nameof(SampleNames))]
    public void Every_sample_runs_and_prints(string name) => Succeeds(name).Should().NotBeEmpty();

    internal static string Succeeds(params string[] arguments)
    {
        var (code, output, error) = Run(arguments);
        code.Should().Be(0, error);
        return output;
    }

    internal static string Fails(params string[] arguments)
    {
        var (code, _, error) = Run(arguments);
        code.Should().NotBe(0);
        error.Should().NotContain("   at ");
        return error;
    }

    private static (int Code, string Output, string Error) Run(string[] arguments)
    {
        using StringWriter output = new(), error = new();
        return (Program.Run(arguments, output, error), output.ToString(), error.ToString());
    }
}
