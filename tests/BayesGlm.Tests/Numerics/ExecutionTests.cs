using System.Globalization;
using BayesGlm.Draws;
using BayesGlm.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Tests.Numerics;

/// <summary>These tests starve the thread pool or need its help, so nothing else may run beside them.</summary>
[Collection(nameof(ExecutionTests))]
[CollectionDefinition(nameof(ExecutionTests), DisableParallelization = true)]
public class ExecutionTests
{
    /// <summary>Only a failing test waits this long.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    [Theory]
    [InlineData(1, 100)]
    [InlineData(2, 0)]
    [InlineData(2, 2)]
    [InlineData(7, 3)]
    [InlineData(7, 1000)]
    public void Each_item_is_done_once_by_a_worker_that_does_nothing_else_meanwhile(int threads, int items)
    {
        for (int repeat = 0; repeat < 200; repeat++)
        {
            int[] done = new int[items], busy = new int[Math.Min(threads, items)];
            int clashes = 0;
            new Execution(threads, default).ForEach(items, (worker, item) =>
            {
                Interlocked.Add(ref clashes, Interlocked.Exchange(ref busy[worker], 1));
                Interlocked.Increment(ref done[item]);
                Volatile.Write(ref busy[worker], 0);
            });
            (clashes, done.Count(times => times == 1)).Should().Be((0, items));
        }
    }

    [Fact]
    public void All_the_threads_work_at_once_in_the_callers_culture()
    {
        using var barrier = new Barrier(3);
        string[] cultures = new string[3];
        OnItsOwnThread(() =>
        {
            CultureInfo.CurrentCulture = new("de-DE");
            new Execution(3, default).ForEach(3, (worker, _) => cultures[worker] = barrier.SignalAndWait(Patience) ? CultureInfo.CurrentCulture.Name : "");
        });
        cultures.Should().Equal("de-DE", "de-DE", "de-DE");
    }

    [Fact]
    public void The_caller_does_the_work_that_a_starved_pool_does_not_take()
    {
        int done = 0;
        WithStarvedPool(() => new Execution(4, default).ForEach(100, (_, _) => Interlocked.Increment(ref done)));
        done.Should().Be(100);
    }

    [Fact]
    public void So_it_does_where_a_sampler_or_an_approximation_uses_matrix_algebra()
    {
        Matrix<double> x = Matrix<double>.Build.Random(60, 20, 1);
        Glm model = Glm.FromMatrix(x, [.. x.Column(0).Select(value => value > 0 ? 1.0 : 0)], Family.Binomial()).WithPrior(Prior.Normal(0, 5));
        Func<object>[] works = [() => model.Sample(new() { Draws = 40, Seed = 1 }), () => NormalApproximation.FromFit(model.Fit()).Fit(ScalePrior.OneScale())];
        foreach (Func<object> work in works)
        {
            MathNet.Numerics.Control.TaskScheduler = TaskScheduler.Default;
            WithStarvedPool(() => work());
        }
    }

    [Fact]
    public void A_fault_stops_every_worker()
    {
        const int Items = 30_000;
        int begun = 0;
        Action loop = () => new Execution(4, default).ForEach(Items, (_, item) =>
        {
            Interlocked.Increment(ref begun);
            Thread.Sleep(1);
            ArgumentOutOfRangeException.ThrowIfEqual(item, 20);
        });
        loop.Should().Throw<ArgumentOutOfRangeException>();
        begun.Should().BeLessThan(Items / 2);
    }

    [Fact]
    public void The_earliest_items_fault_is_thrown_though_another_came_sooner()
    {
        using var laterFailed = new ManualResetEventSlim();
        Action loop = () => new Execution(2, default).ForEach(2, (_, item) =>
        {
            if (item == 0)
            {
                laterFailed.Wait(Patience);
                Thread.Sleep(20);
            }

            laterFailed.Set();
            throw new InvalidOperationException(item == 0 ? "first" : "second");
        });
        loop.Should().Throw<InvalidOperationException>().WithMessage("first");
    }

    [Fact]
    public void After_a_cancel_no_worker_begins_more_than_the_item_it_has_taken()
    {
        using var source = new CancellationTokenSource();
        int begun = 0;
        Action loop = () => new Execution(4, source.Token).ForEach(1000, (_, _) =>
        {
            Interlocked.Increment(ref begun);
            source.Cancel();
        });
        loop.Should().Throw<OperationCanceledException>().Which.CancellationToken.Should().Be(source.Token);
        begun.Should().BeInRange(1, 4);
    }

    [Fact]
    public void A_report_that_has_thrown_stops_every_chain_at_its_next_draw()
    {
        var progress = new FailingProgress();
        var counter = new ProgressCounter(progress, total: 1000);
        counter.Invoking(c => c.Add(10)).Should().Throw<TimeoutException>();
        counter.Invoking(c => c.Add(1)).Should().Throw<TimeoutException>();
        progress.Reports.Should().Be(1);
    }

    [Fact]
    public void A_progress_callback_that_throws_ends_the_draws_with_its_exception()
    {
        Glm model = Glm.FromFormula("y ~ x", Inference.VariedFits.Rows, Family.Poisson());
        FailingProgress ofBootstrap = new(), ofChains = new();
        model.Invoking(m => m.Bootstrap(new() { Draws = 20_000, Threads = 3, Progress = ofBootstrap })).Should().Throw<TimeoutException>();
        model.Invoking(m => m.Sample(new() { Draws = 20_000, Threads = 3, Progress = ofChains })).Should().Throw<TimeoutException>();
        (ofBootstrap.Reports, ofChains.Reports).Should().Be((1, 1));
    }

    /// <summary>Asserts that the work ends while the pool still has blocked items ahead of any new one.</summary>
    private static void WithStarvedPool(Action work)
    {
        const int Blockers = 500;
        var release = new TaskCompletionSource();
        int started = 0, startedAtTheEnd = 0;
        try
        {
            OnItsOwnThread(() =>
            {
                for (int i = 0; i < Blockers; i++)
                {
                    ThreadPool.QueueUserWorkItem(_ =>
                    {
                        Interlocked.Increment(ref started);
                        ((IAsyncResult)release.Task).AsyncWaitHandle.WaitOne();
                    });
                }

                work();
                startedAtTheEnd = Volatile.Read(ref started);
            });
        }
        finally
        {
            release.SetResult();
        }

        startedAtTheEnd.Should().BeLessThan(Blockers);
    }

    /// <summary>A thread of the pool could take back a request that it had made, and so hide that it waits for one.</summary>
    private static void OnItsOwnThread(Action action)
    {
        var thread = new Thread(() => action()) { IsBackground = true };
        thread.Start();
        thread.Join(2 * Patience).Should().BeTrue();
    }

    private sealed class FailingProgress : IProgress<double>
    {
        public int Reports { get; private set; }

        public void Report(double value)
        {
            if (++Reports == 1)
            {
                throw new TimeoutException();
            }
        }
    }
}
