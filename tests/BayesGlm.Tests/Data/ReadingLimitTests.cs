using System.IO.Compression;
using System.Text;
using BayesGlm.Data;
using BayesGlm.Data.Cells;
using BayesGlm.Data.Decoding;

namespace BayesGlm.Tests.Data;

using static BayesGlm.Tests.Data.Csv;
using static BayesGlm.Tests.Fits;

public class ReadingLimitTests
{
    private static readonly string Rows = string.Concat(Enumerable.Repeat("1,2\n", 20_000));

    [Fact]
    public void Empty_columns_take_no_room()
    {
        Dataset data = null!;

        Allocated(() => data = Read("a,b" + new string(',', 16_382) + "\n" + Rows)).Should().BeLessThan(30_000_000);
        data.ToString().Should().Be("20000 rows of 'a', 'b'");
    }

    [Fact]
    public void Short_rows_under_a_wide_header_are_refused_before_they_fill_the_memory()
    {
        string header = string.Join(',', Enumerable.Range(0, 16_000).Select(column => $"c{column}"));

        Allocated(() => Refused(() => Read(header + "\n" + Rows), "16,000 columns", "limit")).Should().BeLessThan(150_000_000);
    }

    [Fact]
    public void Identifiers_that_start_with_a_letter_are_not_all_read_as_amounts()
    {
        static long Cost(string prefix) =>
            Allocated(() => Read("id,y\n" + string.Join('\n', Enumerable.Range(0, 50_000).Select(row => $"{prefix}{row},1"))));

        Cost("P").Should().BeLessThan(Cost("P_") * 3 / 2);
    }

    [Fact]
    public void Many_columns_with_a_level_called_total_cost_no_pass_each()
    {
        static string Line(Func<int, string> cell) => string.Join(',', Enumerable.Range(0, 4_000).Select(cell)) + "\n";
        string text = Line(column => $"c{column}") + string.Concat(Enumerable.Repeat(Line(column => column % 2 == 0 ? "Total" : "1"), 4));

        Allocated(() => Read(text)).Should().BeLessThan(100_000_000);
    }

    [Fact]
    public void A_row_limit_reads_only_the_start_of_an_endless_stream()
    {
        using var endless = new Endless();

        Dataset.ReadCsv(endless, new() { RowLimit = 10 }).RowCount.Should().Be(10);
        Dataset.ReadCsv(new StreamReader(new Endless()), new() { RowLimit = 10 }).RowCount.Should().Be(10);
        endless.Given.Should().BeLessThan(200_000);
    }

    [Fact]
    public void An_endless_stream_is_refused_at_the_limit()
    {
        using var spool = new SpooledStream(new Endless().Read, default, mostBytes: 1_000_000);

        Refused(() => spool.CopyTo(Stream.Null), "2 GB", "RowLimit");
    }

    [Fact]
    public void Gzip_is_read_whole_or_refused()
    {
        byte[] packed = [.. Packed("a,b\n1,2\n"), .. Packed("3,4\n5,7\n")], single = Packed("a,b\n" + Rows);

        Dataset.ReadCsv(new MemoryStream(packed)).Describe().Should().Be("a=1|3|5 b=2|4|7");
        Dataset.ReadCsv(new MemoryStream(single)).RowCount.Should().Be(20_000);
        Enumerable.Range(2, single.Length - 2).Should().AllSatisfy(length => Refused(() => Dataset.ReadCsv(new MemoryStream(single[..length]))));
    }

    [Fact]
    public void A_long_run_of_accents_is_not_sorted()
    {
        string Accented(int pairs) => "a" + string.Concat(Enumerable.Repeat("\u0301\u0323", pairs));

        UnicodeText.Composed(Accented(1)).Should().Be("\u1EA1\u0301");
        Read($"g,y\n{Accented(10_000)},1").Texts("g").Should().Equal(Accented(10_000));
    }

    [Theory]
    [InlineData("ab\0")]
    [InlineData("aé\uFFFD")]
    public void Levels_sort_as_the_runtime_sorts_them(string letters)
    {
        var random = new Random(7);
        string[] texts = [.. Enumerable.Range(0, 3_000).Select(_ => new string('a', 40 * random.Next(3)) + new string(random.GetItems<char>(letters, random.Next(14))))];

        OrdinalSort.Order(texts).Select(index => texts[index]).Should().Equal(texts.Order(StringComparer.Ordinal));
    }

    [Fact]
    public void Mutated_files_give_a_table_or_a_GlmException_for_bounded_work()
    {
        var random = new Random(8);
        byte[][] files = [.. Directory.GetFiles(FilePath(""), "?*.???").Order(StringComparer.Ordinal).Select(File.ReadAllBytes)];
        int tables = 0;
        for (int trial = 0; trial < 1_500; trial++)
        {
            byte[] bytes = Mutated(files[trial % files.Length], files[random.Next(files.Length)], random);
            var options = new CsvOptions { HasHeader = trial % 7 > 0, KeepTotals = trial % 5 == 0 ? false : null, RowLimit = trial % 11 == 0 ? 3 : null };
            long allocated = Allocated(() => tables += Survives(bytes, () => UseEveryColumn(bytes, options)) ? 1 : 0);

            allocated.Should().BeLessThan(20_000_000, "the file is {0}", Convert.ToHexString(bytes));
        }

        tables.Should().BeGreaterThan(500);
    }

    private static void UseEveryColumn(byte[] bytes, CsvOptions options)
    {
        var data = Dataset.ReadCsv(new MemoryStream(bytes), options);
        var half = data.Where(row => row.Index % 2 == 0);
        foreach (string name in data.ColumnNames.Take(4))
        {
            Action[] uses = [() => half.Column(name), () => data.Levels(name), () => data.Dates(name), () => data.WithNumbers(name)];
            Array.ForEach(uses, use => Survives(bytes, use));
        }
    }

    /// <summary>Changes, cuts, repeats and splices runs of bytes.</summary>
    private static byte[] Mutated(byte[] file, byte[] other, Random random)
    {
        for (int step = random.Next(1, 5); step > 0; step--)
        {
            int start = random.Next(file.Length + 1), end = Math.Min(file.Length, start + random.Next(12)), from = random.Next(other.Length);
            byte[] middle = random.Next(5) switch
            {
                0 => [],
                1 => [(byte)random.Next(256)],
                2 => random.GetItems("\",;\t\n\r\\#.-%( 0"u8, random.Next(1, 4)),
                3 => [.. Enumerable.Repeat(file[start..end], random.Next(2, 20)).SelectMany(run => run)],
                _ => other[from..Math.Min(other.Length, from + 40)],
            };
            file = [.. file[..start], .. middle, .. file[end..]];
        }

        return file;
    }

    private static long Allocated(Action work)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        work();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }

    private static byte[] Packed(string text)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionMode.Compress))
        {
            gzip.Write(Encoding.UTF8.GetBytes(text));
        }

        return packed.ToArray();
    }

    private sealed class Endless : ForwardStream
    {
        public long Given { get; private set; }

        public override int Read(Span<byte> buffer)
        {
            for (int index = 0; index < buffer.Length; index++, Given++)
            {
                buffer[index] = (Given < 4 ? "a,b\n"u8 : "1,2\n"u8)[(int)(Given % 4)];
            }

            return buffer.Length;
        }
    }
}
