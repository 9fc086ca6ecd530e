using static BayesGlm.Tests.Data.Csv;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Data;

public class TotalsTests
{
    private const string Head = "g,x,y\n", Parts = "a,1.5,10\nb,2,14\nc,3,19\nd,4,30\n";
    private const string BySex = "land,sex,y\nA,F,10\nA,M,14\nA,Total,24\nB,F,19\nB,M,30\nB,Total,49\n";

    [Theory]
    [InlineData(Parts + "Итого,10.5,73")]
    [InlineData(Parts + "合計,,73")]
    [InlineData(Parts + "Total (4 sites),2.6,73")]
    [InlineData(Parts + "All,2.625,73")]
    [InlineData(Parts + "Sum:,-,73")]
    [InlineData(Parts + "Total,10.5,73\nGemiddelde,2.6,18.25\nn,4,4\nas of May,,")]
    [InlineData(Parts + "Mean,2.63,18.3\nSD,1.11,8.66\nMin,1.5,10\nMax,4,30")]
    [InlineData(Parts + "Average,2.625,18.25\nTotal,10.5,73")]
    [InlineData(Parts + "\n,10.5,73")]
    [InlineData("All sites,10.5,73\n" + Parts)]
    [InlineData(",10.5,73\n" + Parts)]
    [InlineData("a,1.5,10\nb,2,14\nTotal,10.5,73\nc,3,19\nd,4,30")]
    [InlineData("Total east,3.5,24\na,1.5,10\nb,2,14\nTotal west,7,49\nc,3,19\nd,4,30")]
    [InlineData("a,1.5,10\na Total,1.5,10\nb,2,14\nc,3,19\nd,4,30\nrest Total,9,63\nGrand Total,10.5,73")]
    public void Rows_that_are_proved_to_be_summaries_are_left_out(string rows)
    {
        var data = Read(Head + rows);

        data.Describe().Should().Be("g:a|b|c|d x=1.5|2|3|4 y=10|14|19|30");
        data.Warnings("y ~ x").Should().ContainSingle().Which.Should().Contain("left out").And.Contain("KeepTotals");
    }

    [Theory]
    [InlineData("arm,a,b,hits,y\nnone,0,0,10,90\nA,1,0,20,80\nB,0,1,25,75\nall,1,1,70,30")]
    [InlineData("id,disease,y\n1,AML,10\n2,CML,20\n3,ALL,45")]
    [InlineData("id,disease,y\n1,AML,10\n2,CML,20\n3,ALL,17")]
    [InlineData("x,y\n1,1\n2,2\n3,3")]
    [InlineData("x,y\n1,1\n2,2\n4,4\n8,8\n16,16")]
    [InlineData("g,y\nPoor,1\nGood,3\nAverage,2")]
    [InlineData("g,x,y\nAnn,1,5\nBob,3,2\nCy,2,4\nMax,3,5")]
    [InlineData("g,y\nTotal hip,3\nTotal knee,1\nPartial,2\nTotal hip,4\nPartial,9")]
    [InlineData("g,x,y\na,1,5\nb,3,2\nc,2,4\n\nd,7,1\ne,2,2")]
    public void Rows_that_only_look_like_summaries_are_data(string text)
    {
        var data = Read(text);

        data.RowCount.Should().Be(text.Split('\n', StringSplitOptions.RemoveEmptyEntries).Length - 1);
        data.Warnings("y ~ 1").Should().BeEmpty();
    }

    [Theory]
    [InlineData("arm,dose,y\nA,10,20\nB,20,25\nall,30,70")]
    [InlineData("id,hip,y\n1,none,10\n2,partial,20\n3,total,45")]
    [InlineData("g,y\na,10\nb,20\nTotal,70")]
    [InlineData("id,disease,y\n1,AML,10\n2,CML,20\n3,ALL,30")]
    public void A_row_that_may_be_a_total_is_kept_with_a_warning_until_it_is_gone(string text)
    {
        var data = Read(text);

        data.RowCount.Should().Be(3);
        data.Warnings("y ~ 1").Should().ContainSingle().Which.Should().Contain("Row 3").And.Contain("kept as data");
        data.Where(row => row.Index < 2).Warnings("y ~ 1").Should().BeEmpty();
        data.With("z", [1, 2, double.NaN]).Warnings("y ~ 0 + z").Should().BeEmpty();
    }

    [Theory]
    [InlineData(Head + Parts + "Suomi,10.5,73", "Row 5 ('Suomi')", 4)]
    [InlineData(Head + "World,10.5,73\n" + Parts, "Row 1 ('World')", 4)]
    [InlineData("x,y\n1.5,10\n2,14\n3,19\n6.5,43", "Row 4", 3)]
    [InlineData(Head + Parts + "Total,10.5,73\nShare,7,99", "Row 6 ('Share')", 4)]
    [InlineData(Head + Parts + "\nKeskiarvo,2.625,18.25", "Row 5 ('Keskiarvo')", 4)]
    [InlineData(Head + Parts + "Среднее,2.625,18.25", "Row 5 ('Среднее')", 4)]
    [InlineData(Head + "a,1.5,10\nb,2,14\nWorld,10.5,73\nc,3,19\nd,4,30", "Row 3 ('World')", 4)]
    [InlineData("land,town,y\nA,,24\nA,p,10\nA,q,14\nB,,49\nB,r,19\nB,s,30", "Row 1 ('A'), row 4 ('B')", 4)]
    [InlineData("land,town,y\nA,p,10\nA,q,14\nA,,24\nB,r,19\nB,s,30\nB,,49\n,,73", "Row 3 ('A'), row 6 ('B')", 4)]
    [InlineData(BySex, "Row 3 ('Total'), row 6 ('Total')", 4)]
    public void Rows_in_doubt_are_refused_until_an_option_settles_them(string text, string rows, int dataRows)
    {
        Refused(() => Read(text).With("z", Read(text).Numbers("y")).Warnings("z ~ 1"), rows, "KeepTotals");
        Read(text, new() { KeepTotals = false }).RowCount.Should().Be(dataRows);
        Read(text, new() { KeepTotals = true }).Warnings("y ~ 1").Should().BeEmpty();
    }

    [Theory]
    [InlineData("Median,2.5,16.5")]
    [InlineData("Min,1.5,10\nMax,4,30")]
    public void Order_statistics_below_a_table_are_named_in_a_warning(string footer) =>
        Read(Head + Parts + footer).Warnings("y ~ x").Should().ContainSingle().Which.Should().Contain("Row 5").And.Contain("kept as data");

    [Fact]
    public void Random_tables_with_missing_labels_are_not_refused()
    {
        var random = new Random(5);
        for (int trial = 0; trial < 500; trial++)
        {
            string Line(int row) => $"{(random.Next(4) == 0 ? "" : $"r{row}")},{random.Next(30)},{random.Next(30)}";
            string text = Head + string.Join('\n', Enumerable.Range(0, random.Next(6, 20)).Select(Line));

            Read(text).Record.Objection.Should().BeNull(text);
        }
    }

    [Fact]
    public void A_program_may_pick_out_either_the_totals_or_their_parts()
    {
        var data = Read(BySex);
        var fit = Glm.FromFormula("y ~ 1", data.Where(row => row.Text("sex") == "Total"), Family.Normal()).Fit();

        fit.Predict(data).Should().AllSatisfy(mean => mean.Should().BeApproximately(36.5, 1e-10));
        data.Where(row => row.Text("sex") != "Total").Warnings("y ~ sex").Should().BeEmpty();
        Refused(() => data.Where(row => row.Text("land") == "B").Warnings("y ~ 1"), "totals");
    }

    [Fact]
    public void Random_tables_of_small_counts_never_lose_a_row_and_seldom_warn()
    {
        var random = new Random(4);
        int noted = 0;
        for (int trial = 0; trial < 1_000; trial++)
        {
            int rows = random.Next(3, 12), columns = random.Next(1, 4), most = random.Next(2, 30);
            string Line(int row) => $"r{row}," + string.Join(',', Enumerable.Range(0, columns).Select(_ => random.Next(most)));
            var data = Read("g,x,y,z"[..((2 * columns) + 1)] + "\n" + string.Join('\n', Enumerable.Range(0, rows).Select(Line)));

            data.RowCount.Should().Be(rows);
            data.Record.Objection.Should().BeNull();
            noted += data.Notes.Count;
        }

        noted.Should().BeLessThan(10);
    }
}
