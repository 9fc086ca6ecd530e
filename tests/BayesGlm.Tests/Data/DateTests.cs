using System.Globalization;
using static BayesGlm.Tests.Data.Csv;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Data;

public class DateTests
{
    [Theory]
    [InlineData("2020-03-04", "2020-03-04")]
    [InlineData("2020-03-04T10:30:00+02:00", "2020-03-04 08:30")]
    [InlineData("2020-03-04 10:30:00+02", "2020-03-04 08:30")]
    [InlineData("2020-03-04 10:30:00 UTC", "2020-03-04 10:30")]
    [InlineData("04mar2020", "2020-03-04")]
    [InlineData("04MAR2020:10:30:00", "2020-03-04 10:30")]
    [InlineData("4.3.2020", "2020-03-04")]
    [InlineData("4. März 2020", "2020-03-04")]
    [InlineData("4 de marzo de 2020", "2020-03-04")]
    [InlineData("Wednesday, March 4th, 2020", "2020-03-04")]
    [InlineData("2020年3月4日", "2020-03-04")]
    [InlineData("2020-03", "2020-03-01")]
    [InlineData("Mar 2020", "2020-03-01")]
    [InlineData("3/4/2020 1:30 PM|3/14/2020", "2020-03-04 13:30")]
    [InlineData("4/3/2020|14/3/2020", "2020-03-04")]
    public void A_date_that_reads_one_way_is_read(string cells, string expected) =>
        Column(cells).Dates("d")[0].Should().Be(DateTime.Parse(expected, CultureInfo.InvariantCulture));

    [Theory]
    [InlineData("3/4/2020", "d/M/yyyy", "day or the month")]
    [InlineData("03APR20", "ddMMMyy", "no year of four digits")]
    [InlineData("20200403", "yyyyMMdd", "not a date")]
    public void Any_other_asks_for_its_format(string cell, string format, string cause)
    {
        Refused(() => Column(cell).Numbers("d.days"), $"'{cell}' in row 1", cause, "WithDates");
        Column(cell).WithDates("d", format).Dates("d").Should().Equal(new DateTime(2020, 4, 3));
    }

    [Fact]
    public void Mistakes_are_named()
    {
        Refused(() => Column("2020-01-31|2020-02-30").Dates("d"), "'2020-02-30' in row 2");
        Refused(() => Column("13/1/2020|1/13/2020").Dates("d"), "day or the month");
        Refused(() => Column("3/4/2020").WithDates("d", "yyyy-MM-dd"), "'3/4/2020' in row 1", "'yyyy-MM-dd'");
        Refused(() => Column("3-Apr").WithDates("d", "d-MMM"), "no year");
        Refused(() => Column("10:30:00").Dates("d"), "no date");
        Refused(() => Column("3:45").Numbers("d.days"), "03:45:00");
    }

    [Fact]
    public void A_filter_keeps_what_the_other_rows_told_of_the_order() =>
        Column("4/3/2020|14/3/2020|NA").Where(row => row.Date("d")?.Day != 14).Dates("d").Should().Equal(new DateTime(2020, 3, 4), null);

    // In R, as.numeric(as.Date("2020-01-02")) is 18263.
    [Fact]
    public void Every_type_of_date_and_time_gives_days()
    {
        var data = Dataset.FromRecords(
        [
            new
            {
                Day = new DateOnly(2020, 1, 2),
                Moment = new DateTime(2020, 1, 2, 12, 0, 0),
                Zoned = new DateTimeOffset(2020, 1, 2, 12, 0, 0, TimeSpan.FromHours(6)),
                Time = new TimeOnly(18, 0),
                Stay = TimeSpan.FromHours(-36),
                Text = "2020-01-02",
            },
        ]);

        data.ColumnNames.Select(name => data.Numbers(name + ".days")[0]).Should().Equal(18263, 18263.5, 18263.25, 0.75, -1.5, 18263);
    }

    [Fact]
    public void A_fit_on_days_predicts_from_dates_of_any_source_and_after_saving()
    {
        var data = Read("y,visit\n1,2020-01-01\n5,2020-01-03\n9,2020-01-05\n3,NA");
        var fit = Glm.FromFormula("y ~ visit.days", data, Family.Normal()).Fit();
        using var file = new MemoryStream();
        fit.Save(file);
        file.Position = 0;

        fit.Predict(Read("visit\n11 Jan 2020"))[0].Should().BeApproximately(21, 1e-8);
        GlmFit.Load(file).Predict(Dataset.FromRecords([new { visit = new DateOnly(2020, 1, 11) }]))[0].Should().BeApproximately(21, 1e-8);
        fit.CreateScorer<Visit>().Predict(new(VisitDays: 18272)).Should().BeApproximately(21, 1e-8);
    }

    private static Dataset Column(string cells) => Read("d,other\n" + string.Concat(cells.Split('|').Select(cell => $"\"{cell}\",1\n")));

    private sealed record Visit(double VisitDays);
}
