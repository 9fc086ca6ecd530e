using BayesGlm.Fitting.Limits;
using BayesGlm.Fitting.Maximiser;
using BayesGlm.Fitting.Objectives;

namespace BayesGlm.Fitting.Search;

/// <summary>Finds the highest maximum of a log posterior, choosing where to start.</summary>
internal static class Solver
{
    /// <summary>Up to this many rows times coefficients, a second start costs too little to notice.</summary>
    private const int Small = 1_000_000;

    /// <summary>
    /// The highest maximum or the limit. A solution of a like function, with the same rows at the ends of their range,
    /// saves work, and then only its own hill is climbed.
    /// </summary>
    public static Solution Solve(
        LogPosterior posterior,
        Execution execution,
        int maxIterations = StoppingRule.DefaultIterations,
        Solution? near = null)
    {
        StoppingRule stop = posterior.SuitableStop(execution, maxIterations);
        Solution? warm = near is { IsMaximum: true } ? Resume(posterior, near, stop, execution) : null;
        if (warm is { Status: not FitStatus.Unconverged })
        {
            return warm;
        }

        double[] level = Start(posterior, execution);
        (double[] start, IFactor? curvature) = SampleStart.From(posterior, level, stop, execution);
        var search = new LocalSearch(posterior, stop, execution);
        Solution? first = search.From(start, curvature, expectsEnd: posterior.IsLevel);
        first = Rescue(posterior, first, stop, execution);
        Solution? second = NeedsSecondStart(posterior, first)
            ? From(posterior, StartingPoints.NearResponses(posterior, execution), stop, execution)
            : null;
        Solution best = Better(first, second) ?? throw new ConvergenceException(
            $"No coefficients were found that keep every mean of the {posterior.Family} within its range.",
            "Add an intercept, check any offset, or choose another link.");
        return posterior.MayHaveSeveralMaxima ? Highest(posterior, best, [first, second], stop, execution) : best;
    }

    /// <summary>A point that is safe to climb from, whatever the family.</summary>
    public static double[] Start(LogPosterior posterior, Execution execution) => posterior.Family.HasParts
        ? PartStarts.First(posterior, execution)
        : StartingPoints.Level(posterior, execution);

    /// <summary>The highest maximum, given a solution from one start.</summary>
    public static Solution SearchFrom(
        LogPosterior posterior,
        Solution first,
        Execution execution,
        int maxIterations = StoppingRule.DefaultIterations) =>
        posterior.MayHaveSeveralMaxima
            ? Highest(posterior, first, [], posterior.SuitableStop(execution, maxIterations), execution)
            : first;

    /// <summary>The end of a climb from one start; null if the start is not valid.</summary>
    public static Solution? From(
        LogPosterior posterior, double[] start, StoppingRule stop, Execution execution, Separation? known = null) =>
        Rescue(posterior, new LocalSearch(posterior, stop, execution).From(start, known: known), stop, execution);

    /// <summary>
    /// A higher point wins even if it is no maximum, for then the other is not the highest, unless nothing can be.
    /// </summary>
    public static Solution? Better(Solution? first, Solution? second)
    {
        if (first is null || second is null)
        {
            return first ?? second;
        }

        if (first.IsMaximum != second.IsMaximum && first.Posterior.IsUnbounded)
        {
            return first.IsMaximum ? first : second;
        }

        double slack = first.Slack(second);
        return second.Lead(first) > (first.Status == FitStatus.Unconverged ? -slack : slack) ? second : first;
    }

    private static Solution Highest(
        LogPosterior posterior, Solution best, Solution?[] others, StoppingRule stop, Execution execution) =>
        posterior.Family.HasParts
            ? PartStarts.Highest(posterior, best, stop, execution)
            : MultiStart.Search(posterior, best, others, stop, execution);

    private static Solution? Resume(LogPosterior posterior, Solution near, StoppingRule stop, Execution execution)
    {
        var search = new LocalSearch(posterior.InColumnsOf(near.Posterior), stop, execution);
        return search.From(near.Point, near.Information, near.Separation);
    }

    private static bool NeedsSecondStart(LogPosterior posterior, Solution? first)
    {
        bool isSmall = posterior.Rows.Count * posterior.Size <= Small;
        bool mayMissMaximum = !posterior.Family.IsConcave && !posterior.IsLevel && isSmall;
        bool hasOneMean = posterior.Family is { HasParts: false, Definition.HasCategories: false };
        return hasOneMean && (first is null or { Status: FitStatus.Unconverged } || mayMissMaximum);
    }

    /// <summary>Goes on from a climb that ended at the inverse link's pole, or on Whittemore's corner.</summary>
    private static Solution? Rescue(LogPosterior posterior, Solution? end, StoppingRule stop, Execution execution)
    {
        if (posterior.Family.HasParts)
        {
            return end;
        }

        bool IsStalledAtPole() => end is { Status: FitStatus.Unconverged } && posterior.Family.MeanFunction.CrossesPole;
        for (int turn = 0; turn < 3 && IsStalledAtPole(); turn++)
        {
            double[] start = StartingPoints.BackFromInfinity(posterior, end!, stop.Unit, execution, onOtherSide: true);
            end = new LocalSearch(posterior, stop, execution).From(start) ?? end;
        }

        bool isStalledAtCorner = end is { Status: FitStatus.Unconverged } && Corner.Exists(posterior);
        return isStalledAtCorner ? Corner.Sharpen(posterior, end!, stop, execution) ?? end : end;
    }
}
