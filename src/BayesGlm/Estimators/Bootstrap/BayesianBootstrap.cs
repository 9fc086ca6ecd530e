using BayesGlm.Draws;
using BayesGlm.Fitting;
using BayesGlm.Inference;
using BayesGlm.Inference.Sandwiches;

namespace BayesGlm.Estimators.Bootstrap;

/// <summary>
/// The Bayesian bootstrap of Rubin (1981), as Aitkin (2019) applies it: each draw is the maximiser under random row
/// weights.
/// </summary>
internal static class BayesianBootstrap
{
    /// <summary>The draws that a thread takes at a time.</summary>
    private const int MostInBatch = 16;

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
        Mode mode = Narrowness.FindMode(likelihood, prior, execution);
        if (mode.DataRank == 0)
        {
            throw new GlmException("The model has no coefficients to draw. Add an intercept or a term.");
        }

        var plan = new DrawPlan(mode, options, RandomStream.SeedOrFresh(seed), execution);
        plan.Weighting.RequireUnitsFor(mode.DataRank);
        var table = new DrawTable(mode, options.Draws);
        bool hasSecondMaxima = SecondMaxima.Occur(mode, plan, table, execution);
        bool searches = hasSecondMaxima && SecondMaxima.CanSearchEachDraw(plan);
        FitAll(plan, table, searches, new(progress, options.Draws), execution);
        return new()
        {
            Heading = [.. Heading(mode, plan)],
            Names = likelihood.Model.CoefficientNames(),
            Draws = table.Columns,
            Seed = plan.Seed,
            Model = likelihood.Model with { Family = mode.Family },
            Dependencies = mode.Identification.Dependencies,
            Warnings =
            [
                .. mode.Warnings(execution),
                .. hasSecondMaxima && !searches ? [SecondMaxima.Warning] : Array.Empty<string>(),
                .. table.Warnings,
                .. plan.Weighting.Warnings(mode.DataRank, table.Columns),
                .. Narrowness.Warnings(mode, table.Columns, plan.Weighting.HoldsClustersFixed),
                .. PriorWeight.Warnings(mode, execution),
            ],
        };
    }

    private static void FitAll(
        DrawPlan plan, DrawTable table, bool searches, ProgressCounter progress, Execution execution)
    {
        int draws = table.Columns[0].Length;
        WorkingDesign design = plan.Posterior.Whole.Design;
        long size = plan.Posterior.Size;
        long ofOneDraw = plan.Weighting.Length + (4 * size * size);
        long budget = Math.Max(BatchBudget, (long)design.Rows * design.Dense.Length / execution.Threads);
        int batch = (int)Math.Clamp(Math.Min(budget / ofOneDraw, draws / execution.Threads), 1, MostInBatch);
        int batches = ((draws - 1) / batch) + 1;
        var fitters = new IDrawFitter?[Math.Min(execution.Threads, batches)];

        // A batch of long data takes a while, so a report that throws also stops the other threads' batches.
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(execution.Cancellation);
        execution.ForEach(batches, (worker, index) =>
        {
            int count = Math.Min(batch, draws - (index * batch));
            try
            {
                fitters[worker] ??= plan.SharesPasses && !searches
                    ? new BatchFitter(plan, table, batch, stop.Token)
                    : new DrawFitter(plan, table, stop.Token) { Searches = searches };
                fitters[worker]!.Fit(index * batch, count);
                Report(progress, count, stop);
            }
            catch (OperationCanceledException cancelled) when (cancelled.CancellationToken == stop.Token)
            {
                execution.Cancellation.ThrowIfCancellationRequested();
            }
        });
    }

    private static void Report(ProgressCounter progress, int draws, CancellationTokenSource stop)
    {
        try
        {
            progress.Add(draws);
        }
        catch
        {
            stop.Cancel();
            throw;
        }
    }

    private static IEnumerable<string> Heading(Mode mode, DrawPlan plan)
    {
        Likelihood likelihood = mode.Likelihood;
        yield return $"Bayesian bootstrap of {plan.Weighting}";
        foreach (string line in FitSummary.Heading(likelihood.Model, mode.Prior?.Description))
        {
            yield return line;
        }

        if (mode.Prior is not null)
        {
            yield return plan.Redraw is null
                ? "The prior is the same in every draw."
                : "The prior is redrawn for each draw.";
        }

        if (mode.Family is { EstimatesSize: true, Size: { } size })
        {
            yield return $"The size is held at its estimate, {TextTable.Number(size)}.";
        }

        if (likelihood.Rows.Missing.Length > 0)
        {
            yield return FitSummary.Observations(likelihood.ObservationCount, likelihood.Rows.Missing.Length);
        }
    }
}
