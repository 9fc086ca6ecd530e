using System.Text;
using static BayesGlm.Tests.Data.Csv;
using static BayesGlm.Tests.Fits;

namespace BayesGlm.Tests.Data;

public class CsvGuessTests
{
    [Theory]
    [InlineData("x,g\n1.5,a\n2,b\n(2 Zeilen betroffen)\n\nCompletion time: 2024-03-01T10:00:00", "a footer")]
    [InlineData("x;g\n1,5;a\n2;b\n\n2 rows selected.", "a footer")]
    [InlineData("x,g\n1.5,a\n2,b\nSource: registry, 2020, provisional", "a footer")]
    [InlineData(" x   | g\n-----+---\n 1.5 | a\n   2 | b\n(2 rows)", "a ruled line")]
    [InlineData("| x | g |\n|---|:-:|\n| 1.5 | a |\n| 2 | b |", "a ruled line")]
    [InlineData("x,g\n1.5,a\n# checked, twice\n2,b\n#3,c", "a comment")]
    [InlineData("## a; b; c\n# d; e; f\n# g; h; i\n# j; k; l\nx,g\n1.5,a\n2,b", "header")]
    [InlineData("x,g\n1.5,a\nx,g\n2,b", "a repeat of the header")]
    [InlineData("\"x\" \"g\"\n\"1\" 1,5 \"a\"\n\"2\" 2,0 \"b\"", "names the rows")]
    [InlineData("x,g\nMazda RX4,1.5,a\nValiant,2,b", "names the rows")]
    [InlineData("Unnamed: 0.1,Unnamed: 0,x,g\n0,4,1.5,a\n1,9,2,b", "names the rows")]
    public void What_is_no_part_of_the_table_is_skipped_and_noted(string text, string note)
    {
        var data = Read(text);

        data.Describe().Should().Be("x=1.5|2 g:a|b");
        data.Notes.Should().Contain(each => each.Contains(note));
    }

    [Theory]
    [InlineData("cola,colb,colc,cold\na;b,\"two\nlines\",a;b,-107.45", "cola:a;b colb:two\nlines colc:a;b cold=-107.45")]
    [InlineData("a,b\nu|v,\"p|q\nr|s\nt|u\"", "a:u|v b:p|q\nr|s\nt|u")]
    [InlineData("x;g;note\n1,5;a;ok\n2,5;b\n3,5;a\n4,5;b", "x=1.5|2.5|3.5|4.5 g:a|b|a|b note:ok|NA|NA|NA")]
    [InlineData("y x\n1 2\n2 4.5", "y=1|2 x=2|4.5")]
    [InlineData("net income\n1 234\n2 345", "net income=1234|2345")]
    [InlineData("n\n1\n2\n(2 rows)", "n=1|2")]
    [InlineData("colour,n\n#FF0000,1\n#00FF00,2", "colour:#FF0000|#00FF00 n=1|2")]
    [InlineData("item,n\na,1\n# 2,2\nb,5", "item:a|# 2|b n=1|2|5")]
    [InlineData("film,n\nAlien,1\nStar Wars: Andor,\nUp,5\nWest Side,", "film:Alien|Star Wars: Andor|Up|West Side n=1|NA|5|NA")]
    [InlineData("g,n\n\"say \\\"hi\\\", then\",1\n\"C:\\\",2\n\"5\\\"\",5", "g:say \"hi\", then|C:\\|5\" n=1|2|5")]
    [InlineData("PAR1,PAR2\n1,2", "PAR1=1 PAR2=2")]
    [InlineData("kind,n\n.c,1\n.h,2", "kind:.c|.h n=1|2")]
    [InlineData("mark;n\n.;1\n!;2\n?;5", "mark:.|!|? n=1|2|5")]
    [InlineData("g,n\nmale,1\nNull,2\nfemale,._", "g:male|NA|female n=1|2|NA")]
    [InlineData("g\nSet 10\nSet 11", "g:Set 10|Set 11")]
    [InlineData("season\n2009-10\n2010-11", "season:2009-10|2010-11")]
    [InlineData("g\n5%\n10%\nplacebo\n5%", "g:5%|10%|placebo|5%")]
    [InlineData("g\n$0-$10\n$10-$20\n$20+", "g:$0-$10|$10-$20|$20+")]
    public void Tables_that_resemble_something_else_are_read_as_meant(string text, string expected) => Read(text).Describe().Should().Be(expected);

    [Theory]
    [InlineData("x;n\n1.200,50 €;1\n-3 €;2", "x=1200.5|-3")]
    [InlineData("x,n\n\"$1,200\",1\n-$5,2\n($7),5", "x=1200|-5|-7")]
    [InlineData("x;n\n12,5 %;1\n0;2", "x=12.5|0")]
    [InlineData("x,n\n100円,1\nNA,2", "x=100|NA")]
    public void Amounts_are_numbers(string text, string expected) => Read(text).Values("x").Should().Be(expected);

    [Fact]
    public void Amounts_keep_their_text_as_levels() =>
        Read("x\n10%\n5%\n0%").WithReference("x", "5%").Levels("x").Should().Equal("5%", "0%", "10%");

    [Theory]
    [InlineData("x\n5%\n0.1\n7%", "'0.1' in row 2")]
    [InlineData("x\n$5\n€6\n$7", "'€6' in row 2")]
    [InlineData("x\ty\n52,000\t1,2\n48,500\t3,1", "DecimalMark")]
    [InlineData("x,y\n\"1,3\",0.5\n2,1.5", "list of answers")]
    [InlineData("x\na\n#¿NOMBRE?\nb", "spreadsheet's error")]
    [InlineData("x\nTRY 10.50\nTRY 11.25\nTRY 12.00\nTRY 19.99", "units")]
    public void A_column_with_two_readings_is_refused(string text, string cause) => Refused(() => Read(text).Column("x"), cause);

    [Theory]
    [InlineData("id,name,x\n1,Lee, Ann,2.5\n2,Ray, Bob,3.5")]
    [InlineData("id,pay,x\n1,12,500,2.5\n2,13,250,3.5")]
    public void A_cell_that_a_comma_divides_does_not_pass_for_row_names(string text) => Refused(() => Read(text), "Line 2", "quotation marks");

    [Theory]
    [InlineData("id,x\n\nA,?\nB,2.5\nC,3\nD,4", "id", "x")]
    [InlineData("t,mass\n\n[s],[kg]\n1,2.5\n2,3", "t", "mass")]
    [InlineData("By,Ann\n\ncount,years\n1,2.5\n2,3", "count", "years")]
    public void An_empty_line_does_not_move_the_header(string text, params string[] names) => Read(text).ColumnNames.Should().Equal(names);

    [Theory]
    [InlineData(1251, "Москва")]
    [InlineData(1253, "Αθήνα")]
    [InlineData(932, "東京")]
    [InlineData(936, "北京")]
    [InlineData(949, "서울")]
    [InlineData(1250, "Wrocław")]
    public void Text_in_another_code_page_is_refused_and_the_other_columns_read(int codePage, string city)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage)!;
        byte[] bytes = encoding.GetBytes($"y,city\n1,{city}\n");
        var data = Dataset.ReadCsv(new MemoryStream(bytes));

        data.Numbers("y").Should().Equal(1);
        Refused(() => data.Texts("city"), "CsvOptions.Encoding");
        Dataset.ReadCsv(new MemoryStream(bytes), new() { Encoding = encoding }).Texts("city").Should().Equal(city);
    }

    [Theory]
    [InlineData("Þórður")]
    [InlineData("Conceição")]
    [InlineData("“CAFÉ”")]
    [InlineData("JOSÉ’S")]
    [InlineData("€€€")]
    [InlineData("¿qué?")]
    public void Western_text_reads_as_Windows_1252(string word) =>
        Dataset.ReadCsv(new MemoryStream(CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetBytes($"g,y\n{word},1\né,2\n"))).Texts("g")[0].Should().Be(word);

    [Fact]
    public void Unknown_binary_files_and_markup_are_refused()
    {
        byte[] noise = new byte[2_000];
        new Random(1).NextBytes(noise);

        Refused(() => Dataset.ReadCsv(new MemoryStream(noise)), "binary");
        Refused(() => Read("<!DOCTYPE html>\n<html>Not found</html>"), "HTML");
        Refused(() => Read("{\"y\": 1, \"x\": 2}\n{\"y\": 2, \"x\": 3}"), "JSON");
    }
}
