using BayesGlm.Clients;
using BayesGlm.Data.Streaming;
using BayesGlm.Numerics;
using BayesGlm.Silos;

namespace BayesGlm.Orleans.Tests;

/// <summary>Each test has a cluster of its own, which it may damage.</summary>
public class FaultTests
{
    private static readonly Dataset Rows = MadeUp.Rows(800);

    [Fact]
    public void A_silo_that_is_lost_in_mid_pass_changes_nothing()
    {
        // A call that was under way is given up only at the timeout.
        using var silos = new TestSilos(3, timeoutSeconds: 3);
        var source = DataSource.FromCsv(MadeUp.WriteParts(Rows, silos.NewFolder(), 8));
        int[] heldAtEnd = [];
        Task? killing = null;
        var progress = new OnReport<SourceProgress>(report =>
        {
            killing ??= report.Passes == 5 ? InMidPass(silos, silo: 1, () => silos.Kill(1)) : null;
            heldAtEnd = silos.Held;
        });

        GlmFit fit = Model(source.With(new() { Progress = progress }).Distribute(silos.Client)).Fit();

        fit.Saved().Should().Be(Model(source).Fit().Saved());
        heldAtEnd.Should().HaveCount(2).And.Match(held => held.Sum() == 8);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_file_that_must_be_read_again_must_not_have_changed(bool keepsLength)
    {
        using var silos = new TestSilos(2);
        string folder = silos.NewFolder();
        DataSource source = DataSource.FromCsv(MadeUp.WriteParts(Rows, folder, 2)).Distribute(silos.Client);
        using SourceReading reading = source.Open(new(null, []), Execution.Default);
        foreach (string file in Directory.GetFiles(folder))
        {
            string text = File.ReadAllText(file);
            File.WriteAllText(file, keepsLength ? text.Replace(",0.5", ",0.6") : text + text.Split('\n')[1]);
        }

        reading.Take([0, 799], Execution.Default).Numbers("z").Should().Equal(Rows.Numbers("z")[0], Rows.Numbers("z")[799]);
        silos.Stop(1);

        reading.Invoking(each => each.Take([0, 799], Execution.Default)).Should().Throw<GlmException>().WithMessage("The rows of 'part-0?.csv' changed*");
    }

    [Fact]
    public void A_silo_that_joins_takes_a_share()
    {
        using var silos = new TestSilos(1);
        var source = DataSource.FromCsv(MadeUp.WriteParts(Rows, silos.NewFolder(), 8));
        int[] heldAtEnd = [];
        var progress = new OnReport<SourceProgress>(report =>
        {
            if (report.Passes == 3)
            {
                silos.Join();
                Thread.Sleep(Cluster.CensusInterval);
            }

            heldAtEnd = silos.Held;
        });

        GlmFit fit = Model(source.With(new() { Progress = progress }).Distribute(silos.Client)).Fit();

        fit.Saved().Should().Be(Model(source).Fit().Saved());
        heldAtEnd.Should().Equal(4, 4);
    }

    [Fact]
    public void Draws_outlive_a_silo_and_use_a_new_one()
    {
        using var silos = new TestSilos(2, timeoutSeconds: 3);
        var model = Glm.FromFormula("claims ~ x + zone", Rows, Family.Poisson());
        (int reports, bool isNewOneAtWork) = (0, false);
        var progress = new OnReport<double>(_ =>
        {
            if (reports++ == 0)
            {
                silos.Join();
                silos.Kill(1);
                Thread.Sleep(Cluster.CensusInterval);
            }

            isNewOneAtWork |= silos.Workshops[^1].Benches.Any(bench => bench.Draws is not null);
        });

        Posterior draws = model.Distribute(silos.Client).Bootstrap(new() { Draws = 2_000, Seed = 1, Progress = progress });

        draws.Saved().Should().Be(model.Bootstrap(new() { Draws = 2_000, Seed = 1 }).Saved());
        isNewOneAtWork.Should().BeTrue();
    }

    [Fact]
    public void Work_may_outlast_both_the_call_timeout_and_the_lease()
    {
        // One silo is kept busy, and meanwhile the other hears of nothing but its lease.
        using var silos = new TestSilos(2, leaseSeconds: 4, timeoutSeconds: 2);
        var source = DataSource.FromCsv(MadeUp.WriteParts(Rows, silos.NewFolder(), 2));
        HashSet<Bench> benches = [];
        var progress = new OnReport<SourceProgress>(report =>
        {
            benches.UnionWith(silos.Workshops.SelectMany(workshop => workshop.Benches).Where(bench => bench.Partition is not null));
            _ = report.Passes == 3 ? InMidPass(silos, silo: 0, () => Thread.Sleep(5_500)) : null;
        });

        GlmFit fit = Model(source.With(new() { Progress = progress }).Distribute(silos.Client)).Fit();

        fit.Saved().Should().Be(Model(source).Fit().Saved());
        benches.Should().HaveCount(2, "no partition was given up and read again");
    }

    [Fact]
    public void A_cancel_stops_the_work_and_frees_memory_and_files()
    {
        using var silos = new TestSilos(2);
        using var cancel = new CancellationTokenSource();
        ArrayFile[] files = [];
        var progress = new OnReport<SourceProgress>(report =>
        {
            if (report.Passes == 3)
            {
                files = FilesOf(silos);
                _ = InMidPass(silos, silo: 0, cancel.Cancel);
            }
        });
        DataSource source = DataSource.FromCsv(MadeUp.WriteParts(Rows, silos.NewFolder(), 4)).With(new() { Progress = progress });

        Model(source.Distribute(silos.Client)).Invoking(model => model.Fit(null, cancel.Token))
            .Should().Throw<OperationCanceledException>().Which.CancellationToken.Should().Be(cancel.Token);
        RequireFreed(silos, files);

        using var later = new CancellationTokenSource();
        _ = Task.Run(() =>
        {
            TestSilos.Until(() => silos.Workshops.All(workshop => workshop.Benches.Any(bench => bench.Draws is not null)));
            later.Cancel();
        });
        Glm.FromFormula("ill ~ x", Rows, Family.Binomial()).Distribute(silos.Client)
            .Invoking(model => model.Sample(new() { Warmup = int.MaxValue / 2 }, later.Token)).Should().Throw<OperationCanceledException>();
        RequireFreed(silos, files);
    }

    [Fact]
    public void A_dead_client_loses_its_lease()
    {
        using var silos = new TestSilos(2, leaseSeconds: 2);
        DataSource source = DataSource.FromCsv(MadeUp.WriteParts(Rows, silos.NewFolder(), 4)).Distribute(silos.Client);
        using SourceReading reading = source.Open(new(null, []), Execution.Default);
        ArrayFile[] files = FilesOf(silos);

        silos.KillClient();

        RequireFreed(silos, files);
    }

    [Fact]
    public void A_client_gives_up_on_a_cluster_that_is_gone_and_on_work_that_is_always_lost()
    {
        using var silos = new TestSilos(1, timeoutSeconds: 1);
        var source = DataSource.FromCsv(MadeUp.WriteParts(Rows, silos.NewFolder(), 2));
        var partitions = new RemotePartitions(new(silos.Client) { Patience = TimeSpan.FromSeconds(3) }, source, Execution.Default);
        using SourceReading reading = source.HostedBy((_, _) => partitions).Open(new(null, []), Execution.Default);

        silos.Kill(0);

        reading.Invoking(each => each.Take([0], Execution.Default)).Should().Throw<GlmException>().WithMessage("The cluster has not answered for 3 seconds*");
        FluentActions.Invoking(() => { _ = Losses.Pause("'a.csv'", losses: 8); }).Should().Throw<GlmException>().WithMessage("The work on 'a.csv' was lost 8 times*");
    }

    [Fact]
    public void Silos_without_the_package_are_passed_over_and_one_must_have_it()
    {
        using var silos = new TestSilos(1, hasBayesGlm: silo => silo == 1);
        var source = DataSource.FromCsv(MadeUp.WriteParts(Rows, silos.NewFolder(), 4));
        Glm model = Model(source.Distribute(silos.Client));

        model.Invoking(each => each.Fit()).Should().Throw<GlmException>().WithMessage("No silo of the cluster has BayesGlm*AddBayesGlm*");
        silos.Join();
        model.Fit().Saved().Should().Be(Model(source).Fit().Saved());
    }

    [Fact]
    public async Task A_client_that_finds_no_silo_with_BayesGlm_waits_for_one_that_is_joining()
    {
        using var silos = new TestSilos(1, hasBayesGlm: silo => silo > 0);
        var cluster = new Cluster(silos.Client) { PatienceForNews = TimeSpan.FromMinutes(1) };

        Task<Greeting[]> census = cluster.Silos(CancellationToken.None);
        await Task.Delay(TimeSpan.FromSeconds(1));
        silos.Join();

        (await census).Should().ContainSingle();
    }

    private static Glm Model(DataSource source) => Loopback.Streamed("visits ~ x + zone + scale(z)", source, Family.NegativeBinomial());

    /// <summary>Takes all of a silo's threads, and acts once the next pass is waiting for them.</summary>
    private static Task<bool> InMidPass(TestSilos silos, int silo, Action act)
    {
        Workshop workshop = silos.Workshops[silo];
        using var started = new ManualResetEventSlim();
        bool Hold()
        {
            started.Set();
            TestSilos.Until(() => workshop.Benches.Any(bench => bench.IsAtWork));
            act();
            return true;
        }

        Task<bool> held = workshop.Run(workshop.Threads, Hold, default);
        started.Wait();
        return held;
    }

    private static ArrayFile[] FilesOf(TestSilos silos) =>
        [.. silos.Workshops.SelectMany(workshop => workshop.Benches).Select(bench => bench.Partition?.File).OfType<ArrayFile>()];

    private static void RequireFreed(TestSilos silos, ArrayFile[] files)
    {
        TestSilos.Until(() => silos.Workshops.All(workshop => workshop.Benches.Count == 0));
        files.Should().HaveCount(4).And.AllSatisfy(file => file.Invoking(each => each.Append<int>([1])).Should().Throw<ObjectDisposedException>());
        Directory.GetFiles(silos.Temporary).Should().BeEmpty();
    }
}
