namespace BayesGlm.Tests.Sources;

public class StreamedBootstrapTests
{
    /// <summary>More rows in use than are listed, even where a quarter have no weight.</summary>
    private static readonly Dataset Long = Streams.Simulate(6000);

    public static TheoryData<string> Names => [.. Cases.Keys];

    private static Dictionary<string, Case> Cases => new()
    {
        ["normal"] = new("level ~ x + f", Family.Normal()) { Options = new() { Weights = Weights.Precision("w") } },
        ["logistic"] = new("yes ~ x + z + f", Family.Binomial()) { BatchRows = 37 },
        ["frequencies"] = new("count ~ x", Family.Poisson()) { Options = new() { Weights = Weights.Frequency("w"), Exposure = "years" } },
        ["size"] = new("count ~ x + f", Family.NegativeBinomial()),
        ["gamma"] = new("amount ~ x", Family.Gamma()),
        ["tweedie"] = new("loss ~ x", Family.Tweedie(1.5)),
        ["beta"] = new("share ~ x + z", Family.Beta()),
        ["inflated"] = new("inflated ~ x", Family.ZeroInflated(Family.Poisson(), "~ z")) { Draws = 3 },
        ["ordinal"] = new("rating ~ x", Family.Ordinal()),
        ["multinomial"] = new("choice ~ x", Family.Multinomial()),
        ["rows"] = Trials(BootstrapUnit.Row),
        ["trials"] = Trials(BootstrapUnit.Trial) with { Options = new() { Weights = Weights.Sampling("w"), Strata = "h" } },
        ["trials within rows"] = Trials(BootstrapUnit.TrialWithinRow),
        ["few trials within rows"] = Trials(BootstrapUnit.TrialWithinRow) with { Data = Streams.MadeUp },
        ["strata"] = Survey(null) with { Options = new() { Weights = Weights.Sampling("w"), Strata = "f" } },
        ["clusters"] = Survey(null),
        ["two stages"] = Survey(ClusterScheme.TwoStage),
        ["within clusters"] = Survey(ClusterScheme.Within),
        ["few rows"] = Survey(ClusterScheme.TwoStage) with { Data = Streams.MadeUp },
        ["ties"] = new("count ~ f", Family.Poisson()) { Options = new() { Strata = "h" } },
        ["tied trials"] = Trials(BootstrapUnit.Trial) with { Formula = "cbind(successes, failures) ~ f + h" },
        ["normal prior"] = new("count ~ x + f", Family.Poisson()) { Prior = Prior.Normal(0, 0.1) },
        ["Jeffreys"] = new("yes ~ x", Family.Binomial()) { Prior = Prior.Jeffreys, Draws = 3 },
        ["smooth"] = new("count ~ x + s(z)", Family.Poisson()),
        ["groups"] = new("level ~ x + (1 + x | g)", Family.Normal()) { Data = Streams.MadeUp, Draws = 3 },
        ["nested groups"] = new("count ~ x + (1 | h/g)", Family.Poisson()) { Data = Streams.MadeUp, Draws = 2, Options = new() { Weights = Weights.Frequency("w") } },
    };

    [Theory]
    [MemberData(nameof(Names))]
    public void A_seed_gives_the_draws_that_it_gives_in_memory(string name) => DrawBothWays(Cases[name]);

    [Theory]
    [InlineData("trials")]
    [InlineData("two stages")]
    [InlineData("ties")]
    public void The_split_into_files_changes_nothing(string name)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        DrawBothWays(Cases[name] with { Source = Streams.FilesOf(Long, folder.FullName, 2, 2, 3777) });
        folder.Delete(recursive: true);
    }

    [Fact]
    public void Draws_at_the_limit_of_a_part_are_counted()
    {
        var model = new Case("successes ~ x", Family.ZeroInflated(Family.Poisson(), "~ 1")) { Data = Streams.MadeUp, Draws = 2 };

        DrawBothWays(model, coefficients: 2).Warnings.Should().ContainMatch("In 2 of 2 draws the maximum is a limit*");
    }

    [Fact]
    public void Threads_and_the_number_of_draws_change_no_bit()
    {
        Glm model = Cases["strata"].Streamed();

        Posterior few = model.Bootstrap(new() { Draws = 3, Seed = 1, Threads = 1 }), more = model.Bootstrap(new() { Draws = 20, Seed = 1, Threads = 4 });

        more.Coefficients[1].Draws.Take(3).Should().Equal(few.Coefficients[1].Draws);
    }

    [Fact]
    public void Many_draws_share_each_pass_and_have_the_spread_of_a_mean()
    {
        int passes = 0;
        List<double> shares = [];
        DataSource source = Streams.SourceOf(Long).With(new() { Progress = new Told<SourceProgress>(progress => passes = progress.Passes) });
        double[] y = Long.Numbers("level");
        double mean = y.Average(), variance = y.Sum(value => Math.Pow(value - mean, 2)) / y.Length / (y.Length + 1);

        Marginal draws = Streams.Streamed("level ~ 1", source, Family.Normal())
            .Bootstrap(new() { Draws = 2000, Seed = 1, Progress = new Told<double>(shares.Add) }).Coefficients[0];

        draws.Mean.Should().BeApproximately(mean, 4 * Math.Sqrt(variance / 2000));
        (draws.StandardDeviation / Math.Sqrt(variance)).Should().BeApproximately(1, 4 / Math.Sqrt(4000));
        passes.Should().BeInRange(16, 100);
        shares.Should().BeInAscendingOrder().And.HaveCountGreaterThan(10).And.EndWith(1);
    }

    [Fact]
    public void A_cancel_stops_the_draws_and_leaves_no_file()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        using var stop = new CancellationTokenSource();
        Glm model = Streams.Streamed("yes ~ x", Streams.SourceOf(Long).With(new() { TemporaryFolder = folder.FullName }), Family.Binomial());

        model.Invoking(each => each.Bootstrap(new() { Progress = new Told<double>(_ => stop.Cancel()) }, stop.Token))
            .Should().Throw<OperationCanceledException>();

        folder.GetFiles().Should().BeEmpty();
        folder.Delete();
    }

    [Fact]
    public void What_cannot_stream_is_refused_before_a_row_is_read()
    {
        var unread = DataSource.FromBatches(() => throw new InvalidOperationException("The source was read."));
        Glm plain = Glm.FromSource("yes ~ f", unread, Family.Binomial()), grouped = Glm.FromSource("yes ~ (1 | g)", unread, Family.Binomial());

        plain.WithPrior(Prior.Reference).Invoking(model => model.Bootstrap()).Should().Throw<GlmException>().WithMessage("*conjugate prior*Prior.Jeffreys*");
        plain.Invoking(model => model.Bootstrap(new() { Draws = 1 })).Should().Throw<GlmException>().WithMessage("*Draws*");
        grouped.Invoking(model => model.Bootstrap(new() { ClusterScheme = ClusterScheme.TwoStage }))
            .Should().Throw<GlmException>().WithMessage("*TwoStage with group effects*ClusterScheme.Whole*");
    }

    [Fact]
    public void Faults_in_the_rows_are_reported_where_they_lie()
    {
        Dataset data = Streams.MadeUp;
        Dataset unlabelled = data.With("g", data.Texts("g").Select((label, row) => row == 1234 ? null : label));
        Dataset grouped = data.With("no", [.. data.Numbers("yes").Select((yes, row) => row == 1300 ? 4 - yes : 1 - yes)]);
        Dataset separated = data.With("yes", [.. data.Numbers("yes").Select((yes, row) => row >= 1470 ? 0 : yes)]);
        Action Drawing(string formula, Dataset rows, ModelOptions? options = null) =>
            () => Streams.Streamed(formula, Streams.SourceOf(rows), Family.Binomial(), options).Bootstrap();

        Drawing("yes ~ x", unlabelled, new() { Clusters = "g" }).Should().Throw<GlmException>().WithMessage("*'g' is missing in row 1235 of the batches*");
        Drawing("cbind(yes, no) ~ x", grouped).Should().Throw<GlmException>().WithMessage("*row 1301 of the batches holds 4 trials*");
        Drawing("yes ~ f", separated).Should().Throw<SeparationException>();
    }

    private static Case Trials(BootstrapUnit unit) => new("cbind(successes, failures) ~ x", Family.Binomial()) { Unit = unit };

    private static Case Survey(ClusterScheme? scheme) => new("level ~ x", Family.Normal())
    {
        Options = new() { Weights = Weights.Sampling("w"), Clusters = "g", Strata = "h" },
        Scheme = scheme,
    };

    private static Posterior DrawBothWays(Case model, int coefficients = int.MaxValue)
    {
        var options = new BootstrapOptions { Draws = model.Draws, Seed = 5, Unit = model.Unit, ClusterScheme = model.Scheme };
        Posterior expected = Glm.FromFormula(model.Formula, model.Data, model.Family, model.Options).WithPrior(model.Prior).Bootstrap(options);

        Posterior actual = model.Streamed().Bootstrap(options);

        static IEnumerable<Marginal> All(Posterior draws) => draws.Marginals.Concat(draws.Groups.SelectMany(group => group.Effects));
        actual.State.Heading.Should().Equal(expected.State.Heading);
        actual.Warnings.Should().Equal(expected.Warnings);
        All(actual).Select(each => each.Name).Should().Equal(All(expected).Select(each => each.Name));
        foreach ((Marginal found, Marginal known) in All(actual).Zip(All(expected)).Take(coefficients))
        {
            found.Draws.Should().Equal(known.Draws, (one, other) => Math.Abs(one - other) <= 1e-8 * Math.Max(1, Math.Abs(other)), known.Name);
        }

        return actual;
    }

    private sealed record Case(string Formula, Family Family)
    {
        public Dataset Data { get; init; } = Long;

        public ModelOptions? Options { get; init; }

        public Prior? Prior { get; init; }

        public BootstrapUnit? Unit { get; init; }

        public ClusterScheme? Scheme { get; init; }

        public int Draws { get; init; } = 10;

        public int BatchRows { get; init; } = 1000;

        public DataSource? Source { get; init; }

        public Glm Streamed() => Streams.Streamed(Formula, Source ?? Streams.SourceOf(Data, BatchRows), Family, Options).WithPrior(Prior);
    }

    /// <summary>Unlike <see cref="Progress{T}"/>, it is told at once.</summary>
    private sealed class Told<T>(Action<T> tell) : IProgress<T>
    {
        public void Report(T value) => tell(value);
    }
}
