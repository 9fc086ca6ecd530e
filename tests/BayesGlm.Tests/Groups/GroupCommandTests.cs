using static BayesGlm.Tests.Samples.SampleProgramTests;

namespace BayesGlm.Tests.Groups;

[Collection("Samples that write pictures")]
public class GroupCommandTests
{
    private static readonly string[] Sleep = ["fit", Repository.SampleData("sleepstudy"), "Reaction ~ Days + (Days | Subject)"];

    private static readonly string[] Herds =
        ["fit", Repository.SampleData("cbpp"), "cbind(incidence, size - incidence) ~ factor(period) + (1 | herd)", "--family", "binomial"];

    [Fact]
    public void The_likelihood_reaches_the_fit()
    {
        Succeeds(Sleep).Should().Be(GroupData.SleepModel.Fit() + Environment.NewLine).And.Contain("REML");
        Succeeds([.. Sleep, "--likelihood", "ML"]).Should().Be(GroupData.SleepModel.Fit(new() { Restricted = false }) + Environment.NewLine);
        Succeeds([.. Herds, "--likelihood", "reml"]).Should().Be(GroupData.HerdModel.Fit(new() { Restricted = true }) + Environment.NewLine);
    }

    [Fact]
    public void The_quadrature_points_reach_the_fit() =>
        Succeeds([.. Herds, "--quadrature-points", "9"]).Should().Be(GroupData.HerdModel.Fit(new() { QuadraturePoints = 9 }) + Environment.NewLine);

    [Fact]
    public void Quadrature_over_two_factors_is_refused_by_the_name_of_its_option() =>
        Fails([.. Herds[..2], Herds[2] + " + (1 | period)", .. Herds[3..], "--quadrature-points", "5"]).Should().Contain("Leave --quadrature-points at 1");

    [Fact]
    public void The_group_weights_reach_the_model()
    {
        var options = new ModelOptions { GroupWeights = new Dictionary<string, string> { ["Subject"] = "Subject" } };
        GlmFit fit = Glm.FromFormula(Sleep[2], GroupData.Sleep, Family.Normal(), options).Fit();

        Succeeds([.. Sleep, "--group-weights", "Subject=Subject"]).Should().Be(fit + Environment.NewLine).And.Contain("weights of Subject");
    }

    [Theory]
    [InlineData("mode", "effects", "Subject", "Days")]
    [InlineData("bootstrap", "effects")]
    [InlineData("bootstrap", "pairs", "Days", "SD Days | Subject")]
    public void Effects_and_spreads_can_be_drawn(string estimator, string kind, params string[] names)
    {
        string path = Path.Join(Path.GetTempPath(), $"{Guid.NewGuid():N}.svg");
        string[] draws = estimator == "mode" ? [] : ["--draws", "20", "--seed", "1"];
        try
        {
            Succeeds([.. Sleep, "--estimator", estimator, .. draws, "--plot", path, "--plot-kind", kind, .. names.SelectMany(name => new[] { "--plot-of", name })]);
            File.ReadAllText(path).Should().Contain("<svg");
        }
        finally
        {
            File.Delete(path);
        }
    }

    [Theory]
    [InlineData("--quadrature-points must be from 1", "--quadrature-points", "0")]
    [InlineData("Give --likelihood ml", "--likelihood", "reml", "--group-weights", "Subject=Subject")]
    [InlineData("--group-weights names 'Days'", "--group-weights", "Days=Subject")]
    [InlineData("such as school=w2", "--group-weights", "Subject")]
    [InlineData("each factor once", "--group-weights", "Subject=Days", "--group-weights", "Subject=Subject")]
    [InlineData("--likelihood applies only to --estimator mode", "--likelihood", "ml", "--estimator", "bootstrap")]
    public void A_fault_is_told_in_the_words_of_the_command_line(string words, params string[] options) =>
        Fails([.. Sleep, .. options]).Should().Contain(words);
}
