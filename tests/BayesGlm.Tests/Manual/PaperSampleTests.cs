using System.Globalization;
using System.Text.RegularExpressions;
using BayesGlm.Tests.Samples;

namespace BayesGlm.Tests.Manual;

public partial class PaperSampleTests
{
    private static readonly string[] Sections = new Page("docs/papers.md").Text.Split("\n## ")[1..];

    /// <summary>Each paper's section of the page, by the name of the sample that it cites.</summary>
    internal static Dictionary<string, string> BySample { get; } = Sections
        .Where(section => SampleName().IsMatch(section))
        .ToDictionary(section => SampleName().Match(section).Groups[1].Value);

    public static TheoryData<string> Names => [.. BySample.Keys];

    [Fact]
    public void Every_paper_has_a_sample() =>
        BySample.Keys.Should()
            .BeEquivalentTo("eaves-chang", "annis", "demirhan-hamurkaroglu", "piegorsch-casella", "aitkin");

    [Theory]
    [MemberData(nameof(Names))]
    public void A_sample_prints_the_tables_of_its_section(string sample)
    {
        string[] shown = [.. Rows(BySample[sample])], printed = [.. Rows(SampleProgramTests.Succeeds(sample))];

        printed.Should().NotBeEmpty().And.Equal(shown, Agree);
    }

    /// <summary>The rows of all the tables, without markup and without the page's column of remarks.</summary>
    private static IEnumerable<string> Rows(string text) =>
        from table in text.ReplaceLineEndings("\n").Split("\n\n")
        let rows = table.Split('\n').Where(line => line.StartsWith("| ", StringComparison.Ordinal))
            .Select(line =>
                line.Replace("`", "", StringComparison.Ordinal).Split('|', StringSplitOptions.TrimEntries)[1..^1])
        from row in rows
        select string.Join(" | ", rows.First()[^1] == "Remark" ? row[..^1] : row);

    // Another processor may round the last digit the other way.
    private static bool Agree(string printed, string shown) =>
        Decimal().Replace(printed, "#") == Decimal().Replace(shown, "#")
        && Decimal().Matches(printed).Zip(Decimal().Matches(shown)).All(pair =>
            Math.Abs(Value(pair.First) - Value(pair.Second)) < 1.5 * Math.Pow(10, -pair.First.Groups[1].Length));

    private static double Value(Match number) =>
        double.Parse(number.Value.Replace('−', '-'), CultureInfo.InvariantCulture);

    [GeneratedRegex(@"−?\d+\.(\d+)")]
    private static partial Regex Decimal();

    [GeneratedRegex(@"[Tt]he `([a-z-]+)` sample")]
    private static partial Regex SampleName();
}
