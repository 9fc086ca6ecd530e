using BayesGlm.Draws;
using BayesGlm.Fitting;
using BayesGlm.Fitting.Correlated;
using BayesGlm.Fitting.Groups;
using BayesGlm.Inference.Sandwiches;

namespace BayesGlm.Estimators.Bootstrap;

/// <summary>
/// The Bayesian bootstrap of Rubin (1981), as Aitkin (2019) applies it: each draw is the maximiser under random row
/// weights.
/// </summary>
internal static class BayesianBootstrap
{
    /// <summary>
    /// Draws that are fitted one by one come in so many runs, which lets even one thread report each percent. Shorter
    /// ones would have the threads writing to the same lines of the cache.
    /// </summary>
    private const int RunsForThread = 100;

    /// <summary>The draws that share a pass over rows in memory.</summary>
    private const int MostInBatch = 16;

    /// <summary>Those that share one reading of a source's batches.</summary>
    private const int MostInSourcePass = 128;

    /// <summary>The doubles that a thread's batch may always hold. Together they may also be as large as X.</summary>
    private const int BatchBudget = 1 << 21;

    /// <summary>The seed and the progress stand apart from the options, for a series of runs has its own.</summary>
    public static PosteriorState Run(
        Likelihood likelihood,
        Prior? prior,
        BootstrapOptions options,
        int? seed,
        IProgress<double>? progress,
        CancellationToken cancellation)
    {
        options.Check();
        var execution = Execution.Of(options.Threads, cancellation);
        if (likelihood.Model.Encoding.Smooths.Count == 0)
        {
            return Run(likelihood, prior, options, seed, new(progress, options.Draws), execution);
        }

        var smoothing = new Smoothing(GroupedModeFinder.Find(likelihood, prior, new(), execution));
        PosteriorState draws =
            Run(likelihood, smoothing.Beside(prior), options, seed, new(progress, options.Draws), execution);
        return draws with { Heading = [.. draws.Heading, "The smoothing is held at that of the fit."] };
    }

    private static PosteriorState Run(
        Likelihood likelihood,
        Prior? prior,
        BootstrapOptions options,
        int? seed,
        ProgressCounter counter,
        Execution execution)
    {
        if (likelihood.Model.Groups is not [])
        {
            return MultilevelBootstrap.Run(
                likelihood, prior, options, RandomStream.SeedOrFresh(seed), counter, execution);
        }

        Mode mode = Narrowness.FindMode(likelihood.WithoutCorrelation, prior, execution);
        CorrelatedMode? correlated = CorrelatedBootstrap.FullFit(likelihood, prior, options, execution);
        mode = correlated?.Mode ?? mode;
        var plan = new DrawPlan(mode, options, RandomStream.SeedOrFresh(seed), execution) { Correlated = correlated };
        plan.Units.RequireUnitsFor(mode.DataRank);
        var table = new DrawTable(mode, options.Draws);
        bool hasSecondMaxima = correlated is null && SecondMaxima.Occur(mode, plan, table, execution);
        bool searches = hasSecondMaxima && SecondMaxima.CanSearchEachDraw(plan);
        void FitSome(int first, int count) => Fit(plan, table, first, count, searches, counter, execution);
        new SharedBootstrap(plan.Seed, table, FitSome, counter).FitAll(options);
        string?[] held = [OfSize(mode.Family), CorrelatedBootstrap.Remark(correlated)];
        return new()
        {
            Heading = [.. BootstrapHeading.Of(mode, plan.Units.ToString(), held)],
            Names = likelihood.Model.CoefficientNames(),
            Draws = table.Columns,
            HeldDispersion = likelihood.Model.Dispersion.IsEstimated ? mode.Dispersion : null,
            ResponseDispersion = mode.ResponseDispersion(execution),
            Seed = plan.Seed,
            Model = likelihood.Model with { Family = mode.Family },
            Dependencies = mode.Identification.Dependencies,
            Warnings =
            [
                .. correlated?.Warnings ?? mode.Warnings(execution),
                .. hasSecondMaxima && !searches ? [SecondMaxima.Warning] : Array.Empty<string>(),
                .. table.Warnings,
                .. plan.Units.Warnings(mode.DataRank, table.Columns),
                .. Narrowness.Warnings(mode, table.Columns, plan.Units.HoldsClustersFixed),
                .. PriorWeight.Warnings(mode, execution),
            ],
        };
    }

    private static void Fit(
        DrawPlan plan,
        DrawTable table,
        int first,
        int draws,
        bool searches,
        ProgressCounter progress,
        Execution execution)
    {
        bool shares = plan.SharesPasses && !searches;
        int batch = shares ? BatchSize(plan, draws, execution.Threads)
            : plan.Rows is null ? 1
            : Math.Max(draws / execution.Threads / RunsForThread, 1);
        DrawLoop.Run(first, draws, batch, NewFitter, progress, plan.Threads.AcrossDraws);

        IDrawFitter NewFitter(CancellationToken stop) => shares
            ? new BatchFitter(plan, table, batch, stop)
            : new DrawFitter(plan, table, stop) { Searches = searches };
    }

    private static int BatchSize(DrawPlan plan, int draws, int threads)
    {
        long ofClimb = 4L * plan.Posterior.Size * plan.Posterior.Size;
        if (plan.Rows is not { Batch.Design: var design } rows)
        {
            long held = BatchBudget / (ofClimb + (3 * plan.Source!.Index.Keys.Length));
            return (int)Math.Clamp(Math.Min(held, draws), 1, MostInSourcePass);
        }

        long budget = Math.Max(BatchBudget, (long)design.Rows * design.Dense.Length / threads);
        return (int)Math.Clamp(Math.Min(budget / (rows.Weighting.Length + ofClimb), draws / threads), 1, MostInBatch);
    }

    private static string? OfSize(Family family) => family is { EstimatesSize: true, Size: { } size }
        ? $"The size is held at its estimate, {TextTable.Number(size)}."
        : null;
}
