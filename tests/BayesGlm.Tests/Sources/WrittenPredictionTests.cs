namespace BayesGlm.Tests.Sources;

public sealed class WrittenPredictionTests : IDisposable
{
    private static readonly Dataset Data = Streams.MadeUp;

    private static readonly GlmFit Fit = Glm.FromFormula("count ~ x + s(z) + f + (1 | g)", Data, Family.Poisson(), new() { Exposure = "years" }).Fit();

    private static readonly CsvOptions Padded = new() { TextColumns = ["padded"] };

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    public void Dispose() => folder.Delete(recursive: true);

    [Theory]
    [InlineData(1)]
    [InlineData(256)]
    public void Each_row_gets_its_prediction_in_order(int batchRows)
    {
        Dataset written = Written(Fit, Streams.SourceOf(Data.Without("count"), batchRows), "g", "z");

        written.ColumnNames.Should().Equal("g", "z", "prediction");
        written.Texts("g").Should().Equal(Data.Texts("g"));
        written.Numbers("z").Should().Equal(Data.Numbers("z"));
        RequireClose(written.Numbers("prediction"), Fit.Predict(Data));
    }

    [Theory]
    [InlineData("choice")]
    [InlineData("rating")]
    public void Each_category_gets_a_column(string response)
    {
        GlmFit fit = Glm.FromFormula($"{response} ~ x", Data, response is "rating" ? Family.Ordinal() : Family.Multinomial()).Fit();

        Dataset written = Written(fit, Streams.SourceOf(Data));

        written.ColumnNames.Should().Equal(fit.Categories.Select(category => $"probability:{category}"));
        RequireClose([.. written.ColumnNames.SelectMany(written.Numbers)], fit.PredictProbabilities(Data).ToColumnMajorArray());
    }

    [Fact]
    public void A_family_with_parts_gets_its_whole_mean()
    {
        GlmFit fit = Glm.FromFormula("inflated ~ x", Data, Family.Hurdle(Family.Poisson(), "~ z")).Fit();

        RequireClose(Written(fit, Streams.SourceOf(Data)).Numbers("prediction"), fit.Predict(Data));
    }

    [Fact]
    public void Text_stays_text()
    {
        GlmFit fit = Glm.FromFormula("y ~ 0 + offset(x)", Dataset.Empty.With("x", [0.0, 1]).With("y", [1.0, 3]), Family.Normal()).Fit();
        Dataset rows = Dataset.Empty.With("=id", ["=1+1", "a \"b\", c", null]).With("x", [-1.5, double.NaN, 2]);
        using var writer = new StringWriter();

        fit.WritePredictions(Streams.SourceOf(rows), writer, new() { Columns = ["=id"] });

        writer.ToString().Should().Be("\"'=id\",\"prediction\"\n\"'=1+1\",-1.5\n\"a \"\"b\"\", c\",NA\nNA,2\n");
    }

    [Fact]
    public void Files_keep_their_order_and_ids_too_many_to_list_keep_their_spelling()
    {
        int[] rows = [.. Enumerable.Range(0, 70_000)];
        Dataset data = Dataset.Empty
            .With("x", rows.Select(row => row / 1e5))
            .With("name", rows.Select(row => $"P{row}"))
            .With("padded", rows.Select(row => $"{row:D7}"))
            .With("huge", rows.Select(row => $"{9_007_199_254_740_993 + row}"));
        GlmFit fit = Glm.FromFormula("count ~ x", Data, Family.Poisson()).Fit();
        Streams.FilesOf(data, folder.FullName, 3, 3, 66_001);
        var source = DataSource.FromCsv(Path.Join(folder.FullName, "part*.csv"), Padded);

        Dataset written = Written(fit, source, "name", "padded", "huge");

        written.Texts("name").Should().Equal(data.Texts("name"));
        written.Texts("padded").Should().Equal(data.Texts("padded"));
        written.Texts("huge").Should().Equal(data.Texts("huge"));
        RequireClose(written.Numbers("prediction"), fit.Predict(data));
    }

    [Fact]
    public void The_batches_of_files_can_be_predicted_one_by_one() =>
        RequireClose([.. Streams.FilesOf(Data, folder.FullName, 3, 700).Batches().SelectMany(Fit.Predict)], Fit.Predict(Data));

    [Fact]
    public void A_fault_or_a_cancel_leaves_the_old_file()
    {
        string path = Path.Join(folder.FullName, "out.csv");
        File.WriteAllText(path, "old");
        Dataset bad = Data.With("f", Data.Texts("f").Select((level, row) => row == 1400 ? "new" : level));

        Fit.Invoking(fit => fit.WritePredictions(Streams.FilesOf(bad, folder.FullName, 700), path))
            .Should().Throw<GlmException>().WithMessage("*row 701 of '*part1.csv'*");
        Fit.Invoking(fit => fit.WritePredictions(Streams.SourceOf(Data), path, null, new(canceled: true))).Should().Throw<OperationCanceledException>();

        File.ReadAllText(path).Should().Be("old");
        folder.GetFiles().Select(file => file.Name).Should().BeEquivalentTo("out.csv", "part0.csv", "part1.csv");
    }

    [Fact]
    public void A_file_of_the_source_is_not_replaced()
    {
        DataSource source = Streams.FilesOf(Data, folder.FullName, 700);
        string path = Path.Join(folder.FullName, ".", "part1.csv");
        string before = File.ReadAllText(path);

        Fit.Invoking(fit => fit.WritePredictions(source, path)).Should().Throw<GlmException>().WithMessage("*one of the source's files*");

        File.ReadAllText(path).Should().Be(before);
    }

    [Theory]
    [InlineData("yeras", "*'yeras'*")]
    [InlineData("prediction", "*two columns named 'prediction'*")]
    [InlineData(null, "*null*")]
    public void A_bad_column_is_refused(string? column, string message) =>
        FluentActions.Invoking(() => Written(Fit, Streams.SourceOf(Data), column!)).Should().Throw<GlmException>().WithMessage(message);

    private static void RequireClose(double[] actual, double[] expected) =>
        actual.Should().Equal(expected, (found, known) => found.Equals(known) || Math.Abs(found - known) <= 1e-12 * known);

    private Dataset Written(GlmFit fit, DataSource source, params string[] columns)
    {
        string path = Path.Join(folder.FullName, "out.csv");
        fit.WritePredictions(source, path, new() { Columns = columns });
        return Dataset.ReadCsv(path, columns.Contains("padded") ? Padded : null);
    }
}
