using BayesGlm.Tests.Data;
using static BayesGlm.Tests.Sources.Readings;

namespace BayesGlm.Tests.Sources;

/// <summary>Totals in a file that is too long to hold.</summary>
public sealed class LongTotalsTests : IDisposable
{
    private const int Rows = 2_500;

    private static readonly (int Y, int X)[] Values = [.. Enumerable.Range(0, Rows).Select(row => (row * 7 % 11, 20 + (row * 5 % 13)))];

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("Total", Rows, 0)]
    [InlineData("Total", 0, 0)]
    [InlineData("Total", 1_024, 0)]
    [InlineData("All", Rows, 0)]
    [InlineData("", Rows, 0)]
    [InlineData("World", Rows, 1)]
    [InlineData("World", 0, 1)]
    public void A_total_is_left_out_or_refused_as_in_memory(string label, int at, int kept)
    {
        List<string> lines = Lines(Values);
        lines.Insert(at, Sum(label, Values));
        string path = Write(lines);

        Dataset read = AsLong(path).Whole(), expected = Dataset.ReadCsv(path);

        read.RowCount.Should().Be(Rows + kept).And.Be(expected.RowCount);
        read.Texts("g").Should().Equal(expected.Texts("g"));
        read.Notes.Should().ContainSingle().Which.Should().StartWith($"In 'a.csv': Row {at + 1}");
        (read.Record.Objection is null).Should().Be(kept == 0);
        AsLong(path, new() { KeepTotals = false }).Whole().RowCount.Should().Be(Rows);
        AsLong(path, new() { KeepTotals = true }).Whole().Notes.Should().BeEmpty();
    }

    [Fact]
    public void A_label_in_a_column_of_numbers_does_not_make_it_text()
    {
        string path = Write([.. Values.Select((row, index) => $"{2000 + (index % 20)},{row.Y},{row.X}"), Sum("Total", Values)]);

        AsLong(path).Whole(new(["g"], [])).Numbers("g").Should().Equal(Dataset.ReadCsv(path).Numbers("g"));
    }

    [Theory]
    [InlineData("Total", 500)]
    [InlineData("Total {0}", 500)]
    [InlineData("Total {0}", 2)]
    public void Subtotals_are_refused_until_they_are_asked_to_go(string label, int size)
    {
        var groups = Values.Chunk(size).Select((group, index) => Lines(group).Append(Sum(label.Replace("{0}", $"{index}"), group)));
        string path = Write(groups.SelectMany(lines => lines));

        Fits.Refused(() => AsLong(path).Whole().Column("y"), $"In 'a.csv': Row {size + 1} ('Total", "CsvOptions.KeepTotals to false");
        AsLong(path, new() { KeepTotals = false }).Whole().Numbers("y").Should().Equal(Values.Select(row => (double)row.Y));
    }

    [Fact]
    public void A_footer_of_statistics_is_refused_or_warned_of()
    {
        string mean = FormattableString.Invariant($"Mean,{Values.Average(row => row.Y):F2},{Values.Average(row => row.X):F2}");

        Fits.Refused(() => AsLong(Write([.. Lines(Values), mean, "SD,3.2,3.7"])).Whole().Column("y"), "Row 2501 ('Mean'), row 2502 ('SD')");
        AsLong(Write([.. Lines(Values), "Min,0,20", "Max,10,32"])).Whole().Notes.Should().ContainSingle().Which.Should().Contain("may be a total");
    }

    [Fact]
    public void Levels_that_only_sound_like_totals_are_data()
    {
        string[] levels = ["Both", "All", "small", "Total Recall", "Max", "b"];
        string path = Write(Values.Select((row, index) => $"{levels[index % 6]},{row.Y},{row.X}"));

        Portrait(() => AsLong(path).Whole()).Should().Be(Portrait(() => Dataset.ReadCsv(path))).And.NotContain("KeepTotals");
    }

    [Fact]
    public void No_total_among_the_fixtures_passes_in_silence() =>
        Directory.GetFiles(Csv.FilePath(""), "total-*.csv").Should().HaveCountGreaterThan(5).And.AllSatisfy(path =>
            AsLong(path).Whole().Notes.Any(note => note.Contains("KeepTotals", StringComparison.Ordinal))
                .Should().Be(Dataset.ReadCsv(path).Notes.Any(note => note.Contains("KeepTotals", StringComparison.Ordinal)), path));

    private static List<string> Lines((int Y, int X)[] rows) => [.. rows.Select(row => $"g{row.X % 3},{row.Y},{row.X}")];

    private static string Sum(string label, (int Y, int X)[] rows) => $"{label},{rows.Sum(row => row.Y)},{rows.Sum(row => row.X)}";

    private string Write(IEnumerable<string> lines) => folder.Write("a.csv", $"g,y,x\n{string.Join('\n', lines)}\n");
}
