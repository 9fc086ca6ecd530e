using System.Data;
using System.Data.Common;
using System.Dynamic;
using System.Globalization;
using System.Text.Json;
using BayesGlm.Text;
using DuckDB.NET.Data;
using Microsoft.Data.Analysis;
using Microsoft.Data.Sqlite;
using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;
using Microsoft.ML;

namespace BayesGlm.Tests.Data;

using static BayesGlm.Tests.Fits;

public class TypedSourceTests
{
    private interface INamed
    {
        string Name { get; }
    }

    private interface IAged : INamed
    {
        int Age { get; }
    }

    [Theory]
    [InlineData("1.5|2.25|3.0|1.5", "read as measurements")]
    [InlineData("23|NA|45|23", "read as measurements")]
    [InlineData("$5|$7|$5|$7", "read as measurements")]
    [InlineData("2020-01-02|2020-01-03|2020-01-02|2020-01-03", "x.days")]
    [InlineData("North|north|South|South", "differ only in case")]
    [InlineData("a|#REF!|b|a", "spreadsheet's error")]
    [InlineData("a|NULL|b|a", "'NULL', which may stand for a missing value")]
    [InlineData("01234|90210|10001|01234", null)]
    [InlineData("1|2|1|2", null)]
    [InlineData("Na|K|Na|K", null)]
    public void Text_stays_a_factor_and_every_source_warns_alike(string cells, string? warning)
    {
        var rows = cells.Split('|').Select((x, row) => new Pair(row * row, x)).ToArray();
        string query = string.Join(" union all ", rows.Select(row => $"select {row.Y} as Y, '{row.x}' as x"));
        Dataset[] sources =
        [
            Sqlite(query), Duck(query), Dataset.FromRecords(rows), new MLContext().Data.LoadFromEnumerable(rows).ToDataset(),
            new DataFrame(new Int32DataFrameColumn("Y", rows.Select(row => row.Y)), new StringDataFrameColumn("x", rows.Select(row => row.x))).ToDataset(),
        ];

        sources.Should().AllSatisfy(data =>
        {
            data.Values("x").Should().Be("x:" + cells);
            data.Warnings("Y ~ x").Should().HaveCount(warning is null ? 0 : 1).And.NotContain(text => !text.Contains(warning!));
            data.Warnings("Y ~ factor(x)").Should().BeEmpty();
        });
    }

    [Fact]
    public void Decimals_that_SQLite_stores_as_text_convert_to_numbers()
    {
        var data = Query(new SqliteConnection("Data Source=:memory:"), "select 1 as y, $a as x union all select 2, $b", new SqliteParameter("$a", 1.25m), new SqliteParameter("$b", 3m));

        data.Notes.Should().ContainSingle().Which.Should().Contain("WithNumbers");
        data.WithNumbers("x").Values("x").Should().Be("x=1.25|3");
    }

    [Fact]
    public void A_data_frame_loaded_with_one_NA_converts_to_numbers()
    {
        var data = DataFrame.LoadCsvFromString("y,x\n1,1.5\n2,NA\n4,2.5\n3,4").ToDataset().WithNumbers("x");

        data.Values("x").Should().Be("x=1.5|NA|2.5|4");
        data.Warnings("y ~ x").Should().BeEmpty();
    }

    [Fact]
    public void Conversion_drops_a_shared_unit_and_refuses_what_is_in_doubt()
    {
        static Dataset Text(params string[] cells) => Dataset.Empty.With("x", cells);

        Text("12.5 kg", "3 kg", "(2)").WithNumbers("x").Numbers("x").Should().Equal(12.5, 3, -2);
        Text("12,500").WithNumbers("x", ',').Numbers("x").Should().Equal(12.5);
        Refused(() => Text("12,500").WithNumbers("x"), "'12,500' in row 1", "decimal mark");
        Refused(() => Text("1 kg", "500 g").WithNumbers("x"), "'500 g' in row 2", "'kg'");
        Refused(() => Text("1", "<5").WithNumbers("x"), "'<5' in row 2");
    }

    [Fact]
    public void DuckDB_gives_sums_decimals_reals_and_dates()
    {
        var data = Duck("select sum(n) as n, 1.25::decimal(9, 2) as price, 0.1::real as dose, date '2020-01-02' as d, sum(n)::hugeint << 70 as big from range(4) t(n)");

        data.Values("n", "price", "dose", "d.days").Should().Be("n=6 price=1.25 dose=0.1 d.days=18263");
        data.Numbers("big").Should().Equal(6 * Math.Pow(2, 70));
    }

    [Fact]
    public void A_value_that_the_provider_cannot_convert_costs_only_its_column()
    {
        var data = Duck("select 1 as y, interval 14 months as age, 1e33::decimal(38, 2) as x union all select 2, null, 1");

        data.Numbers("y").Should().Equal(1, 2);
        Refused(() => data.Column("age"), "'age'", "row 1", "Cast");
        Refused(() => data.Numbers("x"), "'x'", "Cast");
        Refused(() => data.WithFactor("age"), "'age'");
    }

    [Fact]
    public void An_infinite_date_costs_only_its_column()
    {
        var data = Duck("select 1 as y, 'infinity'::date as ends");

        data.Numbers("y").Should().Equal(1);
        Refused(() => data.Column("ends"), "'ends'", "Cast");
    }

    [Fact]
    public void An_interval_in_a_Parquet_file_is_not_taken_for_text()
    {
        string path = Path.GetTempFileName();
        try
        {
            Duck($"copy (select 1 as y, to_months(14) as age) to '{path}' (format parquet)");

            Refused(() => ParquetData.Read(path).Column("age"), "'age'", "intervals");
        }
        finally
        {
            File.Delete(path);
        }
    }

    [Fact]
    public void Names_padding_and_empty_text_are_as_in_a_file() =>
        Sqlite("select 1 as id, 2 as id, 'a   ' as g, 1.5 as x union all select 3, 4, '', '' union all select 5, 9, 'a', 'NA'").Describe()
            .Should().Be("id.1=1|3|5 id.2=2|4|9 g:a|NA|a x=1.5|NA|NA");

    [Fact]
    public void A_rollup_is_kept_with_a_warning() =>
        Duck("select g, sum(y) as y from (values ('a', 10), ('b', 14), ('c', 19)) t(g, y) group by rollup(g) order by g").Warnings("y ~ 1")
            .Should().ContainSingle().Which.Should().Contain("Row 4");

    [Fact]
    public void Padded_and_trimmed_levels_stand_for_each_other()
    {
        var padded = Dataset.Empty.With("y", [1, 3]).With("g", ["a  ", "b  "]);
        var trimmed = Sqlite("select 1 as y, 'a  ' as g union all select 3, 'b  '");

        Close.Relative([1, 3], Glm.FromFormula("y ~ g", padded, Family.Poisson()).Fit().Predict(trimmed));
        Close.Relative([1, 3], Glm.FromFormula("y ~ g", trimmed, Family.Poisson()).Fit().Predict(padded));
    }

    [Fact]
    public void A_float_is_the_number_that_it_prints_as()
    {
        var random = new Random(5);
        var floats = Enumerable.Range(0, 200_000).Select(trial => trial % 2 == 0
            ? BitConverter.Int32BitsToSingle(random.Next())
            : (float)Math.Round((random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-3, 7)), random.Next(10)));

        floats.Should().NotContain(value => !ShortestDecimal.Of(value).Equals(double.Parse(value.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)));
    }

    [Fact]
    public void Keys_made_from_bytes_keep_their_labels()
    {
        var context = new MLContext();
        var view = context.Data.LoadFromEnumerable<Graded>([new(2), new(0), new(1)]);

        context.Transforms.Conversion.MapValueToKey("Grade").Fit(view).Transform(view).ToDataset().Describe().Should().Be("Grade:2|0|1");
    }

    [Fact]
    public void Options_of_FSharp_are_their_values() => Dataset.FromRecords(
        [
            new { X = (FSharpOption<double>?)FSharpOption<double>.Some(1.5), G = FSharpValueOption<string>.None },
            new { X = (FSharpOption<double>?)FSharpOption<double>.None, G = FSharpValueOption<string>.Some("a") },
        ]).Describe().Should().Be("X=1.5|NA G:NA|a");

    [Fact]
    public void A_scorer_reads_options_of_FSharp()
    {
        Dataset rows = Dataset.Empty.With("x", [1, 2, 3]).With("y", [1, 3, 2]);
        GlmFit line = Glm.FromFormula("y ~ x", rows, Family.Normal()).Fit();
        double Score<T>(T x) => line.CreateScorer<Holder<T>>().Predict(new(x));

        Close.Relative([3, 4], [Score(FSharpOption<double>.Some(4)), Score(FSharpValueOption<int>.Some(6))], 1e-12);
        Score(FSharpOption<double>.None).Should().Be(double.NaN);
        Score(FSharpValueOption<int>.None).Should().Be(double.NaN);
    }

    [Fact]
    public void Dictionaries_are_rows()
    {
        IDictionary<string, object?> expando = new ExpandoObject();
        expando["x"] = 1;
        using var table = new DataTable { Columns = { new DataColumn("x", typeof(int)) }, Rows = { 1 } };

        Dataset.FromRecords<Dictionary<string, double>>([new() { ["x"] = 1 }, new() { ["y"] = 2, ["x"] = 3 }, []]).Describe().Should().Be("x=1|3|NA y=NA|2|NA");
        Dataset.FromRecords<object>([expando, new FSharpMap<string, int>([Tuple.Create("x", 2)]), table.Rows[0]]).Describe().Should().Be("x=1|2|1");
        Dataset.FromRecords(JsonSerializer.Deserialize<Dictionary<string, object>[]>("""[{"x": 1.5, "g": "a"}, {"x": null, "g": "b"}]""")!)
            .Describe().Should().Be("x=1.5|NA g:a|b");
        Refused(() => Dataset.FromRecords<int[]>([[1, 2]]), "Int32[]");
        Refused(() => Dataset.FromRecords(Enumerable.Range(0, 50_000).Select(row => new Dictionary<string, int> { [$"k{row}"] = 1 })), "different keys");
    }

    [Fact]
    public void An_interface_gives_the_properties_that_it_inherits() =>
        Dataset.FromRecords<IAged>([new Person("Ann", 31)]).Describe().Should().Be("Age=31 Name:Ann");

    private static Dataset Sqlite(string query) => Query(new SqliteConnection("Data Source=:memory:"), query);

    private static Dataset Duck(string query) => Query(new DuckDBConnection("Data Source=:memory:"), query);

    private static Dataset Query(DbConnection connection, string query, params DbParameter[] parameters)
    {
        using (connection)
        {
            connection.Open();
            using var command = connection.CreateCommand();
            command.CommandText = query;
            command.Parameters.AddRange(parameters);
            using var reader = command.ExecuteReader();
            return Dataset.FromReader(reader);
        }
    }

    private sealed record Pair(int Y, string x);

    private sealed record Graded(byte Grade);

    private sealed record Person(string Name, int Age) : IAged;

    public sealed record Holder<T>(T X);
}
