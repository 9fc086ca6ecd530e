using static BayesGlm.Tests.Samples.SampleProgramTests;

namespace BayesGlm.Tests.Correlated;

[Collection("Samples that write pictures")]
public sealed class CorrelatedCommandTests
{
    private static readonly string[] Counts = ["fit", CorrelatedData.Fixture("made-up.csv"), "events ~ x", "--family", "poisson"];

    [Fact]
    public void The_correlation_and_times_reach_the_model() =>
        Succeeds([.. Counts, "--clusters", "id", "--correlation", "ar1", "--times", "visit"]).Should().Be(CorrelatedData.Timed.Fit() + Environment.NewLine);

    [Fact]
    public void Remedies_name_the_options()
    {
        Fails([.. Counts, "--correlation", "exchangeable"]).Should().Contain("--clusters");
        Fails([.. Counts, "--times", "visit"]).Should().Contain("Choose --correlation ar1, or leave out --times");
    }
}
