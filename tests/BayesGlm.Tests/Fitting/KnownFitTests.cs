namespace BayesGlm.Tests.Fitting;

public class KnownFitTests
{
    private const string RFits = "r-fits.json";
    private const string HardCases = "hard-cases/cases.json";
    private const string JeffreysModes = "jeffreys.json";

    public static TheoryData<string> Names(string file) => KnownCase.Names(file);

    [Theory]
    [MemberData(nameof(Names), RFits)]
    public void Agrees_with_R(string name) => KnownCase.Find(RFits, name).Check();

    [Theory]
    [MemberData(nameof(Names), HardCases)]
    public void Gets_the_hard_case_right(string name) => KnownCase.Find(HardCases, name).Check();

    [Theory]
    [MemberData(nameof(Names), JeffreysModes)]
    public void Jeffreys_mode_agrees_with_brglm2(string name) => KnownCase.Find(JeffreysModes, name).Check();

    [Theory]
    [InlineData("en-US")]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    public void The_culture_changes_nothing(string culture)
    {
        KnownCase known = KnownCase.Find(HardCases, "culture-neutral");
        string summary = known.Model().Fit().ToString();
        Cultures.In(new(culture), () =>
        {
            known.Check();
            known.Model().Fit().ToString().Should().Be(summary);
        });
    }

    [Fact]
    public void Rows_with_missing_values_are_listed() =>
        KnownCase.Find(HardCases, "missing-values").Model().Fit().DroppedRows.Count.Should().Be(7);
}
