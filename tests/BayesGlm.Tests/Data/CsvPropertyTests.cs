using System.Globalization;
using System.Text;
using BayesGlm.Data.Cells;
using static BayesGlm.Tests.Data.Csv;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Data;

public class CsvPropertyTests
{
    private static readonly string[] Fragments =
    [
        ",", ",", ",", ";", "\t", "|", "\n", "\n", "\n", "\r", "\r\n", "\"", "\"\"", " ", ".", "-", "e", "0", "1", "12", "345", "1.234", "1,234", "99999999999999999999",
        "a", "A", "NA", "T", "false", "Total", "sep=", "2024-01-02", "kg", "$", "\0", "é", "\u0301", "\uFEFF", "\uFFFE", "\uFFFF", "\uD800", "\u2212", "inf", "V1",
        "１", "２３４", "，", "．", "yes", "No", "```",
    ];

    public static TheoryData<string> SampleFiles =>
        [.. Directory.GetFiles(Path.GetDirectoryName(Repository.SampleData("any"))!, "*.csv").Select(path => Path.GetFileNameWithoutExtension(path))];

    [Fact]
    public void Nothing_but_a_GlmException_comes_out_of_any_input()
    {
        var random = new Random(1);
        int tables = 0;
        for (int trial = 0; trial < 4_000; trial++)
        {
            string[] some = random.GetItems(Fragments, random.Next(2, 12));
            byte[] bytes = Encoding.UTF8.GetBytes(string.Concat(random.GetItems([.. some, "\n"], random.Next(40))));
            if (trial % 10 == 0)
            {
                random.NextBytes(bytes.AsSpan(random.Next(bytes.Length + 1)));
            }

            var options = new CsvOptions { HasHeader = trial % 7 > 0, SkipLines = trial % 5 == 0 ? 1 : null, DecimalMark = trial % 11 == 0 ? ',' : null };
            tables += Survives(bytes, () =>
            {
                var data = Dataset.ReadCsv(new MemoryStream(bytes), options);
                var half = data.Where(row => row.Index % 2 == 0);
                data.ColumnNames.Should().AllSatisfy(name =>
                    Survives(bytes, () => _ = (half.Levels(name), half.Column(name), data.Column(name))));
            }) ? 1 : 0;
        }

        tables.Should().BeInRange(1_000, 3_900);
    }

    [Fact]
    public void Quoted_text_survives_every_position_in_the_buffer()
    {
        var random = new Random(2);
        string[] cells = [.. Enumerable.Range(0, 30_000).Select(_ => $"<{string.Concat(random.GetItems(["\"", ",", "\r\n", "\n", " ", "x"], random.Next(9)))}>")];
        string text = "row,text\r\n" + string.Concat(cells.Select((cell, row) => $"{row}, \"{cell.Replace("\"", "\"\"")}\" \r\n"));

        var data = Read(text, new() { TextColumns = ["text"] });

        data.Texts("text").Should().Equal(cells);
        Refused(() => Read(text + "1,2,3"), $"Line {text.Count('\n') + 1},");
    }

    [Fact]
    public void Numbers_round_as_the_runtime_rounds_them()
    {
        var random = new Random(3);
        for (int trial = 0; trial < 50_000; trial++)
        {
            string Digits(int most) => new(random.GetItems<char>("01234567890009", random.Next(1, most)));
            string text = FormattableString.Invariant($"-{Digits(12)}.{Digits(30)}e{random.Next(-340, 310)}");

            (NumberText.TryParse(text, '.', out double withPoint) & NumberText.TryParse(text.Replace('.', ','), ',', out double withComma))
                .Should().BeTrue();
            withPoint.Should().Be(double.Parse(text, CultureInfo.InvariantCulture));
            withComma.Should().Be(withPoint);
        }
    }

    [Theory]
    [MemberData(nameof(SampleFiles))]
    public void The_sample_data_read_alike_in_every_dialect(string name)
    {
        string expected = Dataset.ReadCsv(Repository.SampleData(name)).Describe();
        string[][] rows = [.. File.ReadLines(Repository.SampleData(name)).Select(line => line.Split(','))];
        var forms =
            from separator in ",;\t|"
            from mark in ".,"
            from quote in new[] { "", "\"" }
            where separator != mark || quote != ""
            from title in new[] { "", "Results of the study\r\n\r\n", $"Results{new string(separator, rows[0].Length - 1)}\r\n" }
            from tail in new[] { "", $"{separator}" }
            select title + string.Concat(rows.Select(row => string.Join(separator, row.Select(cell => quote + cell.Replace('.', mark) + quote)) + tail + "\r\n"));

        forms.Should().AllSatisfy(text => Read(text).Describe().Should().Be(expected));
    }
}
