using System.IO.Compression;
using ParquetSharp;

namespace BayesGlm.Orleans.Tests;

[Collection(nameof(SharedSilos))]
public class SourceTests(TestSilos silos)
{
    private static readonly Dataset Rows = MadeUp.Rows(800);

    [Theory]
    [InlineData(1)]
    [InlineData(8)]
    public void A_fit_on_the_silos_has_the_bits_of_a_local_one(int files)
    {
        var source = DataSource.FromCsv(MadeUp.WriteParts(Rows, silos.NewFolder(), files));
        Glm Model(DataSource rows) => Loopback.Streamed("claims ~ zone + s(z, k = 5) + x", rows, Family.Poisson(), new() { Exposure = "years" });

        Model(source.Distribute(silos.Client)).Fit().Saved().Should().Be(Model(source).Fit().Saved());
    }

    [Fact]
    public void So_have_a_bootstrap_and_what_follows_a_fit_on_more_rows_than_a_sample()
    {
        Dataset rows = MadeUp.Rows(21_000).Without("z", "school", "y", "ill", "visits", "some", "cost", "loss", "share", "grade");
        var source = DataSource.FromCsv(MadeUp.WriteParts(rows, silos.NewFolder(), 4));
        string Results(DataSource each)
        {
            var model = Glm.FromSource("claims ~ x", each, Family.Poisson(), new() { Exposure = "years" });
            GlmFit fit = model.Fit();
            Assessment assessment = fit.Assess(each);
            return model.Bootstrap(new() { Draws = 6, Seed = 1 }).Saved() + fit.WithSandwich(each, SandwichKind.HC3).Saved()
                + $"{assessment} {assessment.Deviance:R} {assessment.Gini:R}";
        }

        Results(source.Distribute(silos.Client)).Should().Be(Results(source));
    }

    [Fact]
    public void A_level_that_the_fit_did_not_see_arrives_as_such()
    {
        GlmFit fit = Glm.FromFormula("y ~ zone", Rows.Where(row => row.Text("zone") != "zoneC"), Family.Normal()).Fit();
        DataSource source = DataSource.FromCsv(MadeUp.WriteParts(Rows, silos.NewFolder(), 2)).Distribute(silos.Client);

        var fault = fit.Invoking(each => each.WritePredictions(source, TextWriter.Null)).Should().Throw<UnseenLevelException>().WithMessage("*'part-00.csv'*").Which;

        (fault.Column, fault.Level).Should().Be(("zone", "zoneC"));
    }

    [Fact]
    public void Partitions_are_spread_by_threads_reported_in_order_and_freed()
    {
        TestSilos.Until(() => silos.Held.Sum() == 0);
        List<SourceProgress> reports = [];
        int[] held = [];
        var progress = new OnReport<SourceProgress>(report =>
        {
            reports.Add(report);
            held = silos.Held;
        });
        DataSource source = DataSource.FromCsv(MadeUp.WriteParts(Rows, silos.NewFolder(), 8)).Distribute(silos.Client)
            .With(new() { Progress = progress, TemporaryFolder = Path.Combine(silos.Root, "not there") });

        Loopback.Streamed("y ~ x", source, Family.Normal()).Fit();

        held.Should().Equal(silos.Workshops.Select(workshop => 2 * workshop.Threads));
        reports.Take(8).Select(report => report.RowsRead).Should().Equal(100, 200, 300, 400, 500, 600, 700, 800);
        reports[^1].Passes.Should().BePositive();
        TestSilos.Until(() => silos.Workshops.All(workshop => workshop.Benches.Count == 0));
    }

    [Fact]
    public void The_options_of_the_files_go_with_them()
    {
        string folder = silos.NewFolder();
        foreach (string name in new[] { "a.csv.gz", "b.csv.gz" })
        {
            using var file = new GZipStream(File.Create(Path.Combine(folder, name)), CompressionLevel.Fastest);
            file.Write(System.Text.Encoding.Latin1.GetBytes("ort|y\nKöln|1,5\nKöln|2,5\nGraz|4\nGraz|fehlt\nGraz|6\n"));
        }

        CsvOptions options = new() { Separator = '|', DecimalMark = ',', Encoding = System.Text.Encoding.Latin1, MissingValues = ["fehlt"] };
        DataSource source = DataSource.FromCsv(Path.Combine(folder, "*.gz"), options).Distribute(silos.Client);

        Glm.FromSource("y ~ ort", source, Family.Normal()).Fit().Coefficients["ortKöln"].Estimate.Should().BeApproximately(-3, 1e-12);
    }

    [Fact]
    public void Silos_read_Parquet()
    {
        string folder = silos.NewFolder();
        foreach ((string name, double[] values) in new[] { ("a", new[] { 1.0, 2 }), ("b", [6]) })
        {
            using var file = new ParquetFileWriter(Path.Combine(folder, name + ".parquet"), [new Column<double>("y")]);
            using LogicalColumnWriter<double> column = file.AppendRowGroup().NextColumn().LogicalWriter<double>();
            column.WriteBatch(values);
            file.Close();
        }

        DataSource source = ParquetData.Source(Path.Combine(folder, "*.parquet")).Distribute(silos.Client);

        Glm.FromSource("y ~ 1", source, Family.Normal()).Fit().Coefficients[0].Estimate.Should().BeApproximately(3, 1e-12);
    }

    [Fact]
    public void A_fault_on_a_silo_is_the_one_that_this_process_would_throw()
    {
        string folder = silos.NewFolder();
        var source = DataSource.FromCsv(MadeUp.WriteParts(Rows.With("claims", Rows.Numbers("claims").Select((y, row) => row is 350 or 790 ? -1 : y)), folder, 8));
        string Fault(DataSource rows) =>
            Loopback.Streamed("claims ~ x", rows, Family.Poisson()).Invoking(model => model.Fit()).Should().ThrowExactly<GlmException>().Which.Message;

        Fault(source.Distribute(silos.Client)).Should().Contain("row 51 of 'part-03.csv'").And.Be(Fault(source));

        File.WriteAllText(Path.Combine(folder, "part-05.csv"), "claims,other\n1,2\n");
        Fault(source.Distribute(silos.Client)).Should().Contain("part-05.csv").And.Be(Fault(source));
        TestSilos.Until(() => silos.Held.Sum() == 0);
    }

    [Fact]
    public void What_cannot_be_distributed_says_so()
    {
        DataSource.FromBatches(() => [Rows]).Invoking(source => source.Distribute(silos.Client))
            .Should().Throw<GlmException>().WithMessage("A query or your own batches cannot be distributed*CSV or Parquet*");
        Glm.FromSource("y ~ x", DataSource.FromCsv("a.csv"), Family.Normal()).Invoking(model => model.Distribute(silos.Client))
            .Should().Throw<GlmException>().WithMessage("*distribute that*");
    }
}
