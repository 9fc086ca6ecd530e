using System.Globalization;
using BayesGlm.Data.Streaming;
using BayesGlm.Model.Learning;
using static BayesGlm.Tests.Sources.Readings;

namespace BayesGlm.Tests.Sources;

/// <summary>Columns with more different values than a source lists.</summary>
public sealed class ManyValuesTests : IDisposable
{
    private const int Rows = 12_000;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("{0:#,0.00}", true, "NA")]
    [InlineData("${0:#,0.00}", false, "($12.50)")]
    [InlineData("{0:0.0}%", false, ".")]
    [InlineData("9007199254{0:000000}", false, "")]
    public void Numbers_that_need_their_text_are_read_without_listing_it(string format, bool isGerman, string last)
    {
        var style = new NumberFormatInfo { NumberDecimalSeparator = isGerman ? "," : ".", NumberGroupSeparator = isGerman ? "." : "," };
        string path = Write("a.csv", row => row == Rows - 1 ? last : string.Format(style, format, 740_000 + (1.25 * row)));
        Dataset expected = Dataset.ReadCsv(path);

        Dataset read = DataSource.FromCsv(path).With(new() { BatchRows = 5_000 }).Whole();

        read.Numbers("x").SequenceEqual(expected.Numbers("x")).Should().BeTrue();
        read.Notes.Select(Plain).Should().Equal(expected.Notes);
        read.Stored("x").ExactLabels.Should().BeNull();
    }

    [Fact]
    public void A_stray_among_them_is_named_and_counted()
    {
        string path = Write("a.csv", row => row is 11_000 or 11_500 ? "n.d." : $"{row}.5");

        using SourceReading reading = DataSource.FromCsv(path).Open();

        Plain(reading.Schema.Stored("x").Objection).Should().Be(Dataset.ReadCsv(path).Stored("x").Objection).And.Contain("row 11001");
        reading.Schema.Stored("x").OwnLabels().Levels.Should().BeEmpty();
        Fits.Refused(() => reading.Schema.Labels("x"), "'n.d.' in row 11001 of 'a.csv'");
    }

    [Fact]
    public void Times_give_their_days_in_batches_that_do_not_show_the_order()
    {
        string path = Write("a.csv", row => new DateTime(2020, 4, 1).AddMinutes(1.5 * row).ToString("dd/MM/yyyy HH:mm:ss", CultureInfo.InvariantCulture));

        using SourceReading reading = DataSource.FromCsv(path).With(new() { BatchRows = 2_000 }).Open("x.days");

        reading.Batches().SelectMany(batch => batch.Rows.Numbers("x.days")).SequenceEqual(Dataset.ReadCsv(path).Numbers("x.days")).Should().BeTrue();
        Fits.Refused(() => reading.Schema.Column("x"), "holds dates or times");
    }

    [Fact]
    public void Identifiers_are_refused_as_a_factor_but_serve_as_groups_and_in_plain_batches()
    {
        Write("a.csv", row => $"id{row / 2}");
        Write("b.csv", row => $"id{(Rows / 2) + (row / 2)}");
        DataSource source = DataSource.FromCsv(folder["*.csv"]);
        string[] expected = [.. Enumerable.Range(0, 2 * Rows).Select(row => $"id{row / 2}")];

        Fits.Refused(() => Glm.FromSource("y ~ x", source, Family.Normal()).Fit(), "'x' has over 8,192 different values", "groups");
        Fits.Refused(() => Glm.FromSource("y ~ factor(x)", source, Family.Normal()).Fit(), "'x' has over 8,192 different values");
        source.Whole(SourceLearner.ColumnsOf("y ~ (1 | x)", Family.Normal(), new())).Levels("x").Should().HaveCount(Rows);
        source.Whole(SourceLearner.ColumnsOf("y ~ lump(x, 5)", Family.Normal(), new())).Levels("x").Should().HaveCount(Rows);
        source.Batches().SelectMany(batch => batch.Texts("x")).SequenceEqual(expected).Should().BeTrue();
    }

    private string Write(string name, Func<int, string> cell) =>
        folder.Write(name, "y\tx\n" + string.Concat(Enumerable.Range(0, Rows).Select(row => $"{row % 5}\t{cell(row)}\n")));
}
