using System.Data;
using static BayesGlm.Tests.Data.Csv;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Data;

public class DatasetTests
{
    private static readonly Dataset Zones = Dataset.Empty.With("age", [10, 2, 33]).With("zone", ["b", "C", "a"]);

    private enum Dose { Low = 1, Medium = 5, High = 9 }

    [Fact]
    public void Sequences_of_every_type_become_columns()
    {
        var data = Dataset.Empty
            .With("a", [1.5, double.NaN]).With("b", [1.5, null]).With("c", [1, 2]).With("d", [1, null])
            .With("e", [1L, 2L]).With("f", [1L, null]).With("g", [1.5m, 2m]).With("h", [1.5m, null])
            .With("i", [true, false]).With("j", [true, null]).With("k", ["x", null])
            .With("l", [Dose.High, Dose.Low]).With("m", new Dose?[] { Dose.High, null });

        data.Describe().Should().Be(
            "a=1.5|NA b=1.5|NA c=1|2 d=1|NA e=1|2 f=1|NA g=1.5|2 h=1.5|NA i:TRUE|FALSE j:TRUE|NA k:x|NA l:High|Low m:High|NA");
        data.Numbers("j").Should().Equal(1, double.NaN);
    }

    [Fact]
    public void Text_sorts_ordinally_and_numbers_and_enums_by_value()
    {
        var data = Zones.With("dose", [Dose.High, Dose.Low, Dose.Medium]).With("flag", [true, true, true]);

        data.Levels("zone").Should().Equal("C", "a", "b");
        data.Levels("age").Should().Equal("2", "10", "33");
        data.Levels("dose").Should().Equal("Low", "Medium", "High");
        data.Levels("flag").Should().Equal("FALSE", "TRUE");
    }

    [Fact]
    public void Levels_can_be_reordered_without_changing_the_values()
    {
        var data = Zones.WithReference("age", "33").WithLevels("zone", "b", "unused", "a", "C");

        data.Levels("age").Should().Equal("33", "2", "10");
        data.Levels("zone").Should().Equal("b", "unused", "a", "C");
        data.Describe().Should().Be("age:10|2|33 zone:b|C|a");
        Zones.Describe().Should().Be("age=10|2|33 zone:b|C|a");
    }

    [Fact]
    public void Rows_can_be_filtered_and_columns_replaced_or_dropped()
    {
        Zones.Where(row => row.Number("age") > 5 && row.Text("zone") != "a").Describe().Should().Be("age=10 zone:b");
        Zones.With("age", [7, 8, 9]).Describe().Should().Be("age=7|8|9 zone:b|C|a");
        Zones.Without("age").Describe().Should().Be("zone:b|C|a");
        Zones.Rows.Select(row => row.Index).Should().Equal(0, 1, 2);
    }

    [Fact]
    public void Arrays_are_copied_in_and_out()
    {
        double[] values = [1, 2];
        var data = Dataset.Empty.With("x", values);
        values[0] = 9;
        data.Numbers("x")[1] = 9;

        data.Numbers("x").Should().Equal(1, 2);
    }

    [Fact]
    public void Identifiers_too_long_for_a_double_stay_distinct_as_labels()
    {
        string[] expected = ["7", "1234567890123456788", "1234567890123456789"];

        Dataset.Empty.With("id", [7, 1234567890123456789, 1234567890123456788]).Levels("id").Should().Equal(expected);
        Read("id\n7\n1234567890123456789\n1234567890123456788").Levels("id").Should().Equal(expected);
    }

    [Fact]
    public void Mistakes_are_named()
    {
        Refused(() => Zones.Column("AGE"), "'AGE'", "Did you mean 'age'");
        Refused(() => Zones.Column("znoe"), "Did you mean 'zone'");
        Refused(() => Zones.Column("height"), "'age', 'zone'");
        Refused(() => Zones.WithReference("zone", "c"), "'zone'", "Did you mean 'C'");
        Refused(() => Zones.WithLevels("zone", "a", "b"), "'C' in row 2");
        Refused(() => Zones.WithLevels("zone", "a", "a"), "twice");
        Refused(() => Zones.With("x", [1.0]), "'x' has 1 values", "3 rows");
        Refused(() => Zones.With("age", [1.0]), "'age' has 3 rows");
        Refused(() => Zones.Numbers("zone"), "'zone'", "not numbers");
    }

    [Fact]
    public void Records_give_a_column_for_each_property()
    {
        var data = Dataset.FromRecords(
        [
            new { Size = (float?)null, Dose = Dose.High, Name = "b", Dead = true, Day = new DateOnly(2024, 3, 1), Tags = new[] { 1 } },
            new { Size = (float?)0.5f, Dose = Dose.Low, Name = "a", Dead = false, Day = new DateOnly(2024, 3, 2), Tags = new[] { 2 } },
        ]);

        data.Without("Day", "Tags").Describe().Should().Be("Size=NA|0.5 Dose:High|Low Name:b|a Dead:TRUE|FALSE");
        data.Levels("Dose").Should().Equal("Low", "High");
        data.Levels("Day").Should().Equal("2024-03-01", "2024-03-02");
        Refused(() => data.Column("Day"), "'Day'", "dates");
        Refused(() => data.Column("Tags"), "'Tags'", "Int32[]");
        Refused(() => Dataset.FromRecords([1.0, 2.0]), "Double");
        Refused(() => Dataset.FromRecords([new { X = 1 }, null]), "row 2");
    }

    [Fact]
    public void A_reader_gives_its_columns_with_nulls_missing()
    {
        using var table = new DataTable();
        table.Columns.AddRange([new("price", typeof(decimal)), new("zone", typeof(string)), new("sold", typeof(bool)), new("any", typeof(object))]);
        table.Rows.Add(1.25m, DBNull.Value, true, 1);
        table.Rows.Add(DBNull.Value, "A", DBNull.Value, "none");
        using var reader = table.CreateDataReader();

        var data = Dataset.FromReader(reader);

        data.Without("any").Describe().Should().Be("price=1.25|NA zone:NA|A sold:TRUE|NA");
        Refused(() => data.Column("any"), "'any'", "row 2", "'none'");
    }
}
